// Epochs that need no review. For other seeds: HEIRS_SEEDS=500 npx vitest run --project unit heirs --testTimeout 0
import { describe, expect, it } from 'vitest';
import { Engine } from '../../../src/core/engine.js';
import { createRandom, randomBelow } from '../../../src/core/search/random.js';
import { coverage } from '../../../src/objectives/coverage.js';
import { pick } from '../../service/simulation/workload.js';
import { premisesFault } from '../../support/premises.js';
import { elementOf, OBJECTIVES, recordOf, scoresOf } from '../bounds/instances.js';

const SEEDS = Number(process.env.HEIRS_SEEDS ?? 3);
const AS_IN_THE_SERVICE = { autoRefresh: false, isScreened: true };

function rebuild(engine: Engine) {
  engine.beginReview();
  return engine.solution();
}

function checkGuarantee(problem, records, { target, budget, status, bicriteria }) {
  const { epsilon } = problem;
  const factor = Math.ceil(2 / epsilon) * (2 / epsilon) + 1;
  const scores = scoresOf(problem, records);
  if (target === null) {
    const optimum = Math.max(...scores.filter(({ weight }) => weight <= budget).map(({ value }) => value));
    if (optimum > 0 && !problem.pinned) expect(bicriteria.value).toBeGreaterThanOrEqual((1 - epsilon) * optimum - 1e-9);
    return;
  }
  const optimum = Math.min(...scores.filter(({ value }) => value >= target).map(({ weight }) => weight));
  if (optimum === Infinity) return;
  expect(status).toBe('met');
  expect(bicriteria.weight).toBeLessThanOrEqual((1 + epsilon) * factor * optimum + 1e-9);
}

/** Returns how many of its epochs were settled with no review. */
function runHistory(kind, seed: number): number {
  const random = createRandom(seed);
  const { objective } = kind;
  const fresh = (id: string) => recordOf(kind, id, 4 ** (4 * random()), random);
  const table = new Map(Array.from({ length: 7 }, (_, at) => [`e${at}`, fresh(`e${at}`)]));
  const current = () => [...table.values()].map((record) => elementOf(objective, record));
  const goals = [{ target: (0.2 + 0.7 * random()) * objective.value(current()) || 1 }, { budget: 60 }];
  const goal = pick(random, objective.shares ? [...goals, { target: '70%' }] : goals);
  const lists = pick(random, [{}, {}, { pinned: ['e0'], excluded: ['e1'] }]);
  const problem = { objective, ...goal, ...(!goal.budget && lists), epsilon: pick(random, [0.5, 0.9]), effort: 0 };
  let engine = new Engine(problem, AS_IN_THE_SERVICE);
  const review = () => {
    while (engine.needsReview) {
      const epoch = engine.beginReview();
      for (const record of table.values()) engine.offer(record);
      engine.endReview(epoch);
    }
  };
  const updates = [
    (record) => ({ ...record, weight: record.weight * pick(random, [0.9, 0.5, 0.01]) }),
    (record) => ({ ...record, items: Array.isArray(record.items) ? [...record.items, 'i0', 'i1'] : record.items }),
    (record) => ({ ...fresh(record.id), weight: record.weight }),
    (record) => fresh(record.id),
  ];
  for (const record of table.values()) engine.offer(record);

  let inherited = 0;
  for (let round = 0; round < 10; round++) {
    review();
    const { epoch } = engine;
    for (let left = 1 + randomBelow(random, 3); left > 0; left--) {
      const id = `e${randomBelow(random, 8)}`;
      if (random() < 0.1 && table.delete(id)) engine.withdraw(id);
      else engine.replace(table.set(id, table.has(id) ? pick(random, updates)(table.get(id)) : fresh(id)).get(id)!);
    }
    const solution = rebuild(engine);
    if (!solution.settled) continue;
    if (engine.epoch > epoch) inherited++;
    expect(premisesFault(engine, current()), `seed ${seed}, round ${round}`).toBeUndefined();
    checkGuarantee(problem, table.values(), solution);
    const restored = Engine.restore(problem, engine.save(), AS_IN_THE_SERVICE);
    expect(restored.guesses()).toEqual(engine.guesses());
    if (random() < 0.3) engine = restored;
  }
  return inherited;
}

it.each(OBJECTIVES.filter(({ objective }) => objective.monotone))(
  '$name keeps the guarantee with no review',
  (kind) => {
    let inherited = 0;
    for (let seed = 1; seed <= SEEDS; seed++) inherited += runHistory(kind, seed);
    expect(inherited).toBeGreaterThan(0);
  },
);

describe('after a change to a chosen element', () => {
  const site = (id: string, weight: number, items: string) => ({ id, weight, items: [...items] });
  function solved(settings = {}) {
    const engine = new Engine({ objective: coverage(), target: 3, effort: 0, ...settings }, AS_IN_THE_SERVICE);
    for (const record of [site('a', 4, 'xy'), site('b', 4, 'z')]) engine.offer(record);
    engine.refresh();
    expect(engine.offer(site('far', 900, 'xyz'))).toBe(false);
    return engine;
  }

  it.each([
    ['cheaper', site('a', 1, 'xy'), true],
    ['wider', site('a', 4, 'xyz'), true],
    ['in another order', site('a', 4, 'yx'), true],
    ['dearer', site('a', 4.01, 'xyz'), false],
    ['cheaper and narrower', site('a', 1, 'xz'), false],
  ])('that is now %s', (_, record, settled) => {
    const engine = solved();
    engine.replace(record);
    expect(rebuild(engine).settled).toBe(settled);
  });

  it('a review that is due stays due', () => {
    const engine = solved();
    engine.replace(site('b', 5000, 'z'));
    rebuild(engine);
    engine.replace(site('a', 1, 'xy'));
    expect(rebuild(engine).settled).toBe(false);
  });

  it('a changed demand still needs its review', () => {
    const engine = solved({ objective: coverage({ needs: { x: 1, y: 1, z: 1, w: 1 } }) });
    engine.replace(site('a', 1, 'xy'));
    engine.removeDemand('w');
    expect(rebuild(engine).settled).toBe(false);
  });
});
