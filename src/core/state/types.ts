import type { SavedProof } from '../bounds/saved-proof.js';
import type { DemandEntry } from '../demand.js';
import type { Element } from '../element.js';
import type { ItemBytes } from '../objective.js';
import type { SavedSample } from '../sample/sample.js';
import type { Fingerprint } from './fingerprint.js';

/**
 * Guesses are numbered by exponent. With a target, exponent r is the guess κ = (1+ε)^r; with a budget, τ = (1+ε)^−r.
 * Either way a higher exponent asks less of an element. These two stand for the ends: κ = 0 and κ = ∞.
 */
export const LOWEST_EXPONENT = -(2 ** 30);
export const HIGHEST_EXPONENT = 2 ** 30;

/** The ceiling that is left when a limit takes this exponent's guess, and so all above it. */
export const ceilingWithout = (exponent: number): number => Math.max(exponent, LOWEST_EXPONENT) - 1;

/**
 * On every exponent from `from` to `to`, inclusive, the element is in set number `set`. STREAM's sets are numbered from 0,
 * those of coverage's reserve from ⌈2/ε⌉, and a share's set of the whole universe is 2·⌈2/ε⌉. Those of the rules follow.
 */
export interface Place {
  readonly from: number;
  readonly to: number;
  readonly set: number;
}

/** It never changes within an epoch: places above the ceiling just stop counting. */
export interface StoredElement<Payload = unknown> extends Element<Payload> {
  /** Rises with each element stored. */
  readonly order: number;
  readonly places: readonly Place[];
}

/** Sets only grow within an epoch. A change that they cannot follow starts another, from the stored elements. */
export interface EpochHeader {
  /** Counts from 0. */
  readonly number: number;
  /** What a share came to when the epoch began. Null for any other goal. */
  readonly target: number | null;
  /** True from a change that the sets cannot follow until the next epoch. */
  readonly isOutdated: boolean;
  /** True once every current element has been offered in this epoch. */
  readonly isReviewed: boolean;
  /** With a share, once a limit is hit: whether it has kept out an element that reaches more than the stored ones do. */
  readonly lacksDemand?: boolean;
}

/** The part of the state that has a fixed size. */
export interface StateHeader {
  /** The highest live exponent, which is the paper's B. It only falls within an epoch. */
  readonly ceiling: number;
  readonly nextOrder: number;
  readonly limited: boolean;
  /** The exponent that gave the bicriteria answer, or null without one. */
  readonly bicriteriaRung: number | null;
  /** With `atLeast`: the values that no stored element has any more, and that only a review can show to be gone. */
  readonly doubts?: readonly string[];
  /** Left out until something has changed. */
  readonly epoch?: EpochHeader;
}

/** The ids of the two answers. Their elements stay stored even when no live guess holds them. */
export interface Answers {
  readonly answer: readonly string[];
  readonly bicriteria: readonly string[];
}

/** A whole engine as plain JSON. The order of each list does not matter. */
export interface EngineState<Payload = unknown> extends Answers {
  /** 2 if it holds what a release that knows only 1 would misread. */
  readonly version: 1 | 2;
  readonly revision?: number;
  /** With a `changeCost`: the ids of the last answer returned. */
  readonly published?: readonly string[];
  readonly fingerprint: Fingerprint;
  /** Stands for the fingerprint's digests of reference points, and unlike those ignores their order. */
  readonly demandDigest?: string;
  /** With `targetPer`: a digest of the parts that the given references are in. */
  readonly partsDigest?: string;
  /** The current demand, if it is one that changes. */
  readonly demand?: readonly DemandEntry[];
  /** In its place, with `references: 'self'`. */
  readonly sample?: SavedSample;
  readonly header: StateHeader;
  readonly elements: readonly StoredElement<Payload>[];
  /** True if the answers do not yet take every element into account. */
  readonly needsRefresh?: boolean;
  readonly proof?: SavedProof;
}

/** What changed since the last call. Apply `removed` first: an id can leave and come back. */
export interface StateChanges<Payload = unknown> extends Answers {
  readonly header: StateHeader;
  readonly removed: readonly string[];
  /** By rising order. */
  readonly added: readonly StoredElement<Payload>[];
}

/** One live guess. Neighbouring exponents whose sets are the same share one. */
export interface GuessSummary {
  readonly from: number;
  readonly to: number;
  /** κ (or τ, with a budget) at exponent `from`. It is 0 or Infinity for the lowest guess. */
  readonly guess: number;
  readonly elements: number;
  readonly weight: number;
  /** The best value among its sets. */
  readonly value: number;
  /** Its heaviest set's weight as a share of 2κ/ε, from 0 to 1. */
  readonly fullness: number;
  /** True once it has stopped taking elements. */
  readonly closed: boolean;
}

/** Asks a state about an element without changing it. A refusal holds for the rest of the epoch. */
export interface Screen<Payload = unknown> {
  /** False if offering the element would change nothing, now or later in this epoch. It may throw a RecordError. */
  mayStore(element: Element<Payload>): boolean;
  /** True only if `mayStore` would be false. What it turns down, it turns down at any higher weight too. */
  turnsDownItems(weight: number, items: ItemBytes): boolean;
}
