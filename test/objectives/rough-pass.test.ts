import { describe, expect, test, vi } from 'vitest';
import { Engine } from '../../src/core/engine.js';
import { createRandom } from '../../src/core/search/random.js';
import { facilityLocation } from '../../src/objectives/facility-location.js';
import { Ceilings } from '../../src/objectives/facility-location/ceilings.js';
import { LENGTH, RoughRows, round } from '../../src/objectives/vectors/rough-rows.js';
import { createRoutines } from '../../src/objectives/vectors/simd.js';
import { dot } from './formulas.js';

/** Points around a few centres. */
function pointsOf(count, width, { seed = 1, scale = 1, shift = 0 } = {}) {
  const [forCentres, random] = [createRandom(99), createRandom(seed)];
  const centres = Array.from({ length: 9 }, () => Array.from({ length: width }, () => forCentres() - 0.5));
  return Array.from({ length: count }, () =>
    centres[Math.floor(random() * 9)].map((entry) => shift + scale * (entry + 0.6 * (random() - 0.5))),
  );
}

const elementOf = (payload) => ({ id: 'x', weight: 1, payload });

function gainsOf(sets, numbers) {
  const gains = new Float64Array(Math.max(...numbers) + 1);
  sets.gains(Int32Array.from(numbers), numbers.length, gains);
  return numbers.map((number) => gains[number]);
}

test.each([1, 7, 32])('a block of %d vectors gives the products that each gives alone', (count) => {
  const rows = new RoughRows(createRoutines(), Float64Array.from(pointsOf(37, 21).flat()), 21);
  const vectors = pointsOf(count, 21, { seed: 2 });
  const lengths = vectors.map((vector) => Math.hypot(...vector));
  vectors.forEach((vector, slot) => round(vector, lengths[slot], rows.blocks.vectorAt(slot)));
  rows.blocks.multiply(0, count);
  const alone = vectors.flatMap((vector, at) => (rows.multiply(vector, lengths[at]), [...rows.products]));
  expect(vectors.flatMap((_, slot) => [...rows.blocks.productsAt(slot)])).toEqual(alone);
});

test('a rough product is within its error, and nearly reaches it when every entry rounds the same way', () => {
  const width = 529;
  const vector = new Array(width).fill(1390.499);
  // The second row is the longest, and leaves the scale at 1.
  const exact = new Float64Array(2 * width);
  exact.set([...vector, LENGTH]);
  const rows = new RoughRows(createRoutines(), exact, width);
  rows.multiply(vector, LENGTH);
  const share = Math.abs(rows.products[0] - dot(vector, vector)) / rows.error;
  expect(share).toBeLessThan(1);
  expect(share).toBeGreaterThan(0.99);
});

describe.each([
  ['cosine', 1, {}],
  ['cosine', 37, { scale: 1e-60 }],
  ['dot', 2, { scale: 1e90 }],
  ['dot', 64, { scale: 1e-40 }],
  ['rbf', 3, { shift: 1e6 }],
  ['rbf', 50, { scale: 1e-30 }],
  ['cosine', 5, { worth: 3000 }],
  ['dot', 7, { worth: 0.003 }],
  ['rbf', 4, { worth: 5 }],
])('%s in %d dimensions, %o', (similarity, width, options) => {
  const references = pointsOf(45, width, options);
  const values = options.worth && references.map((_, at) => options.worth * [1, 0, 0.37, 1e-6, 0.9][at % 5]);
  // A step is a share of the power of two above the largest value.
  const top = options.worth ? 2 * options.worth : 1;
  const objective = facilityLocation({ references, similarity, values });

  test('rough gains are never too low, and close, while two families share the memory', () => {
    // 2,048 and 4,096 want the seat of set 0.
    const numbers = [0, 1, 2048, 5, 4096, 7];
    const families = [objective.createSets(), objective.createSets()];
    let told = 0;
    for (const [index, vector] of [
      ...references.slice(0, 20),
      ...pointsOf(100, width, { ...options, seed: 2 }),
    ].entries()) {
      const sets = families[index % 2];
      const rough = [sets.loadRoughly(elementOf(vector))];
      if (!Number.isNaN(rough[0])) rough.push(...gainsOf(sets, numbers));
      const exact = [sets.load(elementOf(vector)), ...gainsOf(sets, numbers)];
      if (index % 3 === 0) sets.add(numbers[index % 5]);
      if (rough.length === 1) continue;
      told++;
      const largest = Math.max(...references.map((point) => (similarity === 'dot' ? dot(point, point) : 1)));
      for (const [at, gain] of exact.entries()) {
        expect(rough[at]).toBeGreaterThanOrEqual(gain);
        expect(rough[at]).toBeLessThan(gain + 0.003 * top * largest * references.length);
      }
    }
    expect(told).toBeGreaterThan(100);
  });

  test('no gain that reaches its least is hidden, while runs of sets grow, are emptied and are copied', () => {
    const random = createRandom(5);
    const below = (count) => Math.floor(random() * count);
    const vectors = pointsOf(60, width, { ...options, seed: 6 });
    const sets = objective.createSets();
    const numbers = Array.from({ length: 12 }, (_, number) => number);
    const seen = { reached: 0, hidden: 0 };
    for (let step = 0; step < 600; step++) {
      const element = elementOf(vectors[below(60)]);
      sets.load(element);
      const exact = gainsOf(sets, numbers);
      // Three runs of four sets, each asking for about its own best gain.
      const asked = [0, 4, 8].map((first) => Math.max(...exact.slice(first, first + 4)) * (0.5 + 2 * random()));
      const least = Float64Array.from(numbers, (number) => asked[number >> 2]);
      const gains = new Float64Array(12);
      sets.gainsReaching(Int32Array.from(numbers), 12, gains, least);
      for (const number of numbers) {
        const reaches = exact[number] >= least[number];
        expect(gains[number]).toBeOneOf(reaches ? [exact[number]] : [exact[number], 0]);
        if (exact[number] > 0) seen[gains[number] > 0 ? 'reached' : 'hidden']++;
      }
      const [set, other, action] = [below(12), below(12), random()];
      if (action < 0.1) sets.clear([set]);
      if (action < 0.05) sets.copySets(other, set, 1);
      if (action > 0.4) sets.add(set);
    }
    expect(Math.min(seen.reached, seen.hidden)).toBeGreaterThan(50);
  });

  test("a selection's bounds are never too low, close, and the same to the last bit without SIMD", () => {
    vi.spyOn(Ceilings, 'create').mockReturnValueOnce(undefined);
    const withoutSimd = facilityLocation({ references, similarity, values });
    vi.restoreAllMocks();
    const opposites = references.slice(0, 5).map((point) => point.map((entry) => -entry));
    const pool = [...references, ...opposites, ...pointsOf(100, width, { ...options, seed: 7 })].map(elementOf);
    const [quick, plain] = [objective, withoutSimd].map((one) => one.createSelection(pool));
    // A family in between takes the seats.
    const sets = objective.createSets();
    sets.load(pool[0]);
    sets.add(0);
    const [random, members] = [createRandom(8), new Set()];
    for (let step = 0; step < 20; step++) {
      const roughBefore = [sets.loadRoughly(pool[1]), ...gainsOf(sets, [0])];
      for (const index of step % 2 ? pool.keys() : [...pool.keys()].reverse()) {
        if (members.has(index)) continue;
        const [bound, gain] = [quick.gainAtMost(index), quick.gain(index)];
        expect(bound).toBe(plain.gainAtMost(index));
        expect(bound).toBeGreaterThanOrEqual(gain);
        expect(bound).toBeLessThanOrEqual(gain + 0.0002 * top * references.length);
      }
      expect([sets.loadRoughly(pool[1]), ...gainsOf(sets, [0])]).toEqual(roughBefore);
      const index = Math.floor(random() * 12) * 12;
      const move = members.delete(index) ? 'remove' : members.add(index) && 'add';
      for (const selection of [quick, plain]) selection[move](index);
    }
  });

  test.each([
    ['a budget', () => ({ budget: 6 })],
    ['a target', (most) => ({ target: 0.9 * most })],
    ['a pin and many sets', () => ({ budget: 9, pinned: ['3'], epsilon: 0.08 })],
  ])('with %s, an engine stores what it would with exact gains alone', (_, goalFor) => {
    const random = createRandom(3);
    const vectors = pointsOf(250, width, { ...options, seed: 4 });
    vectors[100] = vectors[100].map(() => 0);
    vectors[150] = vectors[150].map((entry) => 50 * entry);
    const records = vectors.map((vector, id) => ({ id, weight: Math.floor(random() * 40) / 10, vector }));
    const createSets = () =>
      Object.assign(objective.createSets(), { loadRoughly: undefined, gainsReaching: undefined });
    const goal = goalFor(objective.value(vectors.slice(0, 90).map(elementOf)));
    const [quick, plain] = [objective, { ...objective, createSets }].map((objective) => {
      const engine = new Engine({ objective, ...goal, effort: 0 });
      const verdicts = records.map(({ id, weight, vector }) => [
        engine.mayStore({ id: String(id), weight, payload: vector }),
        engine.offer({ id, weight, vector }),
      ]);
      return JSON.stringify([verdicts, engine.save(), engine.guesses()]);
    });
    expect(quick).toBe(plain);
  });

  test('offerAll stores what offer does, up to a bad record', () => {
    const vectors = pointsOf(300, width, { ...options, seed: 4 });
    vectors[100] = vectors[100].map(() => 0);
    vectors[150] = vectors[150].map((entry) => 50 * entry);
    const records = vectors.map((vector, id) => ({ id, weight: id % 11, vector }));
    const [together, singly] = [0, 1].map(() => new Engine({ objective, budget: 9, effort: 0 }));
    const bad = { id: 'bad', vector: [...vectors[0], 1] };
    expect(() => together.offerAll([...records, bad, { id: 'late', weight: 0, vector: references[0] }])).toThrow(
      'length',
    );
    for (const record of records) singly.offer(record);
    expect(together.save()).toEqual(singly.save());
  });
});

test('only values other than 1 show in the settings, and wrong ones are refused', () => {
  const references = pointsOf(2, 3);
  const settingsOf = (values) => facilityLocation({ references, values }).settings;
  expect(settingsOf([1, 1])).toStrictEqual(settingsOf(undefined));
  expect(settingsOf([1, 2])).toEqual({ ...settingsOf(undefined), values: expect.stringMatching(/^digest /) });
  expect(settingsOf([1, 2])).not.toEqual(settingsOf([2, 1]));
  expect(() => settingsOf([1])).toThrow('one number for each of the 2 reference points');
  expect(() => settingsOf([1, -2])).toThrow('the value of reference point 2 must be');
});
