import type { Element } from '../element.js';
import type { Demands } from '../incidence.js';
import type { Goal } from '../search/goal.js';
import type { Steps, WorkMeter } from '../search/steps.js';

/**
 * A constant c and a price p(x) ≥ 0 for every possible element, such that f(S) ≤ c + Σ p(x) over S, for every S. It is
 * plain JSON, and means the same in any process.
 */
export interface PriceList<Terms = unknown> {
  readonly constant: number;
  /** What the objective's `Pricing` needs to work out p(x). */
  readonly terms: Terms;
  /** 1/μ: the price that a unit of weight buys at the pool's margin. An element with more is a bargain. */
  readonly threshold: number;
}

export type FoundList<Terms = unknown> = Omit<PriceList<Terms>, 'threshold'>;

/** What one pass needs, as plain JSON. */
export interface Prices {
  readonly version: number;
  /** The newest list, and then the one that has proved most so far. */
  readonly lists: readonly PriceList[];
  /** True if the bound may count on whole weights, so that an element with a fractional one must be reported. */
  readonly isWhole: boolean;
  /** A pass keeps at most this many elements, and none whose price falls short of a bargain's by more than `slack`. */
  readonly keep: { readonly count: number; readonly slack: number };
}

export interface Pricer<Payload> {
  /** p(x). For an element whose price is at most `ignored`, any figure up to that will do. */
  priceOf(element: Element<Payload>, ignored: number): number;
  /** What the element that was just priced competes for, so that a pass keeps a few bargains for each. */
  itemsOf?(element: Element<Payload>): readonly (string | number)[] | undefined;
}

/** The stored elements to find prices on. Pins are among them at a weight of 0, and the budget is what they leave. */
export interface PricingTask<Payload, Terms = unknown> {
  readonly pool: readonly Element<Payload>[];
  readonly weights: Float64Array;
  readonly goal: Goal;
  /** The best answer, which meets the goal. */
  readonly answer: { readonly members: readonly number[]; readonly value: number; readonly weight: number };
  /** A list to start from. */
  readonly former: PriceList<Terms> | undefined;
  readonly meter: WorkMeter;
  /** About how many arithmetic steps to spend. */
  readonly work: number;
}

/** How an objective is priced. Any terms that `find` gives must be valid; the better they are, the tighter the bound. */
export interface Pricing<Payload, Terms = unknown> {
  /** A larger pool is slow to price, so it gets a bound only with `prove`. */
  readonly mostUnasked?: number;
  find(task: PricingTask<Payload, Terms>): Steps<FoundList<Terms>>;
  pricerOf(terms: Terms): Pricer<Payload>;
  /** Present where f is a sum over items. Under rules, those of all parts are then priced at once. */
  itemsIn?(this: void, pool: readonly Element<Payload>[]): PoolItems<Terms>;
}

/** A pool's items, and the way between a price for a unit of each, up to its value, and a price list. */
export interface PoolItems<Terms = unknown> {
  readonly demands: Demands;
  unitPricesIn(terms: Terms): Float64Array;
  listAt(unitPrices: Float64Array): FoundList<Terms>;
}

export const ELEMENTS_PER_STEP = 64;

/** Subgradient iterations that `work` pays for, within what is of use. */
export function iterationsFor(work: number, stepsForEach: number): number {
  return Math.max(30, Math.min(1000, work / stepsForEach));
}
