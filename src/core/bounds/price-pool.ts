import { totalWeight, type Element } from '../element.js';
import type { Problem } from '../problem.js';
import { Goal } from '../search/goal.js';
import { WorkMeter, type Steps } from '../search/steps.js';
import { pricingOf } from './gain-pricing.js';
import { buyFromPool } from './histogram.js';
import type { PriceList } from './prices.js';

/** What an engine holds. Neither the pool nor the answer has the pins. */
export interface Holdings<Payload> {
  readonly pool: readonly Element<Payload>[];
  readonly pins: readonly Element<Payload>[];
  readonly answer: readonly Element<Payload>[];
}

export interface PricedPool {
  readonly list: PriceList;
  /** The bound if the pool were all there is, as a cost. A pass can only find it looser. */
  readonly leastCost: number;
  /** In prices: an element that falls short of a bargain by more is in no better answer, as far as the pool can tell. */
  readonly slack: number;
}

export const ELEMENTS_PER_STEP = 64;

/** Prices that bound the pool's optimum tightly. The answer must meet the target. */
export function* pricePool<Payload>(
  problem: Problem<Payload>,
  { pins, answer, pool: stored }: Holdings<Payload>,
  { former, work }: { former: PriceList | undefined; work: number },
): Steps<PricedPool> {
  const { objective, target, budget } = problem;
  const paid = totalWeight(pins);
  const goal = new Goal({ target, budget: budget && Math.max(0, budget - paid) });
  const pool = [...pins, ...stored.filter(({ weight }) => weight <= goal.budget)];
  const weights = Float64Array.from(pool, ({ weight }, index) => (index < pins.length ? 0 : weight));
  const chosen = new Set([...pins, ...answer]);
  const members = [...pool.keys()].filter((index) => chosen.has(pool[index]!));
  const best = { members, value: chosen.size === 0 ? 0 : objective.value([...chosen]), weight: totalWeight(answer) };

  const pricing = pricingOf(objective);
  const { constant, terms } = yield* pricing.find({
    pool,
    weights,
    goal,
    answer: best,
    former,
    work,
    meter: new WorkMeter(),
  });
  const pricer = pricing.pricerOf(terms);
  const prices = new Float64Array(pool.length);
  for (const [index, element] of pool.entries()) {
    prices[index] = pricer.priceOf(element, 0);
    if (index % ELEMENTS_PER_STEP === 0) yield;
  }
  const { cost, marginalRatio: threshold } = buyFromPool(prices, weights, constant, goal);
  // Where f is not monotone the bound is too loose to tell a near miss from any other element.
  const gap = objective.monotone ? Math.max(0, goal.costOf(best) - cost) : 0;
  const list = { constant, terms, threshold };
  return goal.hasTarget
    ? { list, leastCost: paid + cost, slack: gap * threshold }
    : { list, leastCost: cost, slack: gap };
}
