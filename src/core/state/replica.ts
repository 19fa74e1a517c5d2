import type { Element } from '../element.js';
import { createGuesses } from '../guesses/create.js';
import type { Guesses } from '../guesses/shared-guesses.js';
import type { ItemBytes } from '../objective.js';
import type { Problem } from '../problem.js';
import type { ElementStore } from './element-store.js';
import { isListed, isPinned, pinsAmong, traced } from './id-lists.js';
import { residualOf } from './residual.js';
import type { GuessSummary, Screen, StoredElement } from './types.js';

/**
 * A read-only copy of an engine's sets in one epoch, beside a copy of its store that the caller keeps up. The sets may
 * lag or lack elements: then it only turns fewer elements down. The caller keeps pins away from `turnsDownItems`.
 */
export class Replica<Payload = unknown> implements Screen<Payload> {
  private readonly sets: Guesses<Payload>;

  /** `problem` has the epoch's target, and `store` its pins. */
  constructor(
    private readonly problem: Problem<Payload>,
    private readonly store: ElementStore<Payload>,
  ) {
    this.sets = createGuesses(residualOf(problem, pinsAmong(problem, store)), { screensOnly: true });
  }

  /** Once for each element, by rising order. */
  add(element: StoredElement<Payload>): void {
    this.sets.add(element);
  }

  lowerCeiling(exponent: number): void {
    this.sets.lowerCeiling(exponent);
  }

  guesses(): Omit<GuessSummary, 'elements' | 'value'>[] {
    return this.sets.live.map((one) => {
      const { from, to, guess, weight, fullness, closed } = one.summary(this.sets.scale);
      return { from, to, guess, weight, fullness, closed };
    });
  }

  mayStore(element: Element<Payload>): boolean {
    const { problem, store, sets } = this;
    const { id } = element;
    const isNews = (): boolean => isPinned(problem, id) || traced(problem).length > 0;
    return store.differsFromStored(element) ?? (isListed(problem, id) ? isNews() : sets.reactsTo(element));
  }

  turnsDownItems(weight: number, items: ItemBytes): boolean {
    return this.sets.turnsDownItems(weight, items);
  }
}
