import type { Element } from '../element.js';
import { NOWHERE } from '../guesses/places.js';
import { SetRows } from '../guesses/set-rows.js';
import { UniverseSet } from '../guesses/universe-set.js';
import type { Problem } from '../problem.js';
import { checkPinsFit, isExcluded, isPinned } from './id-lists.js';
import { withShareOf } from './share.js';
import type { StoredElement } from './types.js';

/** A pass ahead of the others over an input that can be read again. It finds the pins, and what a share comes to. */
export class Survey<Payload = unknown> {
  readonly pins: StoredElement<Payload>[] = [];
  private readonly valued: Element<Payload>[] = [];
  private readonly universe: { rows: SetRows<Payload>; set: UniverseSet<Payload> } | undefined;
  private position = 0;

  constructor(private readonly asked: Problem<Payload>) {
    if (asked.share === undefined || asked.ignoresReach) return;
    const rows = new SetRows(asked.objective.createSets(), 1);
    this.universe = { rows, set: new UniverseSet(rows) };
  }

  get isNeeded(): boolean {
    return this.asked.share !== undefined || this.asked.pinned !== undefined;
  }

  /** With a number for its target. */
  get problem(): Problem<Payload> {
    return this.problemWanting();
  }

  /** For an input that also names a demand of its own, as a matrix does with its columns. `wanted` covers all of it. */
  problemWanting(wanted?: Element<Payload>): Problem<Payload> {
    if (this.asked.share === undefined) return this.asked;
    return { ...withShareOf(this.asked, this.valued, wanted), share: undefined, shareOf: undefined };
  }

  /** True for a pin. */
  offer(element: Element<Payload>): boolean {
    const { asked, universe, pins } = this;
    const order = this.position++;
    if (isExcluded(asked, element.id)) return false;
    if (universe?.set.takesLoaded(universe.rows.family.load(element))) {
      universe.set.add({ ...element, order, places: [universe.set.place] });
      this.valued.push(element);
    }
    if (!isPinned(asked, element.id) || pins.some(({ id }) => id === element.id)) return false;
    checkPinsFit(asked, [...pins, element]);
    pins.push({ ...element, order, places: NOWHERE });
    return true;
  }
}
