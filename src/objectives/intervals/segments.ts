import type { Element } from '../../core/element.js';
import type { Incidence } from '../../core/objective.js';
import type { Interval } from './payload.js';

const MOST_ENTRIES = 10_000_000;

/** The line, cut at every start and end in a pool. Element e covers the segments from `firsts[e]` up to `ends[e]`. */
export interface Segments {
  /** Where each segment starts. */
  readonly origins: readonly number[];
  readonly lengths: Float64Array;
  readonly firsts: Int32Array;
  readonly ends: Int32Array;
}

/** The first cut that is not before `at`. */
export function positionOf(cuts: Float64Array, at: number): number {
  let low = 0;
  for (let high = cuts.length; low < high;) {
    const middle = (low + high) >> 1;
    if (cuts[middle]! < at) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Gaps that no interval covers are left out. */
export function segmentsOf(pool: readonly Element<Interval>[]): Segments {
  const sorted = Float64Array.from(pool.flatMap(({ payload }) => payload)).sort();
  const cuts = sorted.filter((at, index) => at !== sorted[index - 1]);
  const firsts = Int32Array.from(pool, ({ payload }) => positionOf(cuts, payload[0]));
  const ends = Int32Array.from(pool, ({ payload }) => positionOf(cuts, payload[1]));
  const opened = new Int32Array(cuts.length);
  for (const cut of firsts) opened[cut]!++;
  for (const cut of ends) opened[cut]!--;
  const [origins, lengths]: [number[], number[]] = [[], []];
  let depth = 0;
  const segmentAt = opened.map((change, cut) => {
    depth += change;
    if (depth > 0) origins.push(cuts[cut]!);
    return depth > 0 ? lengths.push(cuts[cut + 1]! - cuts[cut]!) - 1 : lengths.length;
  });
  const toSegment = (cut: number): number => segmentAt[cut]!;
  return { origins, lengths: Float64Array.from(lengths), firsts: firsts.map(toSegment), ends: ends.map(toSegment) };
}

/** Undefined if it would be too large to search: n nested intervals have n² entries. */
export function incidenceOf({ lengths, firsts, ends }: Segments): Incidence | undefined {
  if (firsts.reduce((sum, first, index) => sum + ends[index]! - first, 0) > MOST_ENTRIES) return undefined;
  const starts = new Int32Array(firsts.length + 1);
  firsts.forEach((first, index) => (starts[index + 1] = starts[index]! + ends[index]! - first));
  const items = new Int32Array(starts[firsts.length]!);
  firsts.forEach((first, index) => {
    for (let at = starts[index]!, segment = first; segment < ends[index]!;) items[at++] = segment++;
  });
  return { starts, items, values: lengths };
}
