import type { ElementStore } from './element-store.js';
import type { Element } from '../element.js';
import type { SharedGuesses } from '../guesses/shared-guesses.js';
import type { ItemBytes } from '../objective.js';
import type { Problem } from '../problem.js';
import { createGuesses } from '../guesses/reserve.js';
import type { GuessSummary, Screen, StoredElement } from './types.js';

/**
 * A read-only copy of an engine's sets, beside a copy of its store that the caller keeps up. The sets may lag or lack
 * elements: then it only turns fewer elements down.
 */
export class Replica<Payload = unknown> implements Screen<Payload> {
  private readonly ladder: SharedGuesses<Payload>;

  constructor(
    problem: Problem<Payload>,
    private readonly store: ElementStore<Payload>,
  ) {
    this.ladder = createGuesses(problem, { screensOnly: true });
  }

  /** Once for each element, by rising order. */
  add(element: StoredElement<Payload>): void {
    this.ladder.add(element);
  }

  /** An element goes only after every guess that held it. */
  remove(element: StoredElement<Payload>): void {
    this.ladder.lowerCeiling(this.ladder.lowestCeilingFor(element) - 1);
  }

  lowerCeiling(exponent: number): void {
    this.ladder.lowerCeiling(exponent);
  }

  guesses(): Omit<GuessSummary, 'elements' | 'value'>[] {
    return this.ladder.guesses.map((one) => {
      const { from, to, guess, weight, fullness, closed } = one.summary(this.ladder.scale);
      return { from, to, guess, weight, fullness, closed };
    });
  }

  mayStore(element: Element<Payload>): boolean {
    return this.store.differsFromStored(element) ?? this.ladder.reactsTo(element);
  }

  turnsDownItems(weight: number, items: ItemBytes): boolean {
    return this.ladder.turnsDownItems(weight, items);
  }
}
