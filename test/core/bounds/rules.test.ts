import { expect, test } from 'vitest';
import { createRandom, randomBelow } from '../../../src/core/search/random.js';
import { coverage, Engine } from '../../../src/index.js';
import { KINDS, ruledProblem, ruledRecord, truthOf } from '../rules/instances.js';
import { hiddenByALimit, WEIGHTS } from './instances.js';

const RUNS = 4 * Number(process.env.FUZZ_SCALE ?? 1);

/** A proof by passes, and then changes with no review between them. Returns how near each bound was, from 0 to 1. */
async function followChanges(kind, seed) {
  const random = createRandom(seed, KINDS.indexOf(kind));
  const weightOf = Object.values(WEIGHTS)[seed % 3];
  const table = new Map();
  const put = (id, weight) => table.set(id, { ...ruledRecord(kind, id, random), weight }).get(id);
  for (let index = 0; index < 7; index++) put(`e${index}`, weightOf(random));
  put('free', 0);
  const problem = { ...ruledProblem(kind, [...table.values()], random), prove: true, effort: 0, epsilon: 0.9 };
  const demand = kind.wish ? Array.from({ length: 6 }, (_, at) => kind.wish(`i${at}`, random)) : [];
  let engine = new Engine(problem);
  const nearness = [];
  function check() {
    const { lowerBound, upperBound, notes } = engine.solution();
    expect(notes.join()).not.toContain('beats');
    if ((lowerBound ?? upperBound) === null) return;
    const optimum = Math.abs(truthOf(kind, problem, [...table.values()], demand).leastCost());
    const [low, high] = problem.budget ? [optimum, upperBound] : [lowerBound, optimum];
    if (optimum === Infinity) return;
    expect(low, `${kind.name}, seed ${seed}`).toBeLessThanOrEqual(high * (1 + 1e-12));
    nearness.push(high === 0 ? 1 : low / high);
  }

  demand.forEach((record) => engine.addDemand(record));
  table.forEach((record) => engine.offer(record));
  // As after a restart from a changelog, which does not say that nothing was left out.
  engine = Engine.restore(problem, { ...engine.save(), proof: undefined });
  await engine.review((offer) => table.forEach((record) => offer(record)));
  check();
  const changes = [
    () => engine.offer(put('late', weightOf(random) / 3)),
    () => engine.replace(put('e4', weightOf(random) / 2)),
    () => table.delete('e0') && engine.withdraw('e0'),
    () => table.delete('e5') && engine.withdraw('e5'),
    () => (engine = Engine.restore(problem, JSON.parse(JSON.stringify(engine.save())))),
  ];
  while (changes.length > 2) {
    changes.splice(randomBelow(random, changes.length), 1)[0]();
    check();
  }
  return nearness;
}

test('for every objective, the bound holds under rules through every change, and says something', async () => {
  const nearness = [];
  for (const kind of KINDS) for (let seed = 0; seed < RUNS; seed++) nearness.push(...(await followChanges(kind, seed)));
  expect(nearness.length).toBeGreaterThan(KINDS.length * RUNS);
  expect(nearness.sort((a, b) => a - b)[nearness.length >> 1]).toBeGreaterThan(0.7);
});

test('a review fetches what a limit calls for, though no bound was asked for', async () => {
  const records = hiddenByALimit();
  const engine = new Engine({ objective: coverage(), target: 8, atMost: { owner: 1 } });
  records.forEach((record) => engine.offer(record));
  expect(engine.solution().status).toBe('short');
  expect(engine.has('rare')).toBe(false);
  await engine.review((offer) => records.forEach((record) => offer(record)));
  expect(engine.solution()).toMatchObject({ status: 'met', weight: 51 });
});
