import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Dives } from '../../../src/core/search/coverage/dive.js';
import { Matrix } from '../../../src/core/search/coverage/matrix.js';
import { Residual } from '../../../src/core/search/coverage/residual.js';
import { RowWeighting } from '../../../src/core/search/coverage/row-weighting.js';
import { coverageSearch } from '../../../src/core/search/coverage/search.js';
import { Goal } from '../../../src/core/search/goal.js';
import { Incumbent } from '../../../src/core/search/incumbent.js';
import { createRandom } from '../../../src/core/search/random.js';
import { PLANS } from '../../../src/core/search/schedule.js';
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
const rows = (root, incumbent) => new RowWeighting(root.matrix, incumbent);

test.each([
  ['row weighting, for every item', 'target', 1, rows],
  ['dives, for part of the value', 'target', 0.7, dives],
  ['dives, for a budget', 'budget', 0.3, dives],
])('%s: the bound holds, the scores are true, and the optimum is found', (_, kind, share, searchOf) => {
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
      expect(incumbent.goal.costOf(incumbent.best)).toBe(optimum);
    }),
    { ...RUNS, numRuns: 60 },
  );
  expect(tightness.sort((a, b) => a - b)[tightness.length >> 1]).toBeLessThan(0.35);
});

// No set has more than five items, and only the twelve planted blocks weigh as little as 9. They share no item, so
// the optimum is as many of them as the goal needs or allows. For a target, the prices must prove that too.
const GOALS = [
  [{ target: 60 }, { value: 60, weight: 108, leastWeight: 108 }],
  [{ target: 50 }, { value: 50, weight: 90, leastWeight: 90 }],
  [{ budget: 63 }, { value: 35, weight: 63 }],
];

describe.each([
  ['a fiftieth of the default effort', 412, 6e6],
  ['the shortest round of an idle search', 812, 3e8 * PLANS.idle.rounds[0]],
])('with %s on %i sets', (_, poolSize, work) => {
  const elements = plantedRecords()
    .slice(-poolSize)
    .map(({ id, weight, items }) => ({ id, weight, payload: items }));
  const matrix = new Matrix(coverage().incidence(elements), weightsOf(elements));

  test.each(GOALS)('for %o it finds the optimum, keeps to its work, pauses often, and repeats', (asked, optimum) => {
    const [first, again] = [1, 1, 2, 3].map((seed) => {
      const start = elements.slice(0, asked.budget ? 5 : 100);
      const best = { members: [...start.keys()], value: coverage().value(start), weight: weightOf(start) };
      const incumbent = new Incumbent(new Goal(asked), best, createRandom(seed), new WorkMeter());
      const pauses = [0, ...Array.from(coverageSearch(matrix, incumbent)(work), () => incumbent.meter.spent)];
      expect(Math.max(...pauses.slice(1).map((spent, at) => spent - pauses[at]))).toBeLessThan(500_000);
      expect(incumbent.meter.spent).toBeLessThan(1.1 * work);
      expect({ ...incumbent.best, leastWeight: incumbent.leastWeight }).toMatchObject(optimum);
      return incumbent.best;
    });
    expect(again).toEqual(first);
  });
});
