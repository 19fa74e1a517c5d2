import { ElementStore } from './element-store.js';
import type { Element } from './element.js';
import type { Ladder } from './ladder.js';
import type { ItemBytes } from './objective.js';
import type { Problem } from './problem.js';
import { createLadder } from './reserve.js';
import type { GuessSummary, Screen, StoredElement } from './state.js';

/** A read-only copy of an engine's sets. It may lag or lack elements: then it only turns fewer elements down. */
export class Replica<Payload = unknown> implements Screen<Payload> {
  private readonly ladder: Ladder<Payload>;
  private readonly store = new ElementStore<Payload>();

  constructor(problem: Problem<Payload>) {
    this.ladder = createLadder(problem);
  }

  add(element: StoredElement<Payload>): void {
    if (this.store.get(element.id)?.order === element.order) return;
    this.remove(element.id);
    this.store.add(element);
    this.ladder.add(element);
  }

  remove(id: string): void {
    const element = this.store.get(id);
    if (element === undefined) return;
    this.store.remove(id);
    // An element goes only after every guess that held it.
    this.ladder.lowerCeiling(this.ladder.lowestCeilingFor(element) - 1);
  }

  lowerCeiling(rung: number): void {
    this.ladder.lowerCeiling(rung);
  }

  guesses(): GuessSummary[] {
    return this.ladder.guesses.map((guess) => guess.summary(this.ladder.rungs));
  }

  mayStore(element: Element<Payload>): boolean {
    return this.store.differsFromStored(element) ?? this.ladder.reactsTo(element);
  }

  turnsDownItems(weight: number, items: ItemBytes): boolean {
    return this.ladder.turnsDownItems(weight, items);
  }
}
