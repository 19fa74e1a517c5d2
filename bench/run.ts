// Every speed benchmark, each beside its baseline: npm run bench -- [DATA_DIR] [--only NAME,…] [--records N]
import { parseArgs } from 'node:util';
import { benchApricot } from './apricot.js';
import { decodeBenchmarks } from './decode.js';
import { engineBenchmarks } from './engine.js';
import { graphBenchmarks } from './graphs.js';
import { benchObjectives } from './objectives.js';
import { pairsBenchmarks } from './pairs.js';
import { radiusBenchmarks } from './radius.js';
import { describeMachine, printRows, type Row } from './report.js';
import { serviceBenchmarks } from './service.js';
import { solveBenchmarks } from './solve.js';
import { vectorBenchmarks } from './vectors.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, records: { type: 'string', default: '2000000' } },
});
const [dataFolder] = positionals;
const records = Number(values.records);

const onData = (run: (folder: string) => Promise<Row[]>) =>
  dataFolder === undefined ? undefined : () => run(dataFolder);

const PARTS = new Map([
  ['engine', onData(engineBenchmarks)],
  ['apricot', onData(benchApricot)],
  ['objectives', onData(benchObjectives)],
  ['decode', () => Promise.resolve(decodeBenchmarks())],
  ['solve', () => solveBenchmarks({ records })],
  ['pairs', pairsBenchmarks],
  ['radius', radiusBenchmarks],
  ['vectors', () => vectorBenchmarks()],
  ['graphs', () => graphBenchmarks()],
  ['service', () => serviceBenchmarks({ records })],
]);

const wanted = values.only?.split(',') ?? [...PARTS.keys()];
if (!Number.isInteger(records) || records <= 0 || !wanted.every((name) => PARTS.has(name))) {
  console.error(`Usage: npm run bench -- [DATA_DIR] [--only ${[...PARTS.keys()].join(',')}] [--records N]`);
  process.exit(2);
}

console.log(describeMachine());
for (const name of wanted) {
  const run = PARTS.get(name);
  console.log(`\n${name}\n`);
  if (run) printRows(await run());
  else console.log('Not run: it needs DATA_DIR, the folder of public files that docs/benchmarks.md lists.');
}
