import type { Pricing } from './bounds/prices.js';
import type { Element, PayloadParser } from './element.js';

/** A submodular function f with f(∅) = 0. Engines may share one, so the state of a run lives in what it creates. */
export interface Objective<Payload = unknown> extends PayloadParser<Payload> {
  readonly name: string;
  /** True if adding an element never lowers f. */
  readonly monotone: boolean;
  /** True if f can fall below zero, where the paper's proof does not apply. */
  readonly mayBeNegative?: boolean;
  /** A lower default for the problem's `maxStoredElements`, where memory grows faster than the elements. */
  readonly maxStoredElements?: number;
  /** Every setting that changes f; a digest stands for a table. Saved state is refused under other settings. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  /** f(S) by its plain formula. */
  value(elements: readonly Element<Payload>[]): number;
  /** The growing sets of the streaming pass. */
  createSets(): SetFamily<Payload>;
  /** An empty subset of `pool` that can grow and shrink, for the maximizers and the search. */
  createSelection(pool: readonly Element<Payload>[]): Selection;
  /** Present when f is weighted coverage, which has a search of its own. It may decline a pool that is too large. */
  incidence?(pool: readonly Element<Payload>[]): Incidence | undefined;
  /** Present in place of `incidence` when f is Σ over items of value × min(need, the amount in S). */
  demands?(pool: readonly Element<Payload>[]): Demands;
  /** A note on what these elements leave unmet, for an answer that misses its target. */
  shortfall?(elements: readonly Element<Payload>[]): string | undefined;
  /** Prices of its own, which bound the optimum more tightly than gains do. */
  readonly pricing?: Pricing<Payload>;
  /** Present when a target may be a share, such as 90%. The objective must be monotone. */
  readonly shares?: Shares<Payload>;
}

export interface Shares<Payload = unknown> {
  /** What 100% comes to. `elements` may leave out any that add nothing to the others. */
  totalOf(this: void, elements: readonly Element<Payload>[]): number;
  /** True if f is always a whole number, so that a share is rounded up to one. */
  readonly isWhole: boolean;
  /** The whole demand, and how much of it these elements reach. `totalOf` is one of the two. */
  demandOf?(this: void, elements: readonly Element<Payload>[]): Demand;
  /** The demand's total, if the settings fix it whatever the elements. */
  readonly total?: number;
}

/** The value of all that is to be served, and of the part that some element reaches. */
export interface Demand {
  readonly total: number;
  readonly reachable: number;
}

/**
 * Many sets that only grow, numbered densely from 0. A number that was never added to is an empty set.
 * A set's gains must depend only on its own elements and their order, to the last bit, so that a restored state
 * decides as the saved one would.
 */
export interface SetFamily<Payload = unknown> {
  /** Makes `element` the current one and returns f({x}). Unless it is added, it must leave nothing behind. */
  load(element: Element<Payload>): number;
  /** Writes the current element's gain against each of `sets[0 … count)` to `gains[set]`. Other entries are scratch. */
  gains(sets: Int32Array, count: number, gains: Float64Array): void;
  /** Like `gains`, but the gain against `sets[i]` may be given as 0 if it is below `least[i]`. */
  gainsReaching?(sets: Int32Array, count: number, gains: Float64Array, least: Float64Array): void;
  /**
   * Whether the current element's gain against any set from `first` up to `end` is above 0 and at least `least`.
   * It is asked before any `add`, must agree with `gains`, and is worth having only if it is much cheaper.
   */
  anyGainReaches?(first: number, end: number, least: number): boolean;
  /** Adds the current element to a set. An element that other sets hold may be loaded again and added to this one. */
  add(set: number): void;
  /** Like `add` for each of `sets[0 … count)`, where doing them at once is cheaper. */
  addToSets?(sets: Int32Array, count: number): void;
  /** Empties these sets, and frees what only they used. */
  clear(sets: readonly number[]): void;
  /** Fills the `count` empty sets from `to` on like those from `from` on. Without it their elements are added again. */
  copySets?(from: number, to: number, count: number): void;
  /** f of the union of these sets, exactly as `value` gives it. It spares a monotone objective's refresh. */
  valueOfUnion?(sets: readonly number[]): number;
  /**
   * Like `load`, but much cheaper, and only to rule an element out. It may overstate f({x}) and the gains, and returns
   * NaN when it cannot tell. `add` never follows it.
   */
  loadRoughly?(element: Element<Payload>): number;
  /** Like `loadRoughly`, for items that are still bytes, without making strings. */
  loadItemBytes?(items: ItemBytes): number;
  /** With `loadItemBytes`: the most that one item is worth. */
  readonly largestItemValue?: number;
  /** With `loadItemBytes`: a copy of these guesses' sets as they are now, if one can be had. */
  snapshot?(guesses: readonly GuessSets[]): SetsSnapshot | undefined;
  /** With `snapshot`: about how many calls of `loadItemBytes` and their gains would take as long. */
  readonly snapshotCost?: number;
}

/** The `count` sets from `first` on. They want a gain that is above 0, and at least the weight times `leastDensity`. */
export interface GuessSets {
  readonly first: number;
  readonly count: number;
  readonly leastDensity: number;
}

export interface SetsSnapshot {
  /** True only if none of the sets wants an element with these items. */
  turnsDown(weight: number, items: ItemBytes): boolean;
}

/** Room for the gains of this many sets. It is whole 32-bit words, so that a family may write a word's gains at once. */
export function gainsFor(setCount: number): Float64Array {
  return new Float64Array(Math.ceil(setCount / 32) * 32);
}

/** Item i is the UTF-8 text in `bytes` from `spans[2i]` up to `spans[2i + 1]`. */
export interface ItemBytes {
  bytes: Uint8Array;
  spans: Int32Array;
  count: number;
}

/** A subset S of a fixed pool, whose elements go by their index. */
export interface Selection {
  /** About how many arithmetic steps one `gain` or `loss` takes. It scales the search's effort. */
  readonly queryCost: number;
  /** The same for one `add` or `remove`, where that differs much. */
  readonly updateCost?: number;
  /** f(S + x) − f(S), for x outside S. */
  gain(index: number): number;
  /** Never below `gain`, and worth having if it is close and much cheaper. Lazy greedy starts from it. */
  gainAtMost?(index: number): number;
  /** f(S) − f(S − x), for x in S. */
  loss(index: number): number;
  add(index: number): void;
  remove(index: number): void;
  /** An independent copy. Without it, the `derandomized` maximizer builds its copies element by element. */
  clone?(): Selection;
}

/** Element e covers the distinct items `items[starts[e] … starts[e + 1])`, and item i is worth `values[i]` > 0. */
export interface Incidence {
  readonly starts: Int32Array;
  readonly items: Int32Array;
  readonly values: Float64Array;
}

/** The entry `items[at]` gives `amounts[at]` of its item, which is at most the item's need. */
export interface Demands extends Incidence {
  readonly amounts: Float64Array;
  /** By item. `values` holds the worth of one unit. */
  readonly needs: Float64Array;
}
