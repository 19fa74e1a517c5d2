import { describe, expect, test } from 'vitest';
import { createRandom, randomBelow } from '../../../src/core/search/random.js';
import { Engine } from '../../../src/index.js';
import { checkBound, OBJECTIVES, recordOf, scoresOf, WEIGHTS } from './instances.js';

const RUNS = 9;
const SIZE = 7;
const throughJson = (value) => JSON.parse(JSON.stringify(value));

function randomProblem(kind, goal, records, random) {
  const lists = { pinned: random() < 0.3 ? ['e1', 'late1'] : undefined, excluded: random() < 0.3 ? ['e2'] : undefined };
  const problem = { objective: kind.objective, prove: true, effort: 0, epsilon: 0.9, ...lists };
  const share = [0.3, 0.6, 0.85, 1][randomBelow(random, 4)];
  if (goal === 'budget') {
    const pins = lists.pinned ? records[1].weight : 0;
    return { ...problem, budget: pins + 0.01 + (share / 2) * records.reduce((sum, { weight }) => sum + weight, 0) };
  }
  if (kind.objective.shares && random() < 0.5) return { ...problem, target: `${100 * share}%` };
  return { ...problem, target: share * Math.max(0.01, ...scoresOf(problem, records).map(({ value }) => value)) };
}

/** A proof, and then changes with no review between them. Returns how near the first bound was. */
async function followChanges(kind, goal, seed) {
  const random = createRandom(seed, kind.name.length);
  const weightOf = Object.values(WEIGHTS)[seed % 3];
  const table = new Map();
  const put = (id, weight) => table.set(id, recordOf(kind, id, weight, random)).get(id);
  for (let index = 0; index < SIZE; index++) put(`e${index}`, weightOf(random));
  const problem = randomProblem(kind, goal, [...table.values()], random);
  let engine = new Engine(problem);
  const check = (solution = engine.solution()) => checkBound(problem, table.values(), solution);
  const review = () => engine.review((offer) => table.forEach((record) => offer(record)));

  table.forEach((record) => engine.offer(record));
  // As after a restart from a changelog, which does not say that nothing was left out.
  if (random() < 0.7) engine = Engine.restore(problem, { ...engine.save(), proof: undefined });
  await review();
  const solution = engine.finish();
  const nearness = check(solution);
  expect(nearness === undefined).toBe(solution.status !== 'met');

  const changes = [
    () => engine.offer(put('late0', weightOf(random) / 3)),
    () => engine.offer(put('late1', 0)),
    () => engine.replace(put('e3', weightOf(random) / 2)),
    () => table.delete('e0') && engine.withdraw('e0'),
    () => table.delete('e1') && engine.withdraw('e1'),
    () => (engine = Engine.restore(problem, throughJson(engine.save()))),
    () => put('e4', weightOf(random) / 4) && review(),
  ];
  while (changes.length > 2) {
    await changes.splice(randomBelow(random, changes.length), 1)[0]();
    check();
  }
  return nearness;
}

describe.each(OBJECTIVES)('$name', (kind) => {
  test.each(['target', 'budget'])(
    'with a %s, the bound holds through every change, and says something',
    async (goal) => {
      const nearness = [];
      for (let seed = 0; seed < RUNS; seed++) nearness.push((await followChanges(kind, goal, seed)) ?? 0);
      expect(nearness.sort((a, b) => a - b)[RUNS >> 1]).toBeGreaterThan(0.6);
    },
  );
});
