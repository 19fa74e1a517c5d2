import { randomBelow } from './random.js';
import type { Steps } from './steps.js';
import type { Subset } from './subset.js';
import { fill, prune } from './greedy.js';
import type { Incumbent } from './incumbent.js';

/** Temperatures, as shares of a typical chosen element's loss. */
const HOTTEST = 0.2;
const COLDEST = 0.02;
/** A move that loses this many temperatures is refused without a draw. */
const HOPELESS = 14;
/** 1 + e^h for each whole h below that, which settles most draws without a call of Math.exp. */
const ODDS = Float64Array.from({ length: HOPELESS }, (_, harm) => 1 + Math.exp(harm));
const PROPOSALS_PER_ROUND = 256;
/** How far the price of weight moves in one sweep of the pool, at the start. */
const PRICE_STEP = 0.05;

function quantile(values: number[], share: number): number | undefined {
  return values.sort((a, b) => a - b)[Math.floor(values.length * share)];
}

/**
 * Simulated annealing on f(S) − price·w(S), one element in or out at a time. The price follows the constraint, so
 * the walk keeps crossing the target or the budget, and the best point on the right side of it is kept.
 */
export function* anneal(subset: Subset, incumbent: Incumbent, work: number): Steps {
  const { goal, meter, random } = incumbent;
  yield* subset.become(incumbent.best.members);
  const useful = subset.members.filter((index) => subset.loss(index) > 0);
  const scale = quantile(
    useful.map((index) => subset.loss(index)),
    0.5,
  );
  if (scale === undefined) return;
  const paid = useful.filter((index) => subset.weights[index]! > 0);
  const firstPrice =
    quantile(
      paid.map((index) => subset.loss(index) / subset.weights[index]!),
      0.05,
    ) ?? 0;

  const start = meter.spent;
  const sweepShare = Math.min(1, PROPOSALS_PER_ROUND / subset.poolSize);
  let price = firstPrice;
  let next = randomBelow(random, subset.poolSize);
  for (let progress = 0; progress < 1; progress = (meter.spent - start) / work) {
    const cooling = (COLDEST / HOTTEST) ** progress;
    next = propose(subset, incumbent, next, price, scale * HOTTEST * cooling);
    const hasTooMuch = goal.isMet(subset.value) || subset.weight > goal.budget;
    price *= Math.exp((hasTooMuch ? 1 : -1) * PRICE_STEP * cooling * sweepShare);
    // A target near the maximum drives the price to nothing, from where it could not come back.
    price = Math.max(price, firstPrice / 50);
    if (meter.shouldPause()) yield;
  }
  yield* prune(subset, goal);
  yield* fill(subset, goal);
  yield* prune(subset, goal);
  incumbent.consider(subset);
}

function isAccepted(harm: number, draw: number): boolean {
  if (harm > 0 && draw * ODDS[harm | 0]! >= 1) return false;
  return draw * (1 + Math.exp(harm)) < 1;
}

/** One round of Metropolis steps through the pool from `first`. Returns where the next begins. */
function propose(subset: Subset, incumbent: Incumbent, first: number, price: number, temperature: number): number {
  const { weights, poolSize } = subset;
  const { random } = incumbent;
  let index = first;
  for (let left = PROPOSALS_PER_ROUND; left > 0; left--) {
    const isIn = subset.has(index);
    const margin = isIn ? subset.loss(index) : subset.gain(index);
    const surplus = margin - price * weights[index]!;
    const harm = (isIn ? surplus : -surplus) / temperature;
    if (harm < HOPELESS && isAccepted(harm, random())) {
      if (isIn) subset.remove(index, margin);
      else subset.add(index, margin);
      subset.meter.spent += 40;
      incumbent.consider(subset);
    }
    if (++index === poolSize) index = 0;
  }
  return index;
}
