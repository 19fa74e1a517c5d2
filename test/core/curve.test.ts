import fc from 'fast-check';
import { expect, it } from 'vitest';
import { traceCurve } from '../../src/core/curve.js';
import { runToEnd } from '../../src/core/search/steps.js';
import { Lookouts } from '../../src/core/curve/lookouts.js';
import { coverage, curveOf, Engine, features } from '../../src/index.js';
import { allSubsets, engineAfter, leastWeight, mostValue, pick, RUNS, weightOf } from '../support/instances.js';

const objective = coverage();
const named = (sets) => sets.map(([weight, items], at) => ({ id: `e${at}`, weight, payload: items.map(String) }));
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
const set = fc.tuple(fc.integer({ min: 1, max: 20 }), fc.uniqueArray(fc.nat(14), { minLength: 1, maxLength: 8 }));

function curveInOnePass(options, elements, goals) {
  const engine = new Engine({ objective, ...options });
  const pins = pick(elements, options.pinned ?? []);
  for (const pin of pins) engine.offerElement(pin);
  engine.beginReview();
  const lookouts = new Lookouts(engine.problem, pins, goals);
  const screen = lookouts.screenWith(engine);
  for (const element of elements) if (screen.mayStore(element)) lookouts.offer(element, engine.offerElement(element));
  const stored = [...engine.stored(), ...lookouts.stored()];
  return runToEnd(traceCurve({ problem: engine.problem, stored, solution: engine.finish() }, goals));
}

it.each(['target', 'budget'])('gives true, rising points near the optimum for each %s', (key) => {
  const ratios = [];
  const property = fc.property(fc.array(set, { minLength: 4, maxLength: 8 }), fc.nat(2), (sets, order) => {
    const elements = named(order === 0 ? sets : sets.toSorted((a, b) => (order === 1 ? 1 : -1) * (b[0] - a[0])));
    const subsets = allSubsets(elements, (some) => objective.value(some));
    const whole = key === 'target' ? objective.value(elements) : weightOf(elements);
    const goals = [0.1, 0.3, 0.6, 0.8, 1].map((share) => ({ [key]: Math.ceil(share * whole) }));
    const curve = curveInOnePass(goals[3], elements, goals);
    for (const [at, point] of curve.entries()) {
      const chosen = pick(elements, point.elements);
      expect(point).toMatchObject({
        ...goals[at],
        status: 'met',
        value: objective.value(chosen),
        weight: weightOf(chosen),
      });
      if (key === 'target') {
        expect(point.value).toBeGreaterThanOrEqual(point.target);
        expect(point.weight).toBeGreaterThanOrEqual(curve[at - 1]?.weight ?? 0);
        ratios.push(point.weight / leastWeight(subsets, point.target));
      } else {
        expect(point.weight).toBeLessThanOrEqual(point.budget);
        expect(point.value).toBeGreaterThanOrEqual(curve[at - 1]?.value ?? 0);
        ratios.push((mostValue(subsets, point.budget) + 1e-9) / (point.value + 1e-9));
      }
    }
  });
  fc.assert(property, { ...RUNS, numRuns: 40 });
  expect(ratios.reduce((sum, ratio) => sum + ratio) / ratios.length).toBeLessThan(1.02);
});

const SHADOWED = named([[100, range(0, 1000)], ...range(0, 50).map((item) => [1, [item]])]);

it('finds the light elements that a large one has covered', () => {
  expect(curveInOnePass({ target: 1000 }, SHADOWED, [{ target: 10 }])).toMatchObject([{ weight: 10 }]);
  expect(curveInOnePass({ budget: 100 }, SHADOWED, [{ budget: 40 }])).toMatchObject([{ value: 40 }]);
});

it('keeps the pins in every point and the excluded out, and has no answer where the pins do not fit', () => {
  const lists = { pinned: ['e1', 'e2'], excluded: ['e3'] };
  const [tooLow, fitting] = curveInOnePass({ budget: 200, ...lists }, SHADOWED, [{ budget: 1 }, { budget: 60 }]);
  expect(tooLow).toEqual({ budget: 1, status: 'short', value: 0, weight: 0, elements: [] });
  expect(fitting.elements.toSorted()).toEqual(
    range(1, 51)
      .flatMap((at) => (at === 3 ? [] : `e${at}`))
      .sort(),
  );
  const [paid] = curveInOnePass({ target: 1000, ...lists }, SHADOWED, [{ target: 1 }]);
  expect(paid).toMatchObject({ status: 'met', elements: ['e1', 'e2'] });
});

it("gives an engine's curve in shares or tenths, and refuses what its elements were not stored for", () => {
  const elements = named(range(0, 20).map((at) => [at + 1, [at]]));
  const engine = engineAfter({ objective, target: '100%' }, elements);
  const { elements: chosen } = engine.finish();
  expect(curveOf(engine, ['50%', 3])).toMatchObject([
    { target: 3, weight: 6 },
    { target: 10, weight: 55 },
  ]);
  expect(curveOf(engine).map(({ target }) => target)).toEqual(range(1, 11).map((tenth) => 2 * tenth));
  expect(curveOf(engine).at(-1).elements).toEqual(chosen);
  expect(() => curveOf(engine, [21])).toThrow('cannot go on to 21');
  expect(() => curveOf(engine, [0])).toThrow('above 0');
  expect(() => curveOf(new Engine({ objective: features(), target: 1 }), ['5%'])).toThrow('cannot have shares');
  expect(curveOf(new Engine({ objective, budget: 1 }), [1])).toMatchObject([{ value: 0, elements: [] }]);
});
