import { expect, test } from 'vitest';
import { PricePass } from '../../../src/core/bounds/price-pass.js';
import { runToEnd } from '../../../src/core/search/steps.js';
import { coverage, defineObjective, diverseCoverage, Engine } from '../../../src/index.js';
import { elementOf, plantedRecords } from './instances.js';

const objective = coverage();
const problem = { objective, target: 60, prove: true, effort: 0.02, epsilon: 0.9 };
const throughJson = (value) => JSON.parse(JSON.stringify(value));

const records = plantedRecords();
const readAll = (offer) => records.forEach((record) => offer(record));

function afterOnePass(options = {}) {
  const engine = new Engine({ ...problem, ...options });
  readAll((record) => engine.offer(record));
  return engine;
}

async function reviewed(options) {
  const engine = afterOnePass(options);
  await engine.review(readAll);
  return engine;
}

test('reviews bring in what one pass turned down, and prove the optimum from a small store', async () => {
  const plain = (await reviewed({ prove: false })).finish();
  expect(plain).toMatchObject({ lowerBound: null, gap: null, notes: [] });
  expect(plain.weight).toBeGreaterThan(108);

  const proved = (await reviewed()).finish();
  expect(proved).toMatchObject({ weight: 108, lowerBound: 108, gap: 0, settled: true });
  expect(proved.storedElements).toBeLessThan(records.length / 2);
});

test('bargains stay stored through a restore, and through a new epoch', async () => {
  const saved = throughJson((await reviewed()).save());
  expect(saved.elements.filter(({ places }) => places.length === 0).length).toBeGreaterThan(12);
  for (const state of [saved, { ...saved, proof: undefined }]) {
    const engine = Engine.restore(problem, state);
    runToEnd(engine.rebuildSteps({ force: true }));
    expect(engine.finish()).toMatchObject({ weight: 108, lowerBound: state.proof ? 108 : null });
  }
});

test('a revision drops the bound, which was for other lists', async () => {
  const engine = await reviewed({ excluded: ['e800'] });
  expect(Engine.restore({ ...problem, revision: 1 }, engine.save()).solution().lowerBound).toBeNull();
  engine.revise({ ...problem, revision: 1 });
  expect(engine.finish().lowerBound).toBeNull();
});

test('at the limit on stored elements, bargains give way and the guarantee stands', async () => {
  const maxStoredElements = afterOnePass().save().elements.length + 150;
  const engine = await reviewed({ maxStoredElements, target: 60 });
  for (let index = 0; index < 160; index++) engine.offer({ id: `new${index}`, weight: 0, items: [`new${index}`] });
  expect(engine.solution()).toMatchObject({ limited: false, weight: 0 });
});

test('a round in parts, with prices and tallies as JSON, proves what one pass does', () => {
  const [whole, parted] = [1, 3].map((partitions) => {
    const engine = afterOnePass();
    while (!engine.proof.isStalled) {
      const prices = throughJson(runToEnd(engine.proof.priceSteps()));
      const passes = Array.from({ length: partitions }, () => new PricePass(engine.problem, prices));
      records.forEach((record, index) => passes[index % partitions].count(elementOf(objective, record)));
      for (const pass of passes) for (const bargain of pass.bargains()) engine.proof.storeBargain(bargain);
      const tallies = passes.map((pass) => throughJson(pass.close()));
      expect(JSON.stringify(tallies[0]).length).toBeLessThan(20_000);
      expect(engine.proof.accept(prices.version - 1, tallies)).toBe(false);
      expect(engine.proof.accept(prices.version, tallies)).toBe(true);
    }
    return engine.finish();
  });
  expect(parted).toMatchObject({ weight: whole.weight, lowerBound: 108 });
});

test('an element that arrives during a round counts, though the pass did not see it', () => {
  const engine = afterOnePass();
  const pass = new PricePass(engine.problem, runToEnd(engine.proof.priceSteps()));
  readAll((record) => pass.count(elementOf(objective, record)));
  const late = elementOf(objective, {
    id: 'late',
    weight: 1,
    items: Array.from({ length: 60 }, (_, item) => `i${item}`),
  });
  expect(pass.affectsBound(late)).toBe(true);
  expect(pass.affectsBound({ ...late, weight: 1000 })).toBe(false);
  expect(pass.affectsBound({ ...late, weight: 1000.5 })).toBe(true);
  engine.offerElement(late);
  engine.proof.conclude(pass);
  expect(engine.solution()).toMatchObject({ weight: 1, lowerBound: 1 });
});

test('an element that is withdrawn during a pass does not come back as a bargain', async () => {
  const engine = afterOnePass();
  let current = records;
  await engine.review((offer) => {
    current.forEach((record) => offer(record));
    current = records.slice(0, 800);
    for (const { id } of records.slice(800)) engine.withdraw(id);
    expect(records.slice(800).some(({ id }) => engine.has(id))).toBe(false);
  });
  expect(records.slice(800).some(({ id }) => engine.has(id))).toBe(false);
});

test('a pass that fails leaves no bound, since it may have shown new elements', async () => {
  const engine = await reviewed();
  await expect(engine.review(() => Promise.reject(new Error('gone')))).rejects.toThrow('gone');
  expect(engine.solution().lowerBound).toBeNull();
});

test('an engine that has stored everything has a bound unasked, until it is offered more', () => {
  const engine = new Engine({ objective, target: 3 });
  for (const [id, weight] of Object.entries({ a: 2, b: 3, c: 2 })) engine.offer({ id, weight, items: [id] });
  expect(engine.solution().lowerBound).toBeNull();
  expect(engine.finish()).toMatchObject({ lowerBound: 7, gap: 0 });
  expect(engine.offer({ id: 'costly', weight: 1e6, items: ['a'] })).toBe(false);
  expect(engine.finish().lowerBound).toBeNull();
});

test.each([
  ['can go below zero', { objective: diverseCoverage(), target: 20 }],
  ['until the target is met', { target: 61 }],
])('the bound is null, with the note “%s”', async (note, options) => {
  const engine = new Engine({ ...problem, ...options });
  await engine.review((offer) => records.slice(0, 50).forEach((record) => offer(record)));
  const { lowerBound, gap, notes } = engine.finish();
  expect({ lowerBound, gap }).toEqual({ lowerBound: null, gap: null });
  expect(notes.at(-1)).toMatch(new RegExp(`There is no bound.*${note}`));
});

test('an objective that is not submodular gets no bound that its answer refutes', () => {
  const square = defineObjective({ name: 'square', field: 'x', monotone: false, value: (set) => set.length ** 2 });
  const engine = new Engine({ objective: square, budget: 3 });
  for (const id of 'abc') engine.offer({ id, x: 1 });
  expect(engine.finish()).toMatchObject({
    value: 9,
    upperBound: null,
    notes: [expect.stringContaining('not submodular')],
  });
});

test.each([
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
])('an input that was all stored has a bound, also once some is dropped: order %d, %d, %d', (...order) => {
  const sites = [
    { id: 'big', weight: 9, items: [1, 2, 3, 4] },
    { id: 'left', weight: 2.5, items: [1, 2] },
    { id: 'right', weight: 3, items: [3, 4] },
  ];
  const engine = new Engine({ objective, target: 4, prove: true });
  for (const index of order) engine.offer(sites[index]);
  const pass = engine.proof.wantsPass && new PricePass(engine.problem, runToEnd(engine.proof.priceSteps())!);
  if (pass) for (const site of sites) pass.count(elementOf(objective, site));
  if (pass) engine.proof.conclude(pass);
  expect(engine.finish().lowerBound).toBeCloseTo(5.5, 2);
});
