// Elements a second for every objective, and what SIMD buys: tsx bench/objectives.ts DATA_DIR
import { join } from 'node:path';
import { createRandom } from '../src/core/search/random.js';
import * as library from '../src/index.js';
import { fixRows } from '../src/objectives/vectors/row-sums.js';
import type { ReadOptions } from '../src/records/files/index.js';
import { readElements } from './datasets.js';
import { formatRate, formatRatio, isMain, median, printRows, type Row } from './report.js';

const RUNS = 3;
const REFERENCE_POINTS = 500;

type Source = [path: string, options: Omit<ReadOptions, 'objective'>];

const RETAIL: Source = ['fimi/retail.dat.gz', { format: 'baskets' }];
const GRQC: Source = ['snap/ca-GrQc.txt.gz', { format: 'snap' }];
const COREL: Source = ['mulan/Corel5k-sparse.arff.gz', { numberRows: true, fields: { payload: '500..873' } }];
const DIGITS: Source = ['dense/optdigits.tra.gz', { numberRows: true }];

/** Coverage as a user might write it, to show what `defineObjective` costs. */
const describedCoverage = library.defineObjective<string[]>({
  name: 'described',
  field: 'items',
  monotone: true,
  createSet() {
    const covered = new Set<string>();
    return {
      gain: ({ payload }) => payload.reduce((sum, item) => sum + Number(!covered.has(item)), 0),
      add: ({ payload }) => payload.forEach((item) => covered.add(item)),
    };
  },
});

function secondsOf(work: () => void): number {
  const timeOnce = (): number => {
    const start = performance.now();
    work();
    return (performance.now() - start) / 1000;
  };
  return median(Array.from({ length: RUNS }, timeOnce));
}

/** The same work in JavaScript, with four sums to keep the processor busy. The width must be a multiple of 4. */
function dotProducts(rows: Float64Array, vector: Float64Array, sums: Float64Array): void {
  for (let row = 0, at = 0; row < sums.length; row++) {
    let [a, b, c, d] = [0, 0, 0, 0];
    for (let i = 0; i < vector.length; i += 4, at += 4) {
      a += rows[at]! * vector[i]!;
      b += rows[at + 1]! * vector[i + 1]!;
      c += rows[at + 2]! * vector[i + 2]!;
      d += rows[at + 3]! * vector[i + 3]!;
    }
    sums[row] = a + b + c + d;
  }
}

function benchSimd(width: number): Row {
  const rows = Float64Array.from({ length: REFERENCE_POINTS * width }, createRandom(1));
  const [vector, sums] = [rows.slice(0, width), new Float64Array(REFERENCE_POINTS)];
  const repeats = Math.round(2e8 / rows.length);
  const rateOf = (sweep: () => void): number =>
    (repeats * REFERENCE_POINTS) / secondsOf(() => Array.from({ length: repeats }, sweep));
  const withSimd = fixRows('product', rows, width);
  const [simd, plain] = [rateOf(() => withSimd(vector, sums)), rateOf(() => dotProducts(rows, vector, sums))];
  return {
    measure: `Dot products of ${width} numbers, WebAssembly SIMD`,
    ours: formatRate(simd),
    beside: `unrolled JavaScript: ${formatRate(plain)}`,
    ratio: formatRatio(simd / plain),
  };
}

export async function benchObjectives(dataFolder: string): Promise<Row[]> {
  const read = ([path, options]: Source, objective: library.Objective) =>
    readElements(join(dataFolder, path), { ...options, objective });
  const digits = await read(DIGITS, library.logDet());
  const references = digits.slice(0, REFERENCE_POINTS).map(({ payload }) => payload as library.Vector);

  const cases: [label: string, Source, target: number, create: () => library.Objective][] = [
    ['coverage on retail', RETAIL, 8235, library.coverage],
    ['cut on ca-GrQc', GRQC, 6000, library.cut],
    ['diverse-coverage on Corel5k', COREL, 300, library.diverseCoverage],
    ['features on the digits', DIGITS, 1200, library.features],
    [
      `facility-location on the digits, ${REFERENCE_POINTS} points`,
      DIGITS,
      470,
      () => library.facilityLocation({ references }),
    ],
    ['log-det on the digits', DIGITS, 15, library.logDet],
    ["a user's coverage module on Corel5k", COREL, 300, () => describedCoverage],
  ];
  const rows: Row[] = [];
  for (const [label, source, target, create] of cases) {
    const elements = await read(source, create());
    // From checked elements to a solution, with no local search. A new objective starts with nothing cached.
    const seconds = secondsOf(() => {
      const engine = new library.Engine({ objective: create(), target });
      for (const element of elements) engine.offerElement(element);
      if (engine.solution().status !== 'met') throw new Error(`${label} did not meet its target of ${target}`);
    });
    rows.push({ measure: `Elements: ${label}, target ${target}`, ours: formatRate(elements.length / seconds) });
  }
  return [...rows, benchSimd(64), benchSimd(384)];
}

if (isMain(import.meta.url)) {
  if (process.argv[2] === undefined) throw new Error('usage: tsx bench/objectives.ts DATA_DIR');
  printRows(await benchObjectives(process.argv[2]));
}
