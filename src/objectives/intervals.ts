import type { Element } from '../core/element.js';
import type { Objective } from '../core/objective.js';
import { watchBounds } from './intervals/assumptions.js';
import { type Interval, readInterval } from './intervals/payload.js';
import { stretchPricing } from './intervals/pricing.js';
import { incidenceOf, segmentsOf } from './intervals/segments.js';
import { IntervalSelection } from './intervals/selection.js';
import { IntervalSets } from './intervals/sets.js';

export type { Interval };

export interface IntervalsOptions {
  /** Told once of each assumption, such as that a time with no zone is in UTC. */
  note?: (text: string) => void;
}

function lengthOfUnion(elements: readonly Element<Interval>[]): number {
  let [length, start, end] = [0, 0, 0];
  const rising = elements.map(({ payload }) => payload).sort((a, b) => a[0] - b[0]);
  for (const [index, [from, to]] of rising.entries()) {
    if (index === 0 || from > end) [length, start, end] = [length + (end - start), from, to];
    else end = Math.max(end, to);
  }
  return length + (end - start);
}

/** Shifts, or regions of a genome: f(S) is the length of the union of each element's [start, end). */
export function intervals({ note }: IntervalsOptions = {}): Objective<Interval> {
  const onRead = watchBounds(note);
  return {
    name: 'intervals',
    field: 'interval',
    monotone: true,
    parse: (raw) => readInterval(raw, onRead),
    value: lengthOfUnion,
    createSets: () => new IntervalSets(),
    createSelection: (pool) => new IntervalSelection(segmentsOf(pool)),
    incidence: (pool) => incidenceOf(segmentsOf(pool)),
    pricing: stretchPricing,
    shares: { totalOf: lengthOfUnion, isWhole: false },
  };
}
