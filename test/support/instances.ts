// Small random problems, with f written independently of src/objectives, and brute force over them.
import fc from 'fast-check';
import { coverage, cut, Engine } from '../../src/index.js';
import { oracleSet, PlainStream } from './plain-paper.js';

export const RUNS = { seed: 20211218, numRuns: 150 };

const coverageValue = (elements) => new Set(elements.flatMap((element) => element.payload)).size;

function cutValue(elements) {
  const inside = new Set(elements.map((element) => element.id));
  const edges = elements.flatMap((element) => Object.entries(element.payload));
  return edges.reduce((sum, [to, weight]) => sum + (inside.has(to) ? 0 : weight), 0);
}

// Quarters add up exactly, so the engine and the references meet no rounding.
const weights = fc.oneof(
  { arbitrary: fc.integer({ min: 1, max: 12 }).map((quarters) => quarters / 4), weight: 6 },
  { arbitrary: fc.constantFrom(2 ** -8, 20, 512), weight: 2 },
  { arbitrary: fc.constant(0), weight: 1 },
);

function coverageElements(size) {
  const items = fc.uniqueArray(fc.nat(Math.min(24, size)).map(String), { maxLength: 6 });
  return fc
    .array(fc.record({ weight: weights, payload: items }), { minLength: 1, maxLength: size, size: 'max' })
    .map((elements) => elements.map((element, index) => ({ id: `e${index}`, ...element })));
}

function cutElements(size) {
  const edges = fc.array(fc.tuple(fc.nat(size), fc.integer({ min: 1, max: 4 })), { maxLength: 6 });
  return fc.array(fc.tuple(weights, edges), { minLength: 1, maxLength: size, size: 'max' }).map((vertices) =>
    vertices.map(([weight, list], index) => ({
      id: `e${index}`,
      weight,
      payload: Object.fromEntries(list.filter(([to]) => to !== index).map(([to, value]) => [`e${to}`, value])),
    })),
  );
}

export const KINDS = [
  { name: 'coverage', objective: coverage(), f: coverageValue, elements: coverageElements },
  { name: 'cut', objective: cut(), f: cutValue, elements: cutElements },
];

export const epsilons = fc.constantFrom(0.2, 0.3, 0.5, 0.75, 0.9);
export const shares = fc.constantFrom(0.2, 0.5, 0.8, 1);
export const weightOf = (elements) => elements.reduce((sum, element) => sum + element.weight, 0);
export const pick = (elements, ids) => ids.map((id) => elements.find((element) => element.id === id));

/** The value and weight of every subset. */
export function allSubsets(elements, f) {
  return Array.from({ length: 2 ** elements.length }, (_, bits) => {
    const subset = elements.filter((_, index) => (bits >> index) & 1);
    return { value: f(subset), weight: weightOf(subset) };
  });
}

export const leastWeight = (subsets, target) =>
  Math.min(...subsets.filter(({ value }) => value >= target).map(({ weight }) => weight));

export const mostValue = (subsets, budget = Infinity) =>
  Math.max(...subsets.filter(({ weight }) => weight <= budget).map(({ value }) => value));

/** An instance small enough for brute force, with a target that can be met, and its optimum. */
export function solvedInstances(kind, size = 9) {
  return fc
    .tuple(kind.elements(size), epsilons, shares)
    .map(([elements, epsilon, share]) => {
      const subsets = allSubsets(elements, kind.f);
      const target = share * mostValue(subsets);
      return { elements, epsilon, target, optimum: leastWeight(subsets, target) };
    })
    .filter(({ target }) => target > 0);
}

/** A longer stream, whose target may be out of reach. */
export function longInstances(kind, size = 60) {
  return fc.record({ elements: kind.elements(size), epsilon: epsilons, target: fc.integer({ min: 1, max: 40 }) });
}

export function engineAfter(problem, elements, options = {}) {
  const engine = new Engine(problem, options);
  for (const element of elements) engine.offerElement(element);
  return engine;
}

export function plainSets(kind, elements, parameters) {
  const stream = new PlainStream(parameters, () => oracleSet(kind.f));
  for (const element of elements) stream.offer(element);
  return stream.ids();
}

/** Both ends of every guess, and exponents far beyond them. */
export function tellingExponents(engine) {
  const ends = engine.guesses().flatMap(({ from, to }) => [from, to]);
  return [...new Set([...ends, -200, 200])].filter((exponent) => engine.setsAt(exponent) !== undefined);
}

/** Lemma 1's factor, with ⌈2/ε⌉ sets. */
export const weightFactor = (epsilon) => (Math.ceil(2 / epsilon) * 2) / epsilon + 1;
