import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MemoryGauge } from '../../../src/core/memory/gauge.js';
import { OutOfMemoryError, ProcessWatch } from '../../../src/core/memory/watch.js';
import { coverage, Engine } from '../../../src/index.js';
import { KINDS, longInstances, pick, plainSets, RUNS, tellingExponents } from '../../support/instances.js';

const objective = coverage();

test('with a target out of reach, memory levels off, and a better element still gets in', () => {
  const engine = new Engine({ objective, target: 1e6, maxStoredElements: 200 });
  for (let index = 0; index < 3000; index++) {
    engine.offer({ id: index, items: [`only ${index}`] });
    expect(engine.stats().storedElements).toBeLessThanOrEqual(200);
  }
  expect(engine.solution()).toMatchObject({ status: 'short', limited: true, value: 200 });
  expect(engine.mayStore({ id: 'more', weight: 1, payload: ['more'] })).toBe(false);

  engine.offer({ id: 'wide', items: Array.from({ length: 50 }, (_, item) => item) });
  expect(engine.solution()).toMatchObject({ value: 249, storedElements: 200 });
});

test('weights of 1e-300 and 1e300 open a handful of guesses, and spoil nothing', () => {
  const engine = new Engine({ objective, target: 3 });
  for (const [id, weight] of [1e-300, 1e300, 1, 2].entries()) engine.offer({ id, weight, items: [id] });
  expect(engine.stats().guesses).toBeLessThan(10);
  expect(engine.finish()).toMatchObject({ status: 'met', elements: ['0', '2', '3'], limited: false });
});

test('weights at every scale stop at maxGuesses', () => {
  const engine = new Engine({ objective, target: 1e4, maxGuesses: 20 });
  for (let power = 300; power >= -300; power -= 3) engine.offer({ id: power, weight: 10 ** power, items: [power] });
  expect(engine.solution()).toMatchObject({ guesses: 20, limited: true });
});

test.each(KINDS)('under limits, $name keeps true answers, and the guesses that are left stay exact', (kind) => {
  const limits = fc.record({
    maxStoredElements: fc.integer({ min: 1, max: 15 }),
    maxGuesses: fc.integer({ min: 1, max: 12 }),
    mode: fc.constantFrom('target', 'bicriteria'),
  });
  fc.assert(
    fc.property(longInstances(kind, 40), limits, ({ elements, epsilon, target }, limit) => {
      const problem = { objective: kind.objective, target, epsilon, ...limit };
      const engine = new Engine(problem);
      for (const [index, element] of elements.entries()) {
        engine.offerElement(element);
        if (index % 9 === 0) engine.refresh();
        expect(engine.stats().storedElements).toBeLessThanOrEqual(limit.maxStoredElements);
        expect(engine.stats().guesses).toBeLessThanOrEqual(limit.maxGuesses);
      }
      const solution = engine.solution();
      expect(solution.value).toBe(kind.f(pick(elements, solution.elements)));
      expect(Engine.restore(problem, engine.save()).solution()).toEqual(solution);
      for (const exponent of tellingExponents(engine)) {
        const kappa = (1 + epsilon) ** exponent;
        expect(engine.setsAt(exponent)).toEqual(plainSets(kind, elements, { epsilon, kappa, tau: target }));
      }
    }),
    RUNS,
  );
});

/** An engine in a memory that is short from 100 stored elements on, with `others` of it in other use. */
function engineInSmallMemory(others = 0) {
  const share = () => others + 0.0045 * engine.size;
  const memory = new ProcessWatch(new MemoryGauge({ limitBytes: 100_000, estimate: share, measure: share }, 0.45));
  const engine: Engine = new Engine({ objective, target: 1e6 }, { memory });
  return engine;
}

test('short of memory, an engine levels off and says limited', () => {
  const engine = engineInSmallMemory();
  for (let index = 0; index < 1000; index++) engine.offer({ id: index, items: [index] });
  expect(engine.solution()).toMatchObject({ limited: true, value: 80, storedElements: 80 });
});

test('a host that holds most of its memory can still solve a small problem', () => {
  const probe = { limitBytes: 2 ** 30, estimate: () => 0.86, measure: () => 0.8 };
  const engine = new Engine({ objective, target: 500 }, { memory: new ProcessWatch(new MemoryGauge(probe, 0.45)) });
  for (let index = 0; index < 1000; index++) engine.offer({ id: index, items: [index] });
  expect(engine.solution()).toMatchObject({ status: 'met', limited: false });
});

test('engines that fill the memory, though each is too small to shed, throw an error that names the way out', () => {
  let share = 0;
  const gauge = new MemoryGauge({ limitBytes: 2 ** 26, estimate: () => share, measure: () => share }, 0.45);
  const fill = () => {
    for (; share < 1; share += 0.005)
      new Engine({ objective, target: 1 }, { memory: new ProcessWatch(gauge) }).offer({ id: 'a', items: [1] });
  };
  expect(fill).toThrow(/would not fit .*--max-old-space-size/);
  expect(fill).toThrow(OutOfMemoryError);
  expect(share).toBeLessThan(0.9);
});

test('a restore that runs short keeps only whole guesses, and reports what it dropped', () => {
  const problem = { objective, target: 1e6 };
  const whole = new Engine(problem);
  for (let index = 0; index < 100; index++) whole.offer({ id: index, weight: 1 + index, items: [index] });
  let asked = 0;
  const memory = { isRoomy: false, mustShed: () => ++asked === 50 };
  const engine = Engine.restore(problem, whole.save(), { memory, trackChanges: true });
  expect(engine.solution()).toMatchObject({ limited: true, value: engine.size });
  expect(engine.takeChanges().removed).toHaveLength(100 - engine.size);
  expect(engine.size).toBeLessThan(50);
  for (const { to } of engine.guesses()) expect(engine.setsAt(to)).toEqual(whole.setsAt(to));
});

test('long item names are found again past the number that is kept as strings', () => {
  const items = Array.from({ length: 70_000 }, (_, item) => `a long name ${item}`);
  const payloads = [[...items, 'é', '\ufffd'], [items[0], items.at(-1), 'é', '\ud800'], ['\ud800']];
  expect(coverage().value(payloads.map((payload, id) => ({ id: `${id}`, weight: 1, payload })))).toBe(70_003);
});
