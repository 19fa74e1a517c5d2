import type { Pricing, PricingTask } from '../../core/bounds/prices.js';
import type { Steps } from '../../core/search/steps.js';
import type { Interval } from './payload.js';
import { positionOf, segmentsOf } from './segments.js';
import { Walk } from './walk.js';

/** The toll is sought within this factor of the answer's weight for a unit of length, in this many halvings. */
const TOLL = { range: 1e6, halvings: 24 };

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

/** The lowest toll at which the walk meets the target, or spends the budget. */
function* tollFor(walk: Walk, length: number, { goal, answer }: PricingTask<Interval>): Steps<number> {
  const usual = answer.weight / answer.value || 1;
  let [low, high] = [usual / TOLL.range, usual * TOLL.range];
  for (let halving = 0; halving < TOLL.halvings; halving++, yield) {
    const toll = Math.sqrt(low) * Math.sqrt(high);
    const { skipped, weight } = walk.run(toll);
    if (skipped === 0 || length - skipped >= goal.target || weight > goal.budget) high = toll;
    else low = toll;
  }
  return high;
}

/** Coverage's prices, on the segments into which the pool cuts the line. */
export const stretchPricing: Pricing<Interval, Stretches> = {
  *find(task) {
    const segments = segmentsOf(task.pool);
    const { origins, lengths } = segments;
    const forth = new Walk(segments, task.weights);
    const toll = yield* tollFor(
      forth,
      lengths.reduce((sum, length) => sum + length, 0),
      task,
    );
    // One walk pays for each interval as early as it can, so the mean of both is smoother.
    const back = forth.reversed();
    for (const walk of [forth, back]) walk.run(toll);
    const rateOf = (at: number): number =>
      (forth.priceOf(at) + back.priceOf(lengths.length - 1 - at)) / (2 * toll * lengths[at]!);
    const terms = origins
      .map((start, at) => [start, start + lengths[at]!, Math.max(0, rateOf(at))] as const)
      .filter(([, , rate]) => rate < 1);
    return { constant: terms.reduce((sum, [start, end, rate]) => sum + (end - start) * (1 - rate), 0), terms };
  },
  pricerOf(terms) {
    const priceOf = integralOf(terms);
    return { priceOf: ({ payload }) => priceOf(payload[0], payload[1]) };
  },
};
