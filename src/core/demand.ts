// The demand is what an objective serves: items, or reference points. An account of an answer is worked out from it.
import type { Element, Fields } from './element.js';

/** One item or point to be served, as a user gives it. A point's `lat` and `lon`, or `x` and `y`, may stand here too. */
export interface DemandRecord {
  readonly id: string | number | bigint;
  /** What one unit of it is worth. The default is 1. */
  readonly value?: number | null;
  /** How many units count. The default is the objective's `need`, or 1. */
  readonly need?: number | null;
  readonly point?: unknown;
  readonly vector?: unknown;
}

/** The same, checked. It is plain JSON. */
export interface DemandEntry {
  readonly id: string;
  readonly value: number;
  readonly need: number;
  readonly point?: readonly number[];
  readonly vector?: readonly number[];
  /** With `targetPer`, that field. */
  readonly fields?: Fields;
  /** Set if it is an element that stands for many. It then does not count that element, which would flatter. */
  readonly isSampled?: true;
}

/** Who serves one item or point. */
export interface Assignment {
  readonly item: string;
  /** The nearest or most similar chosen element, and of equals the one with the lowest id. Null if none serves it. */
  readonly element: string | null;
  /** In the unit that `within` was given in. */
  readonly distance?: number;
  readonly similarity?: number;
}

export interface Served extends Assignment {
  /** What one unit of it is worth. */
  readonly value: number;
  readonly need: number;
  /** What the need still lacks. It is 0 for an item that is worth nothing. */
  readonly missing: number;
  /** Where it lies, if it is a place. */
  readonly point?: readonly number[];
}

export interface DemandView<Payload = unknown> {
  /** What to call one part of the demand in a message. */
  readonly noun: 'item' | 'point';
  /** The field of an assignment that says how well it is served. */
  readonly measure?: 'distance' | 'similarity';
  /** The unit of distances along the Earth's surface. Without it, points lie on a plane. */
  readonly unit?: string;
  /**
   * Every part of the demand. Where no setting lists them all, those that `known` or `chosen` have count too.
   * With `onlyMissing` it may leave out the parts that lack nothing.
   */
  served(chosen: readonly Element<Payload>[], known: readonly Element<Payload>[], onlyMissing?: boolean): Served[];
  /** For each element, the parts of the demand that would be served less without it. */
  dependents(chosen: readonly Element<Payload>[]): string[][];
  /** Present when f is Σ of value × min(need, amount): what these elements give to each part that has a need. */
  supply?(elements: readonly Element<Payload>[]): Map<string, number>;
}

/** Ties go to the lowest id, so that an assignment does not depend on the order of arrival. */
export const byId = (a: Element, b: Element): number => (a.id < b.id ? -1 : 1);
