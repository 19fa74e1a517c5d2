// `solve` as a whole process: beside a program that only parses its input, and on ten times the stream.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { temporaryFolder } from '../scripts/launcher/index.js';
import { GENERATED_PROBLEM, generateRecords, writeJsonLines } from './generate.js';
import { formatRatio, isMain, median, printRows, type Row } from './report.js';

export const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
export const ROUNDS = 3;

/** It splits large chunks itself, which is faster than readline. */
const PARSE_ONLY = `
  import { createReadStream } from 'node:fs';
  let [rest, records] = ['', 0];
  for await (const chunk of createReadStream(process.argv[1], { encoding: 'utf8' })) {
    const lines = (rest + chunk).split('\\n');
    rest = lines.pop();
    for (const line of lines) if (JSON.parse(line)) records++;
  }
  console.log(records);`;

/** On Linux, maxRSS starts from the parent's size, so the kernel's own count for this process comes first. */
const REPORT_PEAK = `
  import { existsSync, readFileSync, writeSync } from 'node:fs';
  process.on('exit', () => {
    const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
    const { user, system } = process.cpuUsage();
    writeSync(2, 'CPU microseconds ' + (user + system) + ', ');
    writeSync(2, 'peak KiB ' + (/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS));
  });`;

export interface Cost {
  seconds: number;
  cpuSeconds: number;
  mebibytes: number;
}

export async function measure(args: string[], isRight: (stdout: string) => boolean): Promise<Cost> {
  const hook = `data:text/javascript,${encodeURIComponent(REPORT_PEAK)}`;
  const start = performance.now();
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['--import', hook, ...args], {
    maxBuffer: Infinity,
  });
  const seconds = (performance.now() - start) / 1000;
  if (!isRight(stdout)) throw new Error(`a measured program gave a wrong answer: ${stdout.slice(0, 200)}`);
  const [, microseconds, kibibytes] = /CPU microseconds (\d+), peak KiB (\d+)/.exec(stderr)!;
  return { seconds, cpuSeconds: Number(microseconds) / 1e6, mebibytes: Number(kibibytes) / 1024 };
}

function solve(path: string): Promise<Cost> {
  const { objective, target } = GENERATED_PROBLEM;
  const args = [MAIN, 'solve', path, '--objective', objective, '--target', `${target}`, '--json'];
  return measure(args, (stdout) => JSON.parse(stdout).status === 'met');
}

function parseOnly(path: string, records: number): Promise<Cost> {
  return measure(['--input-type=module', '--eval', PARSE_ONLY, path], (stdout) => Number(stdout) === records);
}

export function compare(title: string, key: keyof Cost, ours: Cost[], name: string, theirs: Cost[]): Row {
  const [own, other] = [ours, theirs].map((costs) => median(costs.map((cost) => cost[key]))) as [number, number];
  const show = (figure: number) => (key !== 'mebibytes' ? `${figure.toFixed(2)} s` : `${figure.toFixed(0)} MiB`);
  return {
    measure: title,
    ours: show(own),
    beside: `${name}: ${show(other)}`,
    ratio: formatRatio(own / other),
  };
}

/** Each figure is the median of three runs, taken in turn. A tenth of `records` must be enough to meet the target. */
export async function solveBenchmarks({ records }: { records: number }): Promise<Row[]> {
  const folder = temporaryFolder('bench-solve');
  try {
    const fewer = Math.round(records / 10);
    const [longPath, shortPath] = [join(folder.path, 'long.jsonl'), join(folder.path, 'short.jsonl')];
    await writeJsonLines(longPath, generateRecords(records));
    await writeJsonLines(shortPath, generateRecords(fewer));

    const [long, short, parsing]: [Cost[], Cost[], Cost[]] = [[], [], []];
    for (let round = 0; round < ROUNDS; round++) {
      long.push(await solve(longPath));
      parsing.push(await parseOnly(longPath, records));
      short.push(await solve(shortPath));
    }
    const lines = (count: number) => `${count.toLocaleString('en-US')} JSON Lines`;
    return [
      compare(`\`solve\` on ${lines(records)}, whole process`, 'seconds', long, 'split and parse only', parsing),
      compare('Ten times the stream: time', 'seconds', long, lines(fewer), short),
      compare('Ten times the stream: peak memory', 'mebibytes', long, lines(fewer), short),
    ];
  } finally {
    await folder.remove();
  }
}

if (isMain(import.meta.url)) {
  const { values } = parseArgs({ options: { records: { type: 'string', default: '2000000' } } });
  printRows(await solveBenchmarks({ records: Number(values.records) }));
}
