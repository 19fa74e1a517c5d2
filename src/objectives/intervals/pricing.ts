import { priceItems } from '../../core/bounds/price-items.js';
import type { Pricing } from '../../core/bounds/prices.js';
import type { Interval } from './payload.js';
import { incidenceOf, positionOf, segmentsOf } from './segments.js';

/** Stretches of the line in rising order, each with λ for a unit of its length. Anywhere else that is 1. */
type Stretches = readonly (readonly [start: number, end: number, rate: number])[];

/** The price of [start, end), which is its length less the discounts on the stretches within it. */
function integralOf(stretches: Stretches): (start: number, end: number) => number {
  const ends = Float64Array.from(stretches, ([, end]) => end);
  const discounts = new Float64Array(stretches.length + 1);
  stretches.forEach(([start, end, rate], at) => (discounts[at + 1] = discounts[at]! + (end - start) * (1 - rate)));
  const discountUpTo = (time: number): number => {
    const at = positionOf(ends, time);
    const [start, , rate] = stretches[at] ?? [time, time, 1];
    return discounts[at]! + Math.max(0, time - start) * (1 - rate);
  };
  return (start, end) => Math.max(0, end - start - (discountUpTo(end) - discountUpTo(start)));
}

/** Coverage's prices, on the segments into which the pool cuts the line. */
export const stretchPricing: Pricing<Interval, Stretches> = {
  *find(task) {
    const segments = segmentsOf(task.pool);
    const incidence = incidenceOf(segments);
    if (!incidence) return { constant: 0, terms: [] };
    const { origins, lengths } = segments;
    const spans = origins.map((start, at) => [start, start + lengths[at]!] as const);
    const formerPriceOf = integralOf(task.former?.terms ?? []);
    const prices = yield* priceItems(
      incidence,
      task,
      Float64Array.from(spans, ([start, end]) => formerPriceOf(start, end)),
    );
    const terms = spans
      .map(([start, end], at) => [start, end, prices[at]! / lengths[at]!] as const)
      .filter(([, , rate]) => rate < 1);
    return { constant: terms.reduce((sum, [start, end, rate]) => sum + (end - start) * (1 - rate), 0), terms };
  },
  pricerOf(terms) {
    const priceOf = integralOf(terms);
    return { priceOf: ({ payload }) => priceOf(payload[0], payload[1]) };
  },
};
