// Quicker ways to what an objective's sets can already tell. Each may be left out.
import type { Element } from './element.js';

export interface SetAccelerators<Payload = unknown> {
  /** Like `gains`, but the gain against `sets[i]` may be given as 0 if it is below `least[i]`, or if `enough` spares it. */
  gainsReaching?(sets: Int32Array, count: number, gains: Float64Array, least: Float64Array, enough?: Enough): void;
  /**
   * Whether the current element's gain against any set from `first` up to `end` is above 0 and at least `least`.
   * It is asked before any `add`, must agree with `gains`, and is worth having only if it is much cheaper.
   */
  anyGainReaches?(first: number, end: number, least: number): boolean;
  /** Like `add` for each of `sets[0 … count)`, where doing them at once is cheaper. */
  addToSets?(sets: Int32Array, count: number): void;
  /** Fills the `count` empty sets from `to` on like those from `from` on. Without it their elements are added again. */
  copySets?(from: number, to: number, count: number): void;
  /** f of the union of these sets, exactly as `value` gives it. It spares a monotone objective's refresh. */
  valueOfUnion?(sets: readonly number[]): number;
  /**
   * Like `load`, but much cheaper, and only to rule an element out. It may overstate f({x}) and the gains, and returns
   * NaN when it cannot tell. `add` never follows it.
   */
  loadRoughly?(element: Element<Payload>): number;
  /** Like `load`, but it may overstate f({x}) a little, where that is much cheaper. Gains stay exact. */
  loadLazily?(element: Element<Payload>): number;
  /** These elements are likely to be loaded next, in this order. It may work on them together, but changes no result. */
  lookAhead?(elements: readonly Element<Payload>[]): void;
  /** Like `loadRoughly`, for items that are still bytes, without making strings. */
  loadItemBytes?(items: ItemBytes): number;
  /** With `loadItemBytes`: the most that one item is worth. */
  readonly largestItemValue?: number;
  /** With `loadItemBytes`: a copy of these guesses' sets as they are now, if one can be had. */
  snapshot?(guesses: readonly GuessSets[]): SetsSnapshot | undefined;
  /** With `snapshot`: about how many calls of `loadItemBytes` and their gains would take as long. */
  readonly snapshotCost?: number;
}

/** The sets come in runs of `runLength`. Once one gains as much as its run's entry, the rest of that run do not matter. */
export interface Enough {
  readonly runLength: number;
  readonly gains: Float64Array;
}

/** Item i is the UTF-8 text in `bytes` from `spans[2i]` up to `spans[2i + 1]`. */
export interface ItemBytes {
  bytes: Uint8Array;
  spans: Int32Array;
  count: number;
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

/** The type of a wrapper. It compiles only if it names every optional member, to forward it or to set it undefined. */
export type Every<Contract> = { [Member in keyof Required<Contract>]: Contract[Member] };

/** The one place that knows that accelerators may also stand on the object itself, as they did at first. */
export function acceleratorsOf<Owner extends { readonly accelerators?: object }>(
  owner: Owner,
): NonNullable<Owner['accelerators']> {
  return owner.accelerators ?? owner;
}

export interface DeprecatedSetMembers<Payload> {
  /** @deprecated Move it into `accelerators`. */
  gainsReaching?: SetAccelerators['gainsReaching'];
  /** @deprecated Move it into `accelerators`. */
  anyGainReaches?: SetAccelerators['anyGainReaches'];
  /** @deprecated Move it into `accelerators`. */
  addToSets?: SetAccelerators['addToSets'];
  /** @deprecated Move it into `accelerators`. */
  copySets?: SetAccelerators['copySets'];
  /** @deprecated Move it into `accelerators`. */
  valueOfUnion?: SetAccelerators['valueOfUnion'];
  /** @deprecated Move it into `accelerators`. */
  loadRoughly?: SetAccelerators<Payload>['loadRoughly'];
  /** @deprecated Move it into `accelerators`. */
  loadItemBytes?: SetAccelerators['loadItemBytes'];
  /** @deprecated Move it into `accelerators`. */
  readonly largestItemValue?: SetAccelerators['largestItemValue'];
  /** @deprecated Move it into `accelerators`. */
  snapshot?: SetAccelerators['snapshot'];
  /** @deprecated Move it into `accelerators`. */
  readonly snapshotCost?: SetAccelerators['snapshotCost'];
}
