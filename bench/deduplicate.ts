// `solve --min-similarity` as a whole process, beside one thread of NumPy:
// npm run bench:deduplicate -- [FILE.f32] [--rows N] [--min-similarity S] [--rounds N] [--alone]
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { temporaryFolder } from '../scripts/launcher/index.js';
import { ONE_THREAD, pythonWith } from './python.js';
import { describeMachine, isMain, printRows, type Row } from './report.js';
import { compare, type Cost, MAIN, measure, ROUNDS } from './solve.js';
import { DIMENSIONS, loadEmbeddings } from './vectors/embeddings.js';

const SCRIPT = fileURLToPath(new URL('vectors/deduplicate.py', import.meta.url));
const MEASURES = { cpuSeconds: 'CPU time', seconds: 'time', mebibytes: 'peak memory' } as const;

interface Options {
  file?: string;
  rows?: number;
  minSimilarity?: number;
  rounds?: number;
  /** Leaves NumPy out, which takes too long on a large table. */
  alone?: boolean;
}

export async function deduplicationBenchmarks(options: Options = {}): Promise<Row[]> {
  const { file, rows = 50_000, minSimilarity = 0.85, rounds = ROUNDS, alone = false } = options;
  const [python, folder] = [await pythonWith('numpy', ['numpy']), temporaryFolder('bench-deduplicate')];
  const numpy = (...args: unknown[]): string =>
    execFileSync(python, [SCRIPT, ...args.map(String)], { env: ONE_THREAD }).toString();
  try {
    const [source, table, out] = ['rows.f32', 'rows.npy', 'out.csv'].map((name) => join(folder.path, name));
    writeFileSync(source!, loadEmbeddings(file).table);
    numpy('write', source, DIMENSIONS, rows, table);
    const flags = `--objective radius --min-similarity ${minSimilarity} --target 100% --json`.split(' ');
    const [ours, theirs]: [Cost[], (Cost & { chosen: number })[]] = [[], []];
    let chosen = 0;
    const isMet = (stdout: string): boolean => {
      const { status, value, elements } = JSON.parse(stdout);
      chosen = elements.length;
      return status === 'met' && value === rows;
    };
    for (let round = 0; round < rounds; round++) {
      ours.push(await measure([MAIN, 'solve', table!, ...flags, '--assign', out!], isMet));
      if (!alone) theirs.push(JSON.parse(numpy('cover', table, minSimilarity)));
    }
    const title = `The fewest of ${rows.toLocaleString('en-US')} rows within a cosine of ${minSimilarity}`;
    const costs = Object.entries(MEASURES).map(([key, name]) =>
      compare(`${title}: ${name}`, key as keyof Cost, ours, 'NumPy', theirs),
    );
    const all = [...costs, { measure: `${title}: rows`, ours: `${chosen}`, beside: `greedy: ${theirs[0]?.chosen}` }];
    return alone ? all.map((row) => ({ measure: row.measure, ours: row.ours })) : all;
  } finally {
    await folder.remove();
  }
}

if (isMain(import.meta.url)) {
  const number = { type: 'string' } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { rows: number, 'min-similarity': number, rounds: number, alone: { type: 'boolean' } },
  });
  const [rows, minSimilarity, rounds] = [values.rows, values['min-similarity'], values.rounds].map((text) =>
    text === undefined ? undefined : Number(text),
  );
  printRows(await deduplicationBenchmarks({ file: positionals[0], rows, minSimilarity, rounds, alone: values.alone }));
  console.log(`\n${describeMachine()}`);
}
