import type { Element } from '../element.js';
import { NOWHERE } from '../guesses/places.js';
import { SetRows } from '../guesses/set-rows.js';
import { UniverseSet } from '../guesses/universe-set.js';
import type { Problem } from '../problem.js';
import { checkPinsFit, isExcluded, isPinned } from './id-lists.js';
import type { StoredElement } from './types.js';

/** The engine adds the same values in another order, so the whole must not be missed by a rounding error. */
const ROUNDING = 1e-12;

/** The problem with its share worked out, for elements that are worth as much as the whole universe. */
export function withShareOf<Payload>(
  problem: Problem<Payload>,
  elements: readonly Element<Payload>[],
): Problem<Payload> {
  const { totalOf, isWhole } = problem.objective.shares!;
  const exact = (totalOf(elements) * problem.share!) / 100;
  const target = Number.isInteger(exact) ? exact : exact * (1 - ROUNDING);
  return { ...problem, target: isWhole ? Math.ceil(target) : target };
}

/** A pass ahead of the others over an input that can be read again. It finds the pins, and what a share comes to. */
export class Survey<Payload = unknown> {
  readonly pins: StoredElement<Payload>[] = [];
  private readonly valued: Element<Payload>[] = [];
  private readonly universe: { rows: SetRows<Payload>; set: UniverseSet<Payload> } | undefined;
  private position = 0;

  constructor(private readonly asked: Problem<Payload>) {
    if (asked.share === undefined) return;
    const rows = new SetRows(asked.objective.createSets(), 1);
    this.universe = { rows, set: new UniverseSet(rows) };
  }

  get isNeeded(): boolean {
    return this.asked.share !== undefined || this.asked.pinned !== undefined;
  }

  /** With a number for its target. */
  get problem(): Problem<Payload> {
    return this.universe ? { ...withShareOf(this.asked, this.valued), share: undefined } : this.asked;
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
