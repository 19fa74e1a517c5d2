// The problems that a release is recorded on. Each fixture keeps a copy, so a change here reaches only later recordings.
import { createRandom, randomBelow } from '../../../src/core/search/random.js';

const REGIONS = ['north', 'süd', 'east'];

/** Records with a payload in `field`. They get cheaper, so that late ones change the answer. */
function randomRecords(field: string, count: number) {
  const random = createRandom(count);
  const some = (prefix: string, range: number) =>
    Array.from({ length: 1 + randomBelow(random, 4) }, () => `${prefix}${randomBelow(random, range)}`);
  const payloads = {
    items: () => some('i', 12),
    edges: () => some('e', count),
    features: () => Object.fromEntries(some('f', 8).map((name) => [name, 1 + randomBelow(random, 4)])),
    vector: () => [0, 1, 2].map(() => (1 + randomBelow(random, 20)) / 4),
  };
  return Array.from({ length: count }, (_, index) => ({
    id: `e${index}`,
    weight: (4 + randomBelow(random, 36) + count - index) / 4,
    [field]: payloads[field](),
  }));
}

function inQuarters(values: unknown[]) {
  const size = values.length / 4;
  return [0, 1, 2, 3].map((quarter) => values.slice(quarter * size, (quarter + 1) * size));
}

/** The second value is a dead letter. */
const withBadRecord = (records: object[]) => records.with(1, { ...records[1], weight: -1 });

export const SERVICE_CASES = {
  coverage: {
    settings: {
      problem: { objective: 'coverage', target: 9, epsilon: 0.7, effort: 0.0001 },
      input: { groupBy: 'region' },
      topics: { partitions: 2 },
    },
    avro: false,
    chunks: inQuarters(
      withBadRecord(randomRecords('items', 72).map((record, index) => ({ ...record, region: REGIONS[index % 3] }))),
    ),
  },
  cut: {
    settings: { problem: { objective: 'cut', target: 10, epsilon: 0.7, effort: 0 } },
    avro: true,
    chunks: inQuarters(withBadRecord(randomRecords('edges', 40))),
  },
};

const REFERENCES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 1, 0],
];

function libraryCase(objective: string, field: string, goal: object, options = {}) {
  const records = randomRecords(field, 24);
  const problem = { ...goal, epsilon: 0.7, effort: 0.0001 };
  return { objective, options, problem, before: records.slice(0, 14), after: records.slice(14) };
}

/** Every objective is here, since a state is refused if its objective describes its settings in other words. */
export const LIBRARY_CASES = {
  coverage: libraryCase('coverage', 'items', { target: 9 }),
  'coverage with item values and a budget': libraryCase('coverage', 'items', { budget: 20 }, { values: { i0: 5 } }),
  'coverage in bicriteria mode': libraryCase('coverage', 'items', { target: 9, mode: 'bicriteria' }),
  cut: libraryCase('cut', 'edges', { target: 8 }),
  'diverse-coverage': libraryCase('diverseCoverage', 'items', { target: 8 }),
  features: libraryCase('features', 'features', { target: 10 }),
  'facility-location': libraryCase('facilityLocation', 'vector', { target: 3.2 }, { references: REFERENCES }),
  'log-det': libraryCase('logDet', 'vector', { target: 1 }),
};

/** A library case's problem, in one build of the library. */
export function problemIn(library, { objective, options, problem }) {
  const values = options.values && { values: new Map(Object.entries(options.values)) };
  return { ...problem, objective: library[objective]({ ...options, ...values }) };
}
