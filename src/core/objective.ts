import type { DeprecatedSetMembers, SetAccelerators } from './accelerators.js';
import type { Pricing } from './bounds/prices.js';
import type { DemandEntry, DemandRecord, DemandView } from './demand.js';
import type { Element, PayloadParser } from './element.js';
import type { PayloadKind } from './payload-kind.js';
import type { Demands, Incidence } from './incidence.js';

export type { Demands, Incidence };

export type { ItemBytes } from './accelerators.js';

/** A submodular function f with f(∅) = 0. Engines may share one, so the state of a run lives in what it creates. */
export interface Objective<Payload = unknown> extends PayloadParser<Payload> {
  readonly name: string;
  /** How the payload is written in files and messages. By default, the kind that `field` is named after. */
  readonly payloadKind?: PayloadKind;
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
  /** Present when elements may be so alike that the first takes most of f. Undefined if no floor would help. */
  floor?(goal: FloorGoal): Floor<Payload> | undefined;
  /** Present when f counts items or points, so that an answer can say who serves each. */
  readonly demand?: DemandView<Payload> & { readonly table?: DemandTable<Payload> };
}

/** A floor is for answers of about `count` elements, or for those that reach `target`. */
export type FloorGoal = { readonly count: number } | { readonly target: number };

/** A part of f that nearly any good answer has, so that only what is above it tells them apart. */
export interface Floor<Payload = unknown> {
  /** g, which counts what is above the floor. f(S) ≤ `base` + g(S), and they are equal where S lacks none of the floor. */
  readonly objective: Objective<Payload>;
  readonly base: number;
  /** How many elements it is meant for, and about how much of g a good choice of so many has. */
  readonly count: number;
  readonly expected: number;
  /** About the most that f can be. */
  readonly top: number;
  /** True if f is never more. */
  readonly isTopProved: boolean;
  /** A pool of this many elements is best searched by g. */
  readonly leastPool: number;
}

/** The members of an objective that depend on its demand. */
export type Counting<Payload> = Omit<Objective<Payload>, 'name' | 'field' | 'parse' | 'monotone' | 'settings'> & {
  readonly demand: DemandView<Payload>;
};

/** A demand whose every part is listed, so that it can change. f must be a sum over those parts. */
export interface DemandTable<Payload = unknown> {
  /** True if the settings do not tell the entries. */
  readonly isChanging: boolean;
  /** What a share is taken of once the demand changes, unless the problem says. */
  readonly shareOf?: 'all' | 'reachable';
  /** Set if the entries are the elements themselves: how many of those a sample holds at first. */
  readonly sampleSize?: number;
  /** True if no element gives a fraction of a unit. */
  readonly givesWholes?: boolean;
  /** Checks a record, or throws a RecordError. An entry reads to itself. */
  read(this: void, record: DemandRecord): DemandEntry;
  entries(this: void): readonly DemandEntry[];
  /** The first entries as they were given, by id, for the fields that rules read. */
  records?(this: void): ReadonlyMap<string, object>;
  /** A digest of the first entries that ignores their order, where the one in the settings does not. */
  digest?(this: void): string;
  /** For `withDemand`. It names every member that any entries would give it, if only as undefined. */
  over(this: void, entries: readonly DemandEntry[]): Counting<Payload>;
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
  /** True if nearly every element reaches something new. Then only `shareOf: reachable` keeps count of that. */
  readonly hasCostlyReach?: boolean;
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
export interface SetFamily<Payload = unknown> extends DeprecatedSetMembers<Payload> {
  /** Makes `element` the current one and returns f({x}). Unless it is added, it must leave nothing behind. */
  load(element: Element<Payload>): number;
  /** Writes the current element's gain against each of `sets[0 … count)` to `gains[set]`. Other entries are scratch. */
  gains(sets: Int32Array, count: number, gains: Float64Array): void;
  /** Adds the current element to a set. An element that other sets hold may be loaded again and added to this one. */
  add(set: number): void;
  /** Empties these sets, and frees what only they used. */
  clear(sets: readonly number[]): void;
  readonly accelerators?: SetAccelerators<Payload>;
}

/** Room for the gains of this many sets. It is whole 32-bit words, so that a family may write a word's gains at once. */
export function gainsFor(setCount: number): Float64Array {
  return new Float64Array(Math.ceil(setCount / 32) * 32);
}

/** A subset S of a fixed pool, whose elements go by their index. */
export interface Selection {
  /** About how many arithmetic steps one `gain` or `loss` takes. It scales the search's effort. */
  readonly queryCost: number;
  /** The same for one `add` or `remove`, where that differs much. */
  readonly updateCost?: number;
  /** f(S + x) − f(S), for x outside S. */
  gain(index: number): number;
  /** f(S) − f(S − x), for x in S. */
  loss(index: number): number;
  add(index: number): void;
  remove(index: number): void;
  readonly accelerators?: SelectionAccelerators;
  /** @deprecated Move it into `accelerators`. */
  gainAtMost?(index: number): number;
  /** @deprecated Move it into `accelerators`. */
  clone?(): Selection;
}

export interface SelectionAccelerators {
  /** Never below `gain`, and worth having if it is close and much cheaper. Lazy greedy starts from it. */
  gainAtMost?(index: number): number;
  /** An independent copy. Without it, the `derandomized` maximizer builds its copies element by element. */
  clone?(): Selection;
}
