import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRandom, randomBelow, shuffled } from '../../../src/core/search/random.js';
import { coverage, cut } from '../../../src/index.js';
import {
  allSubsets,
  engineAfter,
  KINDS,
  leastWeight,
  mostValue,
  RUNS,
  solvedInstances,
} from '../../support/instances.js';

const objective = coverage();

/** Thirty blocks of six items, hidden among random sets of six. No set is larger, so 30 is the optimum. */
function plantedCover(decoys) {
  const random = createRandom(3);
  const items = Array.from({ length: 180 }, (_, item) => `i${item}`);
  const blocks = Array.from({ length: 30 }, (_, block) => items.slice(6 * block, 6 * block + 6));
  const others = Array.from({ length: decoys }, () => shuffled(items, random).slice(0, 5 + randomBelow(random, 2)));
  return shuffled([...blocks, ...others], random).map((payload, index) => ({ id: `e${index}`, weight: 1, payload }));
}

test.each([
  ['every item', { target: 180 }, { weight: 30 }],
  ['most items', { target: 162 }, { weight: 27 }],
  ['a budget', { budget: 27 }, { value: 162 }],
])('for %s the search finds a planted optimum that greedy misses', (_, goal, optimum) => {
  const engine = engineAfter({ objective, ...goal, epsilon: 0.1, effort: 0.2 }, plantedCover(150));
  expect(engine.solution()).not.toMatchObject(optimum);
  expect(engine.finish()).toMatchObject(optimum);
});

test('the search finds the whole cut of a bipartite graph, where greedy falls short', () => {
  const random = createRandom(5);
  const neighbours = Array.from({ length: 200 }, () => new Set());
  for (let edge = 0; edge < 330; edge++) {
    const [left, right] = [2 * randomBelow(random, 100), 2 * randomBelow(random, 100) + 1];
    neighbours[left].add(`${right}`);
    neighbours[right].add(`${left}`);
  }
  const elements = neighbours.map((edges, id) => ({ id: `${id}`, weight: 1, payload: [...edges] }));
  const target = neighbours.reduce((sum, edges) => sum + edges.size, 0) / 2;
  const engine = engineAfter({ objective: cut(), target, effort: 0.2 }, shuffled(elements, random));
  expect(engine.solution().status).toBe('approximate');
  expect(engine.finish().status).toBe('met');
});

test('where good elements abound, the reserve keeps more of them than the paper’s sets hold', () => {
  const problem = { objective, target: 180 };
  const engine = engineAfter(problem, plantedCover(3000));
  const { storedElements, elements } = engine.solution();
  const inGuesses = engine.guesses().flatMap(({ from }) => engine.setsAt(from).flat());
  const rest = engine.save();
  expect(storedElements).toBeGreaterThan(1.2 * new Set([...inGuesses, ...elements, ...rest.bicriteria]).size);
});

test('slices of search improve on greedy, come to an end, and start again after a new element', () => {
  const engine = engineAfter({ objective, target: 162, epsilon: 0.1, effort: 0.1 }, plantedCover(150));
  let improvements = 0;
  while (engine.canImprove) if (engine.improve()) improvements++;
  expect(improvements).toBeGreaterThan(0);
  expect(engine.solution().weight).toBe(27);
  expect(engine.offer({ id: 'late', weight: 0, items: ['new'] })).toBe(true);
  expect(engine.canImprove).toBe(true);
});

test.each([
  ['a target', { target: 162 }, { weight: 26 }],
  ['a budget', { budget: 27 }, { value: 168 }],
])('with %s, a good new element joins a searched answer at the next refresh', (_, goal, better) => {
  const engine = engineAfter({ objective, ...goal, epsilon: 0.1, effort: 0.2 }, plantedCover(150));
  engine.finish();
  engine.offer({ id: 'late', weight: 1, items: Array.from({ length: 12 }, (_, item) => `new${item}`) });
  expect(engine.solution()).toMatchObject({ ...better, elements: expect.arrayContaining(['late']) });
});

test.each(KINDS)('$name: a small pool gets the best of its subsets', (kind) => {
  fc.assert(
    fc.property(solvedInstances(kind), fc.boolean(), ({ elements, epsilon, target, optimum }, isBudget) => {
      const goal = isBudget && optimum > 0 ? { budget: optimum * 0.7 } : { target };
      const engine = engineAfter({ objective: kind.objective, epsilon, ...goal }, elements);
      engine.refresh();
      const subsets = allSubsets(
        elements.filter(({ id }) => engine.has(id)),
        kind.f,
      );
      const { value, weight, status } = engine.finish();
      if (goal.budget) expect(value).toBeCloseTo(mostValue(subsets, goal.budget), 9);
      else if (status === 'met') expect(weight).toBeCloseTo(leastWeight(subsets, target), 9);
      else expect(mostValue(subsets)).toBeLessThan(target);
    }),
    { ...RUNS, numRuns: 60 },
  );
});
