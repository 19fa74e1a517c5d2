import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dives } from '../../../src/core/search/coverage/dive.js';
import { Matrix } from '../../../src/core/search/coverage/matrix.js';
import { PenaltyWalk } from '../../../src/core/search/coverage/penalty-walk.js';
import { Residual } from '../../../src/core/search/coverage/residual.js';
import { coverageSearch } from '../../../src/core/search/coverage/search.js';
import { Goal } from '../../../src/core/search/goal.js';
import { Incumbent } from '../../../src/core/search/incumbent.js';
import { createRandom } from '../../../src/core/search/random.js';
import { runToEnd, WorkMeter } from '../../../src/core/search/steps.js';
import { weightsOf } from '../../../src/core/search/subset.js';
import { coverage } from '../../../src/index.js';
import { allSubsets, KINDS, leastWeight, mostValue, RUNS, weightOf } from '../../support/instances.js';
import { plantedRecords } from '../bounds/instances.js';

const objective = coverage({ values: new Map(Object.entries({ 0: 5, 1: 0.25, 2: 3 })) });

/** A relaxed problem, whose search starts from everything, or with a budget from nothing. */
function relaxed(elements, kind, share) {
  const subsets = allSubsets(elements, objective.value);
  const goal = new Goal({ [kind]: share * (kind === 'target' ? objective.value(elements) : weightOf(elements)) });
  const optimum = goal.hasTarget ? leastWeight(subsets, goal.target) : -mostValue(subsets, goal.budget);
  const start = goal.hasTarget ? elements : [];
  const best = { members: [...start.keys()], value: objective.value(start), weight: weightOf(start) };
  const incumbent = new Incumbent(goal, best, createRandom(1), new WorkMeter());
  const root = Residual.whole(new Matrix(objective.incidence(elements), weightsOf(elements)), goal, incumbent.meter);
  runToEnd(root.relax(300, optimum + 0.1 * Math.abs(optimum) + 0.01));
  return { root, incumbent, optimum };
}

const pools = KINDS[0].elements(8).filter((elements) => objective.value(elements) > 0);
const dives = (root, incumbent) => new Dives(root, incumbent);
const walk = (root, incumbent) => new PenaltyWalk(root.matrix, root.multipliers, incumbent);

test.each([
  ['the walk, for every item', 'target', 1, walk],
  ['dives, for part of the value', 'target', 0.7, dives],
  ['dives, for a budget', 'budget', 0.3, dives],
])('%s: the bound holds, the scores are true, and the optimum is nearly always found', (_, kind, share, searchOf) => {
  const found = [];
  const tightness = [];
  fc.assert(
    fc.property(pools, (elements) => {
      const { root, incumbent, optimum } = relaxed(elements, kind, share);
      expect(root.bound).toBeLessThanOrEqual(optimum + 1e-7);
      if (optimum !== 0) tightness.push(Math.abs(root.bound / optimum - 1));

      runToEnd(searchOf(root, incumbent).run(200_000));
      const { members, value, weight } = incumbent.best;
      const chosen = members.map((index) => elements[index]);
      expect({ value, weight }).toEqual({ value: objective.value(chosen), weight: weightOf(chosen) });
      expect(kind === 'target' ? incumbent.isMet : weight <= incumbent.goal.budget).toBe(true);
      found.push(incumbent.goal.costOf(incumbent.best) === optimum);
    }),
    { ...RUNS, numRuns: 60 },
  );
  expect(found.filter(Boolean).length).toBeGreaterThan(0.85 * found.length);
  expect(tightness.sort((a, b) => a - b)[tightness.length >> 1]).toBeLessThan(0.35);
});

test.each([{ target: 60 }, { target: 50 }, { budget: 70 }])(
  'for %o it keeps to its work, pauses often, and repeats',
  (asked) => {
    const elements = plantedRecords().map(({ id, weight, items }) => ({ id, weight, payload: items }));
    const matrix = new Matrix(coverage().incidence(elements), weightsOf(elements));
    const work = 1.5e7;
    const [first, second] = [1, 2].map(() => {
      const start = elements.slice(0, asked.budget ? 5 : 100);
      const best = { members: [...start.keys()], value: coverage().value(start), weight: weightOf(start) };
      const incumbent = new Incumbent(new Goal(asked), best, createRandom(1), new WorkMeter());
      const pauses = [0, ...Array.from(coverageSearch(matrix, incumbent, work), () => incumbent.meter.spent)];
      expect(Math.max(...pauses.slice(1).map((spent, at) => spent - pauses[at]))).toBeLessThan(500_000);
      expect(incumbent.meter.spent).toBeLessThan(1.1 * work);
      return incumbent.best;
    });
    expect(second).toEqual(first);
    expect(first).toMatchObject(asked.budget ? { value: 35 } : { weight: (9 * asked.target) / 5 });
  },
);
