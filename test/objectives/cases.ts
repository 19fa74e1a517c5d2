import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { coverage } from '../../src/objectives/coverage.js';
import { cut } from '../../src/objectives/cut.js';
import { defineObjective } from '../../src/objectives/define.js';
import { diverseCoverage } from '../../src/objectives/diverse-coverage.js';
import { facilityLocation } from '../../src/objectives/facility-location.js';
import { features } from '../../src/objectives/features.js';
import { intervals } from '../../src/objectives/intervals.js';
import { logDet } from '../../src/objectives/log-det.js';
import { radius } from '../../src/objectives/radius.js';
import * as plain from './formulas.js';

const NAMES = ['__proto__', 'constructor', 'é', '0', '1', '2', '03', ...'abcdefghijklm'];
const VALUES = new Map([
  ['__proto__', 2.5],
  ['a', 0],
  ['1', 0.1],
  ['b', 40],
]);

const listOf = <Item>(length: number, make: () => Item) => Array.from({ length }, make);
const someOf = (names: string[], random) =>
  listOf(randomBelow(random, 7), () => names[randomBelow(random, names.length)]!);
const weighted = (names: string[], random) => Object.fromEntries(names.map((name) => [name, 3 * random()]));
const IDS = [...NAMES, ...'nopqrstuvw'];

const items = (random) => ({ items: someOf(NAMES, random).map((name) => (name === '1' && random() < 0.5 ? 1 : name)) });
const edges = (random) => ({ edges: random() < 0.5 ? someOf(IDS, random) : weighted(someOf(IDS, random), random) });
const amounts = (random) => ({
  features:
    random() < 0.5
      ? listOf(randomBelow(random, 6), () => randomBelow(random, 3) * random())
      : weighted(someOf(NAMES, random), random),
});
/** Few distinct entries, so that short vectors repeat, tie and are sometimes all zeros. */
const vectors = (length: number) => (random) => ({ vector: listOf(length, () => (randomBelow(random, 4) - 1) * 0.7) });

const pointsOf = (length: number) => {
  const random = createRandom(99);
  return listOf(21, () => vectors(length)(random).vector);
};

const NEEDS = new Map([
  ['__proto__', 2],
  ['1', 0.7],
  ['a', 3],
  ['b', 1],
  ['c', 300],
  ['d', 0],
  ['é', 4],
  ['e', 2],
  ['unstocked', 1],
]);
const WANTED = ['__proto__', 1, 'a', 'b', 'c', 'd', 'é', 'unstocked'];
const itemsOrMap = (amount) => (random) =>
  random() < 0.5
    ? items(random)
    : { items: Object.fromEntries(someOf(NAMES, random).map((name) => [name, amount(random)])) };
const wholeKits = itemsOrMap((random) => randomBelow(random, 4));
const kits = itemsOrMap((random) => [0, 0.1, 1, 2.5, 140][randomBelow(random, 5)]);

const needsCase = (label, options, payload, needOf) => [
  `coverage, ${label}`,
  coverage(options),
  payload,
  (records) => plain.needsOf(records, needOf, options.values),
];

/** Half of them near the date line or the north pole. */
const place = (random) => ({
  point: random() < 0.5 ? [80 + 10 * random(), 360 * random() - 180] : [30 * random(), 165 + 30 * random()],
});
const gridPoint = (length) => (random) => ({ point: listOf(length, () => randomBelow(random, 6)) });

function radiusCase(label, payload, options, isWithin) {
  const random = createRandom(98);
  const references = listOf(30, () => ({ ...payload(random), value: options.need ? 1 : randomBelow(random, 4) / 2 }));
  const reached = ({ point }) => ({
    items: [...references.keys()].filter((at) => isWithin(references[at].point, point)),
  });
  const values = new Map(references.map(({ value }, at) => [String(at), value]));
  return [
    `radius, ${label}`,
    radius({ references, ...options }),
    payload,
    (records) => plain.needsOf(records.map(reached), () => options.need ?? 1, values),
  ];
}

function span(random) {
  const start = randomBelow(random, 40) - 10;
  return { interval: [start / 4, (start + randomBelow(random, 12)) / 4] };
}

const bestAmount = (elements) => Math.max(0, ...elements.map(({ payload }) => payload));
const scores = (random) => ({ score: randomBelow(random, 20) / 3 });
const bestScore = (records) => Math.max(0, ...records.map(({ score }) => score));

function createCountingSet() {
  const counts = new Map<string, number>();
  const count = (payload, change) => payload.forEach((item) => counts.set(item, (counts.get(item) ?? 0) + change));
  return {
    gain: ({ payload }) => payload.filter((item) => !counts.get(item)).length,
    add: ({ payload }) => count(payload, 1),
    remove: ({ payload }) => count(payload, -1),
  };
}

const counted = { name: 'counted', field: 'items', monotone: true, parse: (raw) => [...new Set(raw.map(String))] };
const withoutRemove = () => ({ ...createCountingSet(), remove: undefined });

const valuesOf = (length) => pointsOf(length).map((_, at) => [7.5, 0, 1, 0.01][at % 4]);
const facilityCase = (label, length, options, similarity) => [
  `facility-location, ${label}`,
  facilityLocation({ references: pointsOf(length), ...options }),
  vectors(length),
  (records) => plain.facilityLocationOf(records, pointsOf(length), similarity, options.values),
];

const logDetCase = (label, length, options, kernel) => [
  `log-det, ${label}`,
  logDet(options),
  vectors(length),
  (records) => plain.logDetOf(records, kernel, options.sigma ?? 1),
];

/** Every objective, with a maker of records for it and its independent formula. */
export const CASES = [
  ['coverage', coverage(), items, plain.coverageOf],
  ['coverage, item values', coverage({ values: VALUES }), items, (set) => plain.coverageOf(set, VALUES)],
  needsCase('each item twice', { need: 2 }, wholeKits, () => 2),
  needsCase('a table of needs', { needs: NEEDS, values: VALUES }, kits, (item) => NEEDS.get(item) ?? 0),
  needsCase('a wanted list', { needs: WANTED, values: VALUES }, wholeKits, (item) =>
    Number(WANTED.map(String).includes(item)),
  ),
  radiusCase('on the Earth', place, { within: '900km' }, (a, b) => plain.haversineKm(a, b) <= 900),
  radiusCase(
    'in three dimensions, twice',
    gridPoint(3),
    { within: 3, need: 2 },
    (a, b) => plain.squaredDistance(a, b) <= 9,
  ),
  radiusCase('on a line', gridPoint(1), { within: 1 }, (a, b) => plain.squaredDistance(a, b) <= 1),
  ['intervals', intervals(), span, (set) => plain.intervalsOf(set, 1 / 4)],
  ['cut', cut(), edges, plain.cutOf],
  ['diverse-coverage', diverseCoverage(), items, (set) => plain.diverseCoverageOf(set, 0.1)],
  [
    'diverse-coverage, item values and a large λ',
    diverseCoverage({ lambda: 3, values: VALUES }),
    items,
    (set) => plain.diverseCoverageOf(set, 3, VALUES),
  ],
  ['features', features(), amounts, (set) => plain.featuresOf(set, Math.sqrt)],
  ['features, log1p', features({ concave: 'log1p' }), amounts, (set) => plain.featuresOf(set, (t) => Math.log(1 + t))],
  ['features, capped', features({ cap: 2.5 }), amounts, (set) => plain.featuresOf(set, (t) => Math.min(t, 2.5))],
  facilityCase('cosine', 2, {}, plain.cosine),
  facilityCase('dot', 19, { similarity: 'dot' }, plain.dot),
  facilityCase('rbf', 8, { bandwidth: 1.5 }, plain.rbf(1.5)),
  facilityCase('cosine with values', 2, { values: valuesOf(2) }, plain.cosine),
  facilityCase('dot with values', 19, { similarity: 'dot', values: valuesOf(19) }, plain.dot),
  facilityCase('rbf with values', 8, { bandwidth: 1.5, values: valuesOf(8) }, plain.rbf(1.5)),
  logDetCase('relative bandwidth', 2, {}, plain.relativeRbf),
  logDetCase('long vectors', 19, { bandwidth: 3, sigma: 0.5, dimensions: 19 }, plain.rbf(3)),
  logDetCase('least sigma', 2, { bandwidth: 1, sigma: 0.001 }, plain.rbf(1)),
  [
    'described by a formula',
    defineObjective({ name: 'best', field: 'score', monotone: true, value: bestAmount }),
    scores,
    bestScore,
  ],
  ['described by a set', defineObjective({ ...counted, createSet: withoutRemove }), items, plain.coverageOf],
  [
    'described by a set that can remove',
    defineObjective({ ...counted, createSet: createCountingSet }),
    items,
    plain.coverageOf,
  ],
].map(([label, objective, payload, formula]) => ({
  label,
  objective,
  formula,
  recordsFor(seed: number) {
    const random = createRandom(seed);
    return IDS.map((id) => ({ id, weight: 1 + randomBelow(random, 4), ...payload(random) }));
  },
}));
