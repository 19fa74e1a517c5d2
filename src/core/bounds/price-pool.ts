import { totalWeight, type Element } from '../element.js';
import type { Problem } from '../problem.js';
import { bonusOf } from '../rules/fields.js';
import { hasParts, paidOf } from '../rules/goal-parts.js';
import { Goal } from '../search/goal.js';
import { WorkMeter, type Steps } from '../search/steps.js';
import { pricingOf } from './gain-pricing.js';
import { buyFromPool } from './histogram.js';
import { ELEMENTS_PER_STEP, type PriceList } from './prices.js';
import { findRulePrices } from './rules/find.js';
import { askedOf, pricerFor, type RuleTerms } from './rules/pricer.js';

/** What an engine holds. Neither the pool nor the answer has the pins. */
export interface Holdings<Payload> {
  readonly pool: readonly Element<Payload>[];
  readonly pins: readonly Element<Payload>[];
  readonly answer: readonly Element<Payload>[];
  /** Set if a limit keeps the answer from meeting the rules. */
  readonly isStuck?: boolean;
}

export interface PricedPool {
  readonly list: PriceList;
  /** The bound if the pool were all there is, as a cost. A pass can only find it looser. */
  readonly leastCost: number;
  /** In prices: an element that falls short of a bargain by more is in no better answer, as far as the pool can tell. */
  readonly slack: number;
}

/**
 * With no answer that meets the rules, prices are sought as if one were so many times worse than the short one. If they
 * come near that, the pool lacks something at any weight, so weight counts for next to nothing.
 */
const WHILE_STUCK = { times: 2, near: 0.9, weight: 1e-9 };

/** Prices that bound the pool's optimum tightly. The answer must meet the target, or be stuck. */
export function* pricePool<Payload>(
  problem: Problem<Payload>,
  holdings: Holdings<Payload>,
  { former, work }: { former: PriceList | undefined; work: number },
): Steps<PricedPool> {
  const { objective, target, budget } = problem;
  const { answer, pool: stored, isStuck } = holdings;
  const pins = paidOf(problem, holdings.pins);
  const paid = totalWeight(pins);
  const goal = new Goal({ target, budget: budget && Math.max(0, budget - paid) });
  const pool = [...pins, ...stored.filter(({ weight }) => weight <= goal.budget)];
  const weights = Float64Array.from(pool, ({ weight }, index) => (index < pins.length ? 0 : weight));
  const chosen = new Set([...pins, ...answer]);
  const members = [...pool.keys()].filter((index) => chosen.has(pool[index]!));
  const bonus = [...chosen].reduce((sum, element) => sum + bonusOf(problem, element), 0);
  const best = { members, value: bonus + (chosen.size && objective.value([...chosen])), weight: totalWeight(answer) };
  const known = isStuck ? (goal.costOf(best) || 1) * WHILE_STUCK.times ** (goal.hasTarget ? 1 : -1) : goal.costOf(best);

  const task = { pool, weights, goal, answer: best, former, work, meter: new WorkMeter() };
  const found = yield* hasParts(problem)
    ? findRulePrices(problem, { ...task, former: former as PriceList<RuleTerms>, paidCount: pins.length, known })
    : pricingOf(objective).find(task);
  const pricer = pricerFor(problem, found.terms);
  const prices = new Float64Array(pool.length);
  for (const [index, element] of pool.entries()) {
    prices[index] = pricer.priceOf(element, 0);
    if (index % ELEMENTS_PER_STEP === 0) yield;
  }
  const asked = askedOf(problem, found);
  // A toll can make a price negative, and a pin is paid for all the same.
  const constant = prices.subarray(0, pins.length).reduce((sum, price) => sum + Math.min(0, price), asked.constant);
  const inPrices = new Goal({ target: asked.target, budget: goal.budget });
  const { cost, marginalRatio } = buyFromPool(prices, weights, constant, inPrices);
  const isLacking = isStuck && goal.hasTarget && cost >= WHILE_STUCK.near * known;
  const threshold = marginalRatio * (isLacking ? WHILE_STUCK.weight : 1);
  // Where f is not monotone the bound is too loose to tell a near miss from any other element.
  const gap = objective.monotone ? Math.max(0, known - cost) : 0;
  const list = { constant: found.constant, terms: found.terms, threshold };
  return goal.hasTarget
    ? { list, leastCost: paid + cost, slack: gap * threshold }
    : { list, leastCost: cost, slack: gap };
}
