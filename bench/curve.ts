// One run with --curve beside a run for each point: npm run bench:curve -- DATA_DIR [PART_OF_A_NAME]
import { join } from 'node:path';
import { temporaryFolder } from '../scripts/launcher/index.js';
import { createRandom } from '../src/core/search/random.js';
import { coverage, features, type Solution } from '../src/index.js';
import { dataFolderFrom, loadDataset } from './datasets.js';
import { GENERATED_PROBLEM, generateRecords, writeJsonLines } from './generate.js';
import { describeMachine, formatRatio, markdownTable } from './report.js';
import { MAIN, measure } from './solve.js';

const data = dataFolderFrom(process.argv[2], 'npm run bench:curve -- DATA_DIR [PART_OF_A_NAME]');
/** The points, as shares of the goal. */
const SHARES = [0.1, 0.4, 0.7, 0.8, 0.9];

type Score = Pick<Solution, 'value' | 'weight'>;

async function solve(flags: string[]): Promise<Score & { curve: Score[]; cpuSeconds: number }> {
  let printed = '';
  const { cpuSeconds } = await measure([MAIN, 'solve', ...flags, '--json'], (stdout) => (printed = stdout) !== '');
  return { ...JSON.parse(printed), cpuSeconds };
}

const scratch = temporaryFolder('bench-curve');
const [digits, baskets, generated] = ['digits', 'baskets', 'generated'].map((name) =>
  join(scratch.path, `${name}.jsonl`),
) as [string, string, string];
const random = createRandom(1);
const images = await loadDataset(data, 'digits', features());
await writeJsonLines(
  digits,
  images.map(({ id, payload }) => ({ id, weight: 1 + 9 * random(), vector: (payload as number[]).slice(0, 64) })),
);
// Large baskets are the best buy, and come first, which hides the small ones that a low point needs.
const retail = (await loadDataset(data, 'retail', coverage())).map(({ id, payload }) => ({
  id,
  items: payload as string[],
}));
const priced = retail.map((basket) => ({ ...basket, weight: basket.items.length ** 0.8 }));
await writeJsonLines(
  baskets,
  priced.sort((a, b) => b.weight - a.weight),
);
await writeJsonLines(generated, generateRecords(500_000));

const covering = (path: string, format: string) => [join(data, path), '--format', format, '--objective', 'coverage'];
const rail = covering('orlib/rail507.gz', 'orlib-rail');
const CASES: [name: string, flags: string[], key: 'target' | 'budget', goal: number][] = [
  ['scp41', covering('orlib/scp41.txt.gz', 'orlib-scp'), 'target', 200],
  ['scpnrg1', covering('orlib/scpnrg1.txt.gz', 'orlib-scp'), 'target', 1000],
  ['rail507', rail, 'target', 507],
  ['rail507', rail, 'budget', 100],
  ['ca-GrQc', covering('snap/ca-GrQc.txt.gz', 'snap'), 'target', 4700],
  ['retail', covering('fimi/retail.dat.gz', 'baskets'), 'target', 8000],
  ['retail, large baskets first', [baskets, '--objective', 'coverage'], 'target', 400],
  ['retail, large baskets first', [baskets, '--objective', 'coverage'], 'budget', 100],
  ['G14, cut', [join(data, 'gset/G14.txt.gz'), '--format', 'gset', '--objective', 'cut'], 'target', 2700],
  ['digits, facility-location', [digits, '--objective', 'facility-location', '--references', digits], 'budget', 60],
  ['500,000 generated records', [generated, '--objective', 'coverage'], 'target', GENERATED_PROBLEM.target],
];

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const rows: string[][] = [];
try {
  for (const [name, flags, key, goal] of CASES.filter(([name]) => name.includes(process.argv[3] ?? ''))) {
    const levels = SHARES.map((share) => Math.ceil(share * goal));
    const plain = await solve([...flags, `--${key}`, `${goal}`]);
    const { curve, cpuSeconds } = await solve([...flags, `--${key}`, `${goal}`, '--curve', levels.join()]);
    const gaps: number[] = [];
    for (const [at, level] of levels.entries()) {
      const [point, alone] = [curve[at]!, await solve([...flags, `--${key}`, `${level}`])];
      gaps.push(key === 'target' ? point.weight / alone.weight - 1 : 1 - point.value / alone.value);
    }
    const mean = gaps.reduce((sum, gap) => sum + gap) / gaps.length;
    const times = [`${plain.cpuSeconds.toFixed(1)} s`, formatRatio(cpuSeconds / plain.cpuSeconds)];
    rows.push([`${name}, ${key} ${goal}`, percent(mean), percent(Math.max(...gaps)), ...times]);
    console.error(rows.at(-1)!.join('  '));
  }
} finally {
  await scratch.remove();
}
const header = ['Case', 'Worse than separate runs', 'At worst', 'CPU time of one run', 'With five points'];
console.log(`${describeMachine()}\n\n${markdownTable(header, rows)}`);
