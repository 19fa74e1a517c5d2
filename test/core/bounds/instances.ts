// Small random problems for every objective, and their optima by enumeration.
import { expect } from 'vitest';
import { readElement } from '../../../src/core/element.js';
import { createRandom, randomBelow, shuffled } from '../../../src/core/search/random.js';
import * as library from '../../../src/index.js';
import { allSubsets, weightOf } from '../../support/instances.js';

const { coverage, cut, defineObjective, diverseCoverage, facilityLocation, features, intervals, logDet, radius } =
  library;

const listOf = (length, make) => Array.from({ length }, make);
const items = (random) => listOf(1 + randomBelow(random, 3), () => `i${randomBelow(random, 6)}`);
const amounts = (random) => Object.fromEntries(items(random).map((item) => [item, 0.5 + randomBelow(random, 3)]));
const point = (random) => listOf(2, () => 4 * random() - 1);
const corners = [0, 1, 2].flatMap((x) => [0, 2].map((y) => [x, y + 0.5]));
const span = (start, random) => [start, start + 0.5 + randomBelow(random, 4)];
const edges = (random, id) =>
  Object.fromEntries(
    Object.entries(amounts(random))
      .map(([to, value]) => [to.replace('i', 'e'), value])
      .filter(([to]) => to !== id),
  );
const rootOfSum = (elements) => Math.sqrt(elements.reduce((sum, { payload }) => sum + payload, 0));

export const OBJECTIVES = [
  ['coverage', coverage(), items],
  ['coverage with values', coverage({ values: { i0: 7.5, i1: 0, i2: 0.1 } }), items],
  ['coverage with needs', coverage({ needs: { i0: 3, i1: 1.5, i2: 2, i3: 1 }, values: { i0: 2 } }), amounts],
  ['radius', radius({ references: corners.map((at, id) => ({ id, point: at })), within: 1.5, need: 2 }), point],
  ['intervals', intervals(), (random) => span(randomBelow(random, 16) / 2, random)],
  ['facility-location', facilityLocation({ references: corners }), point],
  ['facility-location with values', facilityLocation({ references: corners, values: [9, 0, 1, 0.2, 3, 1] }), point],
  ['features', features(), amounts],
  ['features with a cap', features({ cap: 2 }), amounts],
  ['features by their logarithm', features({ concave: 'log1p' }), amounts],
  ['log-det', logDet({ bandwidth: 1 }), point],
  ['diverse-coverage with no penalty', diverseCoverage({ lambda: 0 }), items],
  ['cut', cut(), edges],
  [
    'a user’s own',
    defineObjective({ name: 'own', field: 'size', monotone: true, value: rootOfSum }),
    (random) => random(),
  ],
].map(([name, objective, payloadOf]) => ({ name, objective, payloadOf }));

export const WEIGHTS = {
  whole: (random) => (random() < 0.1 ? 0 : 1 + randomBelow(random, 9)),
  fractional: (random) => (random() < 0.1 ? 0 : 0.05 + 5 * random() ** 2),
  extreme: (random) => 10 ** (randomBelow(random, 41) - 20),
};

export const recordOf = ({ objective, payloadOf }, id, weight, random) => ({
  id,
  weight,
  [objective.field]: payloadOf(random, id),
});

export const elementOf = (objective, record) =>
  readElement(objective, record.id, record.weight, record[objective.field]);

/** The score of every set that obeys the lists. */
export function scoresOf({ objective, pinned = [], excluded = [] }, records) {
  const elements = [...records]
    .map((record) => elementOf(objective, record))
    .filter(({ id }) => !excluded.includes(id));
  const pins = elements.filter(({ id }) => pinned.includes(id));
  const free = elements.filter(({ id }) => !pinned.includes(id));
  const valueOf = (subset) => (pins.length + subset.length === 0 ? 0 : objective.value([...pins, ...subset]));
  return allSubsets(free, valueOf).map(({ value, weight }) => ({ value, weight: weight + weightOf(pins) }));
}

/** Holds a solution's bound to the optimum. Returns how near it is, from 0 to 1, or undefined if there is none. */
export function checkBound(problem, records, solution) {
  const { target, budget, lowerBound, upperBound, gap, value, weight } = solution;
  const scores = scoresOf(problem, records);
  expect(solution.notes.join()).not.toContain('beats');
  if (target === null) {
    expect(lowerBound).toBeNull();
    if (upperBound === null) return undefined;
    const optimum = Math.max(...scores.filter((score) => score.weight <= budget).map((score) => score.value));
    expect(upperBound).toBeGreaterThanOrEqual(optimum * (1 - 1e-13));
    expect(gap).toBeCloseTo(upperBound === 0 ? 0 : 1 - value / upperBound, 7);
    return upperBound === 0 ? 1 : optimum / upperBound;
  }
  expect(upperBound).toBeNull();
  if (lowerBound === null) return undefined;
  const optimum = Math.min(
    ...scores.filter((score) => score.value >= target * (1 - 1e-12)).map((score) => score.weight),
  );
  expect(lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-13));
  if (solution.status === 'met' && lowerBound > 0) expect((1 + gap) / (weight / lowerBound)).toBeCloseTo(1, 7);
  return optimum === 0 ? 1 : lowerBound / optimum;
}

/** Twelve blocks that weigh 9 each come last, after sets of five that weigh 10 or more. So 108 is the optimum. */
export function plantedRecords() {
  const random = createRandom(4);
  const names = Array.from({ length: 60 }, (_, item) => `i${item}`);
  const decoys = Array.from({ length: 800 }, () => [10 + randomBelow(random, 2), shuffled(names, random).slice(0, 5)]);
  const blocks = Array.from({ length: 12 }, (_, block) => [9, names.slice(5 * block, 5 * block + 5)]);
  return [...decoys, ...blocks].map(([weight, items], index) => ({ id: `e${index}`, weight, items }));
}

/**
 * With one site for each owner, only "rare" and a site of A that has x reach all 8 items. It comes last, and is too small
 * and too heavy for one pass to store.
 */
export function hiddenByALimit() {
  const common = ['c1', 'c2', 'c3', 'c4', 'c5'];
  const decoys = listOf(60, (_, at) => ({
    id: `e${at}`,
    weight: 1,
    owner: at % 3 === 2 ? 'B' : 'A',
    items: [['x', 'y', 'b'][at % 3], ...common],
  }));
  return [...decoys, { id: 'rare', weight: 50, owner: 'B', items: ['b', 'y'] }];
}
