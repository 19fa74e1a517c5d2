// The two ways in to the search under rules: the quick one of every refresh, and the local search.
import type { Element } from '../../element.js';
import type { Problem } from '../../problem.js';
import { Goal } from '../goal.js';
import { Incumbent } from '../incumbent.js';
import type { Random } from '../random.js';
import { type Searcher, type Steps, WorkMeter } from '../steps.js';
import type { Choice } from '../subset.js';
import { searchAllChoices } from './exhaustive.js';
import { complete, fillToward, towardTargets, towardValue } from './greedy.js';
import { RuledPool } from './pool.js';
import { RuledSubset } from './subset.js';
import { Walk } from './walk.js';

/** Where greedy is stuck near the target, a refresh spends more on a way out. Of a small pool it tries every choice. */
const WAY_OUT = { near: 0.85, timesGreedy: 10, smallPool: 20, workOnSmall: 1e8 };
/** The share of a round that may go to seeking an answer that meets every rule. */
const SEEKING_SHARE = 0.6;

/** True if an answer may meet the rules though greedy's does not. Otherwise greedy has taken all that helps. */
const canGetStuck = (pool: RuledPool, goal: Goal): boolean => pool.groups.limitCount > 0 || !goal.hasTarget;

/** Greedy and pruning, from nothing and from the members of the last answer. */
export function* refineUnderRules(
  problem: Problem,
  elements: readonly Element[],
  last: readonly number[],
  random: Random,
): Steps<Choice> {
  const [pool, goal, meter] = [new RuledPool(problem, elements), new Goal(problem), new WorkMeter()];
  const subset = new RuledSubset(pool, meter);
  const incumbent = new Incumbent(goal, subset.snapshot(), random, meter);
  function* startWith(opening: () => Steps): Steps {
    yield* subset.become([]);
    yield* opening();
    yield* complete(subset, goal);
    incumbent.consider(subset);
  }

  yield* startWith(() => subset.become(last));
  if (last.length > 0) yield* startWith(() => subset.become([]));
  // The cheapest way to the minimums may be worth little, and the most value may meet them anyway.
  if (!goal.hasTarget) yield* startWith(() => fillToward(subset, towardValue, goal.budget));
  // Under a limit, places can be scarcer than weight. With a budget, one element can be worth more than all the crumbs.
  if (!goal.hasTarget) yield* startWith(() => fillToward(subset, towardValue, goal.budget, false));
  else if (!incumbent.isFeasible && canGetStuck(pool, goal))
    yield* startWith(() => fillToward(subset, towardTargets, goal.budget, false));
  if (incumbent.isFeasible || !canGetStuck(pool, goal) || pool.size === 0) return incumbent.best;

  const work = WAY_OUT.timesGreedy * meter.spent;
  const isSettled = pool.size <= WAY_OUT.smallPool && (yield* searchAllChoices(pool, incumbent, WAY_OUT.workOnSmall));
  const isNear = !goal.hasTarget || incumbent.best.value >= WAY_OUT.near * goal.target;
  if (!isSettled && isNear) yield* new Walk(pool, incumbent).run(work, true);
  return incumbent.best;
}

export function searchUnderRules(problem: Problem, elements: readonly Element[], incumbent: Incumbent): Searcher {
  const { goal, meter } = incumbent;
  const pool = new RuledPool(problem, elements);
  const walk = new Walk(pool, incumbent);
  return function* (work) {
    const end = meter.spent + work;
    if (!incumbent.isFeasible && canGetStuck(pool, goal)) yield* walk.run(SEEKING_SHARE * (end - meter.spent), true);
    if (meter.spent < end) yield* walk.run(end - meter.spent, false);
  };
}
