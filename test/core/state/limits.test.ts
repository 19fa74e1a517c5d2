import fc from 'fast-check';
import { expect, test } from 'vitest';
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
