import { describe, expect, test } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { coverage, Engine } from '../../src/index.js';
import { allSubsets, leastWeight, weightOf } from '../support/instances.js';
import { needsOf } from './formulas.js';
import { refusal } from './refusal.js';

function solve(options, records, problem = {}) {
  const engine = new Engine({ objective: coverage(options), target: '100%', ...problem });
  for (const record of records) engine.offer(record);
  return engine.finish();
}

/** Kits of a few parts each, and an order for about a third of all that they hold. */
function orderOf(seed, { kits, parts, unit = 1 }) {
  const random = createRandom(seed);
  const entry = () => [`p${randomBelow(random, parts)}`, unit * (1 + randomBelow(random, 4))];
  const records = Array.from({ length: kits }, (_, id) => ({
    id: `k${id}`,
    weight: 1 + randomBelow(random, 9),
    items: Object.fromEntries(Array.from({ length: 3 }, entry)),
  }));
  const needs = new Map();
  for (const [part, amount] of records.flatMap(({ items }) => Object.entries(items))) {
    needs.set(part, (needs.get(part) ?? 0) + (needs.has(part) && random() < 0.7 ? 0 : amount));
  }
  return { records, needs, f: (set) => needsOf(set, (part) => needs.get(part)) };
}

function greedyWeight(records, needs) {
  const lacks = new Map(needs);
  const density = ({ items, weight }) =>
    Object.entries(items).reduce((sum, [part, amount]) => sum + Math.min(amount, lacks.get(part)), 0) / weight;
  const [left, chosen] = [[...records], []];
  while ([...lacks.values()].some(Boolean)) {
    const best = left.sort((a, b) => density(a) - density(b)).pop();
    for (const [part, amount] of Object.entries(best.items)) lacks.set(part, Math.max(0, lacks.get(part) - amount));
    chosen.push(best);
  }
  return weightOf(chosen);
}

describe('an order', () => {
  test.each([
    ['in whole amounts', 1, 100, []],
    ['in tenths', 0.1, 100, []],
    ['in part', 1, 70, []],
    ['with a pin', 1, 100, ['k3']],
  ])('is filled %s at the weight that brute force finds', (_, unit, share, pinned) => {
    for (let seed = 1; seed <= 6; seed++) {
      const { records, needs, f } = orderOf(seed, { kits: 9, parts: 4, unit });
      const pins = records.filter(({ id }) => pinned.includes(id));
      const subsets = allSubsets(
        records.filter((record) => !pins.includes(record)),
        (set) => f([...pins, ...set]),
      );
      const { status, weight, target, elements } = solve({ needs }, records, {
        target: `${share}%`,
        pinned,
        epsilon: 0.1,
      });
      expect(target).toBeCloseTo((f(records) * share) / 100, 9);
      expect(f(records.filter(({ id }) => elements.includes(id)))).toBeGreaterThan(target - 1e-9);
      expect([status, weight]).toEqual(['met', weightOf(pins) + leastWeight(subsets, target - 1e-9)]);
    }
  });

  test('of many parts costs less than a plain greedy pays', () => {
    const { records, needs } = orderOf(7, { kits: 200, parts: 40 });
    expect(solve({ needs }, records, { effort: 0.05 }).weight).toBeLessThan(0.95 * greedyWeight(records, needs));
  });
});

describe('a need that cannot be met', () => {
  const shops = [
    { id: 'a', items: ['tea', 'rice', 'salt', 'figs', 'jam'] },
    { id: 'b', items: ['tea', 'rice', 'salt', 'figs'] },
  ];

  test.each([
    [{ need: 2 }, 10, '"jam" (1 of 2)'],
    [{ needs: { tea: 2, rice: 3, oil: 0.5 } }, 5.5, '"rice" (2 of 3), "oil" (0 of 0.5)'],
    [{ needs: ['tea', 'rice', 'salt', 'oil'] }, 4, '"oil" (0 of 1)'],
  ])('counts towards the whole, and is named: %j', (options, target, named) => {
    const solution = solve(options, shops);
    expect(solution).toMatchObject({ target: expect.closeTo(target, 9), notes: [`Needs not met: ${named}.`] });
    expect(solution.status).not.toBe('met');
  });
});

test('only a problem that is plain weighted coverage has an incidence', () => {
  const pool = [{ id: 'a', weight: 1, payload: ['x', 'y', 'z'] }];
  const wanted = coverage({ needs: ['z', 'x'], values: { z: 5 } });
  expect([...wanted.incidence(pool).values]).toEqual([1, 5]);
  expect(coverage({ need: 2 }).incidence).toBeUndefined();
  const { amounts, needs } = coverage({ needs: { x: 0.5, z: 3 } }).demands(pool);
  expect([[...amounts], [...needs]]).toEqual([
    [0.5, 1],
    [0.5, 3],
  ]);
});

test('a need of 1 leaves the fingerprint as it is, and any other changes it', () => {
  const print = (options) => JSON.stringify(new Engine({ objective: coverage(options), target: 1 }).save().fingerprint);
  expect(print({ need: 1 })).toBe(print({}));
  expect(print({ needs: { a: 1, b: 2 } })).toBe(print({ needs: { b: 2, c: 0, a: 1 } }));
  const others = [
    {},
    { need: 2 },
    { need: 3 },
    { needs: ['a'] },
    { needs: ['b'] },
    { needs: { a: 2 } },
    { values: { a: 2 } },
  ];
  expect(new Set(others.map(print)).size).toBe(others.length);
});

test.each([
  [{}, { a: 2 }, /invalid-payload: .*--need/],
  [{ need: 1 }, { a: 0.5 }, /less than one/],
  [{ needs: ['b'] }, { a: 0.5, b: 4 }, /accepted/],
  [{ need: 2 }, { a: -1 }, /items\["a"\] must be a finite number ≥ 0/],
  [{ need: 2 }, { a: 'two' }, /items\["a"\] must be/],
  [{ need: 2 }, 'a', /must be a list or a map/],
])('with %j, the payload %j gives %s', (options, raw, outcome) =>
  expect(refusal(coverage(options), raw)).toMatch(outcome),
);

test.each([
  [{ need: 0 }, /need must be a number/],
  [{ need: 2, needs: ['a'] }, /either need or needs/],
  [{ needs: { a: -1 } }, /need of item "a"/],
  [{ needs: { a: 0 } }, /asks for nothing/],
  [{ needs: 'order.csv' }, /must be a Map or an object/],
])('refuses the options %j', (options, message) => expect(() => coverage(options)).toThrow(message));
