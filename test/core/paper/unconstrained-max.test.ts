import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unconstrainedMax } from '../../../src/core/paper/unconstrained-max/index.js';
import { resolveProblem } from '../../../src/core/resolve-problem.js';
import { createRandom } from '../../../src/core/search/random.js';
import { runToEnd } from '../../../src/core/search/steps.js';
import { allSubsets, KINDS, mostValue, RUNS } from '../../support/instances.js';

const cut = KINDS.find((kind) => kind.name === 'cut');

function maximize(maximizer, pool, { seed = 1, objective = cut.objective } = {}) {
  const problem = resolveProblem({ objective, target: 1, maximizer });
  const choice = runToEnd(unconstrainedMax(problem, pool, createRandom(seed)));
  expect(choice.value).toBe(cut.f(choice.members.map((index) => pool[index])));
  return choice.value;
}

test.each([
  ['double-greedy', 1 / 3],
  ['derandomized', 1 / 2],
])('%s always reaches %d of the maximum', (maximizer, gamma) => {
  fc.assert(
    fc.property(cut.elements(9), (pool) => {
      expect(maximize(maximizer, pool)).toBeGreaterThanOrEqual(gamma * mostValue(allSubsets(pool, cut.f)));
    }),
    { ...RUNS, numRuns: 300 },
  );
});

test('randomized reaches half the maximum on average, and repeats for a seed', () => {
  fc.assert(
    fc.property(cut.elements(9), (pool) => {
      const values = Array.from({ length: 10 }, (_, seed) => maximize('randomized', pool, { seed }));
      const mean = values.reduce((sum, value) => sum + value) / values.length;
      expect(mean).toBeGreaterThanOrEqual(mostValue(allSubsets(pool, cut.f)) / 2);
      expect(maximize('randomized', pool, { seed: 3 })).toBe(values[3]);
    }),
    RUNS,
  );
});

test('the other two reach half where double greedy does not', () => {
  // Taking a ties with leaving it, and then b is worth little. The maximum is b alone, at 5.
  const pool = [
    { id: 'a', weight: 1, payload: { b: 2 } },
    { id: 'b', weight: 1, payload: { a: 2, c: 2, d: 1 } },
  ];
  const [c, d] = ['c', 'd'].map((id) => ({ id, weight: 1, payload: {} }));
  const reached = (maximizer) => maximize(maximizer, [...pool, c, d]);
  expect(reached('double-greedy')).toBeLessThan(2.5);
  expect(reached('derandomized')).toBeGreaterThanOrEqual(2.5);
  expect(reached('randomized')).toBeGreaterThanOrEqual(2.5);
});

test('an objective whose selection cannot clone itself gets the same result', () => {
  const createSelection = (pool) => Object.assign(cut.objective.createSelection(pool), { clone: undefined });
  const objective = { ...cut.objective, createSelection };
  fc.assert(
    fc.property(cut.elements(12), (pool) => {
      expect(maximize('derandomized', pool, { objective })).toBe(maximize('derandomized', pool));
    }),
    RUNS,
  );
});
