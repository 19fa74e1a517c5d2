import { isSameVersion, type Element } from '../element.js';
import { gainsFor, type Objective } from '../objective.js';
import { Goal } from '../search/goal.js';
import { fill } from '../search/greedy.js';
import type { Steps } from '../search/steps.js';
import { Subset } from '../search/subset.js';
import { buyFromPool } from './histogram.js';
import type { Pricer, Pricing, PricingTask } from './prices.js';

/** Greedy's sets are tried at these shares of the answer's value, and with a budget at these multiples of it. */
const SHARES_OF_VALUE = [0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.9, 0.95];
const MULTIPLES_OF_BUDGET = [1, 1.5, 2, 3];

export function pricingOf<Payload>(objective: Objective<Payload>): Pricing<Payload> {
  return objective.pricing ?? gainPricing(objective);
}

/**
 * Prices for any objective. If it is monotone, f(S) ≤ f(A) + Σ of the gains on A, for any set A, which is the terms.
 * Otherwise that holds only for the empty set.
 */
function gainPricing<Payload>(objective: Objective<Payload>): Pricing<Payload, readonly Element<Payload>[]> {
  return {
    *find(task) {
      const members = objective.monotone ? yield* bestBase(objective, task) : [];
      const terms = members
        .map((index) => task.pool[index]!)
        .map(({ id, weight, payload }) => ({ id, weight, payload }));
      return { constant: terms.length === 0 ? 0 : objective.value(terms), terms };
    },
    pricerOf: (base) => gainsOn(objective, base),
  };
}

function* bestBase<Payload>(objective: Objective<Payload>, task: PricingTask<Payload>): Steps<readonly number[]> {
  const { pool, weights, goal, answer, meter } = task;
  const subset = new Subset(() => objective.createSelection(pool), weights, meter);
  const gains = new Float64Array(pool.length);
  let best = { members: [] as readonly number[], cost: -Infinity };
  function* tryPresentSet(): Steps {
    for (let index = 0; index < pool.length; index++) {
      gains[index] = subset.has(index) ? 0 : subset.gain(index);
      if (meter.shouldPause()) yield;
    }
    const { cost } = buyFromPool(gains, weights, subset.value, goal);
    if (cost > best.cost) best = { members: [...subset.members], cost };
  }

  const stages = SHARES_OF_VALUE.map((share) => new Goal({ target: share * answer.value }));
  if (!goal.hasTarget) stages.push(...MULTIPLES_OF_BUDGET.map((times) => new Goal({ budget: times * goal.budget })));
  for (const stage of stages) {
    yield* fill(subset, stage);
    yield* tryPresentSet();
  }
  if (goal.hasTarget) return best.members;
  yield* subset.become(answer.members);
  yield* tryPresentSet();
  return best.members;
}

function gainsOn<Payload>(objective: Objective<Payload>, base: readonly Element<Payload>[]): Pricer<Payload> {
  const family = objective.createSets();
  const [sets, gains] = [Int32Array.of(0), gainsFor(1)];
  const members = new Map(base.map((member) => [member.id, member]));
  for (const member of base) {
    family.load(member);
    family.add(0);
  }
  return {
    priceOf(element, ignored) {
      const member = members.get(element.id);
      if (member && isSameVersion(member, element)) return 0;
      const singleton = Math.max(0, family.load(element));
      // No set holds two versions of an id, so f may have no meaning on A with another one.
      if (member || base.length === 0 || singleton <= ignored) return singleton;
      family.gains(sets, 1, gains);
      return Math.max(0, gains[0]!);
    },
  };
}
