import { describe, expect, test } from 'vitest';
import { resolveProblem } from '../../../src/core/resolve-problem.js';
import { lackOf } from '../../../src/core/rules/parts.js';
import { Deadline } from '../../../src/core/search/deadline.js';
import { Goal } from '../../../src/core/search/goal.js';
import { Incumbent } from '../../../src/core/search/incumbent.js';
import { createRandom, randomBelow } from '../../../src/core/search/random.js';
import { refine } from '../../../src/core/search/refine.js';
import { RuledPool } from '../../../src/core/search/rules/pool.js';
import { Walk } from '../../../src/core/search/rules/walk.js';
import { PLANS } from '../../../src/core/search/schedule.js';
import { Search } from '../../../src/core/search/search.js';
import { runToEnd, WorkMeter } from '../../../src/core/search/steps.js';
import { answerOf, NO_ANSWER } from '../../../src/core/state/answer.js';
import { elementOf, OBJECTIVES, recordOf, WEIGHTS } from '../bounds/instances.js';

const SIZE = 8;
const RUNS = 12;

/** A small pool under a random mix of rules, with its best answer by enumeration. */
function instanceOf(kind, seed) {
  const random = createRandom(seed, kind.name.length);
  const { objective } = kind;
  const weightOf = seed % 4 < 2 ? WEIGHTS.whole : WEIGHTS.fractional;
  const pool = Array.from({ length: SIZE }, (_, order) => ({
    ...elementOf(objective, recordOf(kind, `e${order}`, weightOf(random), random)),
    fields: { region: `r${randomBelow(random, 2)}`, owner: random() < 0.1 ? null : `o${randomBelow(random, 3)}` },
    order,
  }));
  const minimums =
    random() < 0.6 ? ['r0', 'r1'].map((value) => ({ field: 'region', value, count: 1 + (seed % 2) })) : [];
  const limit = { field: 'owner', count: 1 + randomBelow(random, 2), used: new Map([['o0', randomBelow(random, 2)]]) };
  const parts = {
    minimums,
    limits: minimums.length === 0 || random() < 0.7 ? [limit] : [],
    shares: [],
    plain: objective,
  };
  const whole = answerOf({ objective }, pool);
  const goal = random() < 0.5 ? { target: 0.01 + 0.7 * whole.value } : { budget: 0.01 + 0.5 * whole.weight };
  const problem = {
    ...resolveProblem({ objective, ...goal }),
    atMost: parts.limits[0] && { owner: limit.count },
    parts,
  };
  const subsets = Array.from({ length: 2 ** SIZE }, (_, bits) => pool.filter((_, at) => (bits >> at) & 1));
  const costs = subsets
    .filter((subset) => lackOf(parts, subset) === 0)
    .map((subset) => answerOf(problem, subset))
    .filter(({ value, weight }) => (goal.target ? value >= goal.target : weight <= goal.budget))
    .map((answer) => new Goal(problem).costOf(answer));
  return { problem, pool, random, leastCost: Math.min(...costs) };
}

describe.each(OBJECTIVES.filter(({ objective }) => objective.monotone))('$name under rules', (kind) => {
  test('greedy meets them whenever they can hold, and the search finds the optimum', () => {
    let [solvable, walked] = [0, 0];
    for (let seed = 0; seed < RUNS; seed++) {
      const { problem, pool, random, leastCost } = instanceOf(kind, seed);
      const goal = new Goal(problem);
      const first = runToEnd(refine(problem, pool, { last: NO_ANSWER }, random));
      expect(goal.isMetBy(first)).toBe(leastCost < Infinity);
      const costOf = (answer) => {
        expect(answer.lack).toBeLessThanOrEqual(first.lack);
        expect(answer.weight).toBeLessThanOrEqual(goal.budget);
        expect(goal.isMetBy(answer)).toBe(goal.isMetBy(first));
        return goal.costOf(answer);
      };
      const search = new Search(problem, pool, first, {
        random,
        plan: PLANS.usual,
        deadline: Deadline.NONE,
      });
      const best = costOf(runToEnd(search.runFully()));
      // A pool this small never gets a walk of its own accord.
      const start = { ...first, members: first.elements.map(({ order }) => order) };
      const incumbent = new Incumbent(goal, start, random, new WorkMeter());
      runToEnd(new Walk(new RuledPool(problem, pool), incumbent).run(1e5, false));
      const chosen = incumbent.best.members.map((index) => pool[index]);
      const walk = costOf(answerOf(problem, chosen));
      if (leastCost === Infinity) continue;
      expect(best).toBeCloseTo(leastCost, 9);
      solvable++;
      if (walk < leastCost + 1e-9) walked++;
    }
    expect(solvable).toBeGreaterThan(2);
    expect(walked / solvable).toBeGreaterThan(0.7);
  });
});
