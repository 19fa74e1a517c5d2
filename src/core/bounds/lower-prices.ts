import { FractionalKnapsack } from '../search/lagrangian/knapsack.js';
import { type Dual, VolumeAscent } from '../search/lagrangian/volume.js';
import type { Steps, WorkMeter } from '../search/steps.js';
import { iterationsFor, type PricingTask } from './prices.js';

/** A target is priced as a budget: the answer's weight, and then the weight that those prices say it needs. */
const ROUNDS_FOR_A_TARGET = 3;

/** A pool's prices as convex functions of some multipliers, whose sum is what they add to the constant. */
export interface PoolPrices {
  /** The constant where every multiplier is 0. */
  readonly base: number;
  /** The steps in one call of `priceAll`. */
  readonly size: number;
  readonly limits?: Float64Array;
  priceAll(multipliers: Float64Array, prices: Float64Array): void;
  /** Adds how fast `share` of the element's price falls with each multiplier, as of the last `priceAll`. */
  addFall(element: number, share: number, multipliers: Float64Array, slope: Float64Array): void;
}

/** Moves the multipliers to where the best prices within the budget, with the constant, come to least. */
export function* lowerPrices<Payload>(pool: PoolPrices, multipliers: Float64Array, task: PricingTask<Payload>): Steps {
  const { goal, answer, weights, meter, work } = task;
  const rounds = goal.hasTarget ? ROUNDS_FOR_A_TARGET : 1;
  const spending = new Spending(pool, goal.hasTarget ? answer.weight : goal.budget, weights, meter);
  for (let round = 0; round < rounds; round++) {
    const ascent = new VolumeAscent(spending, multipliers, meter);
    yield* ascent.climb(iterationsFor(work / rounds, pool.size), -answer.value);
    const surplus = (-ascent.bound - goal.target) / spending.marginalRate;
    if (Number.isFinite(surplus)) spending.budget = Math.max(0, spending.budget - surplus);
  }
}

/** Minus the most value within a budget. */
class Spending implements Dual {
  readonly elementCount: number;
  readonly limits: Float64Array | undefined;
  /** The price for each unit of weight at which the last evaluation stopped buying. */
  marginalRate = 0;
  private readonly prices: Float64Array;
  private readonly knapsack: FractionalKnapsack;

  constructor(
    private readonly pool: PoolPrices,
    public budget: number,
    weights: Float64Array,
    private readonly meter: WorkMeter,
  ) {
    this.elementCount = weights.length;
    this.limits = pool.limits;
    this.prices = new Float64Array(weights.length);
    this.knapsack = new FractionalKnapsack(weights, meter);
  }

  evaluate(multipliers: Float64Array, slope: Float64Array, taken: Float64Array): number {
    const { pool, prices } = this;
    pool.priceAll(multipliers, prices);
    this.marginalRate = this.knapsack.fill(prices, this.budget, taken);
    this.meter.spent += pool.size;
    slope.fill(-1);
    let most = multipliers.reduce((sum, multiplier) => sum + multiplier, pool.base);
    for (let element = 0; element < prices.length; element++) {
      if (taken[element] === 0) continue;
      most += taken[element]! * prices[element]!;
      pool.addFall(element, taken[element]!, multipliers, slope);
    }
    return -most;
  }
}
