import type { Element } from '../element.js';
import { createGuesses } from '../guesses/create.js';
import { NOWHERE, samePlaces } from '../guesses/places.js';
import type { Guesses } from '../guesses/shared-guesses.js';
import type { Problem } from '../problem.js';
import { isPinned } from './id-lists.js';
import { residualOf, withTargetsOf } from './residual.js';
import { lastSetOf } from './saved-state.js';
import type { Place, StoredElement } from './types.js';

/** One run of the guesses, toward a goal that never changes. Another goal takes another epoch. */
export class Epoch<Payload> {
  /** What is left of the problem once the pins are paid for. */
  readonly goal: Problem<Payload>;
  /** The goal's target with the pins' value in it. For a share, it is what that came to when the epoch began. */
  readonly wholeTarget: number | undefined;
  readonly guesses: Guesses<Payload>;
  /** By id, the elements that have gone, as the guesses still hold them. */
  readonly withdrawn = new Map<string, StoredElement<Payload>>();
  /** How many elements these guesses have turned down that are kept for the next, since the demand has changed. */
  waiting = 0;
  /** Stored elements by the lowest ceiling that keeps them, so that a sweep looks only at those that may go. */
  private readonly byLowestCeiling = new Map<number, StoredElement<Payload>[]>();
  /** Those that no guess held at the last sweep, and that were kept for another reason. */
  private keptAside: StoredElement<Payload>[] = [];

  constructor(
    asked: Problem<Payload>,
    private readonly pins: readonly Element<Payload>[],
  ) {
    this.goal = residualOf(asked, pins);
    this.wholeTarget = asked.target;
    this.guesses = createGuesses(this.goal);
  }

  /** The goal for a share or for minimums that have moved since, which the answer follows at once. */
  goalFor(asked: Problem<Payload>): Problem<Payload> {
    return withTargetsOf(asked, this.goal, this.pins);
  }

  /** Adds a stored element to the guesses. */
  place(element: StoredElement<Payload>, isJustPlaced: boolean): void {
    this.guesses.add(element, isJustPlaced);
    const exponent = this.guesses.lowestCeilingFor(element);
    const peers = this.byLowestCeiling.get(exponent);
    if (peers) peers.push(element);
    else this.byLowestCeiling.set(exponent, [element]);
  }

  /**
   * Adds an element of the epoch before, where the guesses want it unless its places are given. It stays the same object
   * if its places do, and need not be written again.
   */
  placeAgain(former: StoredElement<Payload>, given?: readonly Place[]): StoredElement<Payload> {
    const { goal, guesses } = this;
    const places = given ?? (isPinned(goal, former.id) ? NOWHERE : guesses.placesFor(former));
    // A revision may have left fewer sets.
    const lastSet = lastSetOf(goal);
    const isSame =
      former.places.every(({ set }) => set <= lastSet) && samePlaces(guesses.livePartsOf(former.places), places);
    const element = isSame ? former : { ...former, places };
    this.place(element, given === undefined);
    return element;
  }

  /** Gives `sort` the elements that no guess holds. It returns those that stay, which the next sweep gives it again. */
  sweep(sort: (loose: StoredElement<Payload>[]) => StoredElement<Payload>[]): void {
    let loose = this.keptAside;
    for (const [exponent, elements] of this.byLowestCeiling) {
      if (exponent <= this.guesses.ceiling) continue;
      loose = loose.concat(elements);
      this.byLowestCeiling.delete(exponent);
    }
    if (loose.length > 0) this.keptAside = sort(loose);
  }
}
