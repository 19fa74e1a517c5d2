// `solve` on an unsorted table with a row for each pair, and on ten times the table: tsx bench/pairs.ts
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../scripts/launcher/index.js';
import { createRandom } from '../src/core/search/random.js';
import { isMain, printRows, type Row } from './report.js';
import { compare, type Cost, MAIN, measure } from './solve.js';

const PAIRS = 10_000_000;
const PAIRS_A_WRITE = 100_000;

/** An element has some 20 items, and an item some 100 elements. */
function solvePairs(path: string, pairs: number): Promise<Cost> {
  const random = createRandom(1);
  const pair = (): string => `w${Math.floor((random() * pairs) / 20)},p${Math.floor((random() * pairs) / 100)}\n`;
  writeFileSync(path, 'id,items\n');
  for (let done = 0; done < pairs; done += PAIRS_A_WRITE)
    appendFileSync(path, Array.from({ length: PAIRS_A_WRITE }, pair).join(''));
  const args = [MAIN, 'solve', path, '--objective', 'coverage', '--target', '90%', '--json'];
  return measure(args, (stdout) => JSON.parse(stdout).status === 'met');
}

/** One run of each size. */
export async function pairsBenchmarks(): Promise<Row[]> {
  const folder = temporaryFolder('bench-pairs');
  try {
    const path = join(folder.path, 'pairs.csv');
    const [short, long] = [await solvePairs(path, PAIRS / 10), await solvePairs(path, PAIRS)];
    const title = `${PAIRS.toLocaleString('en-US')} unsorted pairs in CSV`;
    return [
      compare(`${title}: CPU time`, 'cpuSeconds', [long], 'a tenth', [short]),
      compare(`${title}: peak memory`, 'mebibytes', [long], 'a tenth', [short]),
    ];
  } finally {
    await folder.remove();
  }
}

if (isMain(import.meta.url)) printRows(await pairsBenchmarks());
