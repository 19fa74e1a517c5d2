// `solve --prove` beside HiGHS, on siting problems where each rule binds: npm run bench:rules -- [SEEDS] [PART_OF_A_NAME]
import { join } from 'node:path';
import { temporaryFolder } from '../scripts/launcher/index.js';
import type { Solution } from '../src/index.js';
import { writeJsonLines } from './generate.js';
import { describeMachine, markdownTable } from './report.js';
import { solveWithHighs } from './rules/highs.js';
import { sitingProblems, type Siting } from './rules/siting.js';
import { MAIN, measure } from './solve.js';

const seeds = (process.argv[2] ?? '1').split(',').map(Number);
const scratch = temporaryFolder('bench-rules');

async function fileOf(name: string, records: readonly object[]): Promise<string> {
  const path = join(scratch.path, `${name}.jsonl`);
  await writeJsonLines(path, records);
  return path;
}

async function solve(problem: Siting): Promise<Solution & { cpuSeconds: number }> {
  const { sites, customers, share, budget, targetPer, atLeast, atMost, bonus, given } = problem;
  const pairOf = (rule: object | undefined) => rule && Object.entries(rule)[0]!.join('=');
  const demand = await fileOf('customers', customers);
  const flags = Object.entries({
    '--objective': 'coverage',
    '--item-values': demand,
    '--target': share && `${share}%`,
    '--budget': budget,
    '--target-per': targetPer,
    '--at-least': pairOf(atLeast),
    '--at-most': pairOf(atMost),
    '--bonus': pairOf(bonus),
    '--given': given && (await fileOf('given', given)),
  }).flatMap(([flag, value]) => (value === undefined ? [] : [flag, `${value}`]));
  let printed = '';
  const args = [MAIN, 'solve', await fileOf('sites', sites), ...flags, '--prove', '--json'];
  const { cpuSeconds } = await measure(args, (stdout) => JSON.parse((printed = stdout)).status === 'met');
  return { ...JSON.parse(printed), cpuSeconds };
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const rows: string[][] = [];
try {
  for (const seed of seeds) {
    for (const problem of sitingProblems(seed).filter(({ name }) => name.includes(process.argv[3] ?? ''))) {
      const [ours, peer] = [await solve(problem), await solveWithHighs(problem)];
      const sign = problem.budget === undefined ? 1 : -1;
      const [best, bound] = sign > 0 ? [ours.weight, ours.lowerBound!] : [ours.value, ours.upperBound!];
      const beyond = (figure: number, way: number) => (peer.best ? percent(way * (figure / peer.best - 1)) : '');
      const peerText = peer.best === null ? 'none' : `${Math.round(peer.best)}`;
      rows.push([
        `${problem.name}, seed ${seed}`,
        ...[`${best}`, peerText, beyond(best, sign), `${Math.round(bound)}`, beyond(bound, -sign)],
        ...[ours, peer].map(({ cpuSeconds }) => `${cpuSeconds.toFixed(1)} s`),
      ]);
      console.error(rows.at(-1)!.join('  '));
    }
  }
} finally {
  await scratch.remove();
}
const header = ['Case', 'Ours', 'HiGHS', 'Worse by', 'Our bound', 'Off HiGHS by', 'Our CPU time', 'That of HiGHS'];
console.log(`${describeMachine()}\n\n${markdownTable(header, rows)}`);
