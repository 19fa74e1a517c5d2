import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Matrix } from '../../../src/core/search/coverage/matrix.js';
import { Reduction } from '../../../src/core/search/coverage/reduce.js';
import { coverageSearch } from '../../../src/core/search/coverage/search.js';
import { Goal } from '../../../src/core/search/goal.js';
import { Incumbent } from '../../../src/core/search/incumbent.js';
import { createRandom, randomBelow } from '../../../src/core/search/random.js';
import { runToEnd, WorkMeter } from '../../../src/core/search/steps.js';
import { weightsOf } from '../../../src/core/search/subset.js';
import { coverage } from '../../../src/index.js';
import { allSubsets, KINDS, leastWeight, RUNS, weightOf } from '../../support/instances.js';

const objective = coverage({ values: new Map(Object.entries({ 0: 5, 1: 0.25, 2: 3 })) });
const matrixOf = (elements) => new Matrix(objective.incidence(elements), weightsOf(elements));
const countOf = (elements) => new Set(elements.flatMap(({ payload }) => payload)).size;
const optimumOf = (elements) => leastWeight(allSubsets(elements, countOf), countOf(elements));
const withIds = (elements) => elements.map((element, index) => ({ id: `e${index}`, ...element }));
const holds = (list, other) => other.every((entry) => list.includes(entry));

/** Sets of nearly one size and weight, which the reductions seldom settle. */
const evenPools = fc
  .array(
    fc.record({
      weight: fc.constantFrom(1, 1, 1.25),
      payload: fc.uniqueArray(fc.nat(7).map(String), { minLength: 2, maxLength: 3 }),
    }),
    { minLength: 8, maxLength: 10 },
  )
  .map(withIds);
const pools = fc.oneof(KINDS[0].elements(9), evenPools).filter((elements) => countOf(elements) > 0);

/** A search that starts from every element. */
function searchOf(elements, seed = 1) {
  const best = { members: [...elements.keys()], value: objective.value(elements), weight: weightOf(elements) };
  const incumbent = new Incumbent(new Goal({ target: best.value }), best, createRandom(seed), new WorkMeter());
  return { incumbent, search: coverageSearch(matrixOf(elements), incumbent) };
}

test('reductions keep the optimum, turn any cover into one that is no heavier, and leave nothing to reduce', () => {
  let unsettled = 0;
  fc.assert(
    fc.property(pools, fc.nat(), (elements, bits) => {
      const reduction = new Reduction(matrixOf(elements), new WorkMeter());
      runToEnd(reduction.run());
      const { forced, kept, left } = reduction.result();
      const rest = kept.map((_, at) => ({ weight: left.weights[at], payload: [...left.itemsOf(at)] }));
      const at = (indices) => indices.map((index) => elements[index]);
      expect(weightOf(at(forced)) + optimumOf(rest)).toBe(optimumOf(elements));

      let cover = [...elements.keys()];
      for (const index of elements.keys()) {
        const fewer = cover.filter((member) => member !== index);
        if ((bits >> index) & 1 && countOf(at(fewer)) === countOf(elements)) cover = fewer;
      }
      const heirs = at([...forced, ...reduction.heirsOf(cover, kept).map((position) => kept[position])]);
      expect(countOf(heirs)).toBe(countOf(elements));
      expect(weightOf(heirs)).toBeLessThanOrEqual(weightOf(at(cover)));

      const coverers = Array.from(left.values, (_, item) => [...left.coverersOf(item)]);
      const isImplied = (list) => list.length < 2 || coverers.some((other) => other !== list && holds(list, other));
      const isBeaten = (one) =>
        rest.some((other) => other !== one && other.weight <= one.weight && holds(other.payload, one.payload));
      expect([coverers.filter(isImplied), rest.filter(isBeaten)]).toEqual([[], []]);
      if (rest.length > 0) unsettled++;
    }),
    { ...RUNS, numRuns: 200 },
  );
  expect(unsettled).toBeGreaterThan(20);
});

test('over several rounds, the search finds the optimum, scores it truly, and claims no bound above it', () => {
  fc.assert(
    fc.property(pools, (elements) => {
      const { incumbent, search } = searchOf(elements);
      for (const work of [5000, 50_000, 150_000]) runToEnd(search(work));
      const { members, value, weight } = incumbent.best;
      const chosen = members.map((index) => elements[index]);
      expect([value, objective.value(chosen)]).toEqual([incumbent.goal.target, incumbent.goal.target]);
      expect([weight, weightOf(chosen)]).toEqual([optimumOf(elements), optimumOf(elements)]);
      expect(incumbent.leastWeight).toBeLessThanOrEqual(weight);
    }),
    { ...RUNS, numRuns: 100 },
  );
});

test('a cover that the reductions settle is known to be optimal, and further rounds cost nothing', () => {
  const path = Array.from({ length: 3000 }, (_, at) => ({
    weight: 1,
    payload: [at - 1, at, at + 1].filter((item) => item >= 0 && item < 3000).map(String),
  }));
  const { incumbent, search } = searchOf(withIds(path));
  runToEnd(search(1e8));
  const { spent } = incumbent.meter;
  runToEnd(search(1e8));
  expect([incumbent.best.weight, incumbent.isOptimal, incumbent.meter.spent]).toEqual([1000, true, spent]);
  expect(spent).toBeLessThan(2e6);
});

/**
 * A formula as a hitting set: an element for each literal, and an item for each variable and each clause. Every clause
 * holds when the variables are true and false by turns. So the optimum has one element for each variable.
 */
function plantedFormula(variables, clauses) {
  const random = createRandom(1);
  const literals = Array.from({ length: 2 * variables }, (_, at) => ({ weight: 1, payload: [`v${at >> 1}`] }));
  const isPlanted = (literal) => (literal & 1) === ((literal >> 1) & 1);
  for (let clause = 0; clause < clauses;) {
    const drawn = new Set(Array.from({ length: 4 }, () => randomBelow(random, 2 * variables)));
    const planted = [...drawn].filter(isPlanted).length;
    if (planted === 0 || planted === drawn.size) continue;
    for (const literal of drawn) literals[literal].payload.push(`c${clause}`);
    clause++;
  }
  return withIds(literals);
}

test('on a dense problem it finds the planted cover in short rounds, pauses often, and repeats', () => {
  const elements = plantedFormula(200, 1600);
  const [first, again] = [1, 1, 2].map((seed) => {
    const { incumbent, search } = searchOf(elements, seed);
    const pauses = [0];
    for (let round = 0; round < 20; round++) pauses.push(...Array.from(search(2e6), () => incumbent.meter.spent));
    expect(Math.max(...pauses.slice(1).map((spent, at) => spent - pauses[at]))).toBeLessThan(500_000);
    expect(incumbent.best.weight).toBe(200);
    expect(countOf(incumbent.best.members.map((index) => elements[index]))).toBe(1800);
    return incumbent.best;
  });
  expect(again).toEqual(first);
});
