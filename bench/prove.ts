// What `prove` gains and costs, with default settings: npm run bench:prove -- DATA_DIR [--only PART] [--embeddings FILE]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { temporaryFolder } from '../scripts/launcher/index.js';
import { coverage, Engine, facilityLocation, readElement, type Solution } from '../src/index.js';
import { dataFolderFrom, loadDataset, ordersOf, SCP_OPTIMA, type DatasetName } from './datasets.js';
import { writeJsonLines } from './generate.js';
import { offlineGreedy } from './offline-greedy.js';
import { describeMachine, markdownTable } from './report.js';
import { generateRoutes, loadRoutes, type RoutePool } from './routes.js';
import { MAIN, measure } from './solve.js';
import { BUDGET, loadEmbeddings } from './vectors/embeddings.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, embeddings: { type: 'string' }, seed: { type: 'string', default: '1' } },
});
const usage = 'npm run bench:prove -- DATA_DIR [--only rail,scp,routes,embeddings] [--embeddings FILE] [--seed N]';
const folder = dataFolderFrom(positionals[0], usage);
const scratch = temporaryFolder('bench-prove');

interface Run {
  readonly solution: Solution;
  readonly cpuSeconds: number;
}

/** The shares by which each run is worse than the best known, and the proving run's gap and store; then seconds. */
type Figures = [plain: number, proving: number, gap: number, stored: number, plainCpu: number, provingCpu: number];

function figuresOf(name: string, [plain, proving]: Run[], count: number, excessOf: (run: Solution) => number): Figures {
  const { value, weight, lowerBound, upperBound, gap, storedElements } = proving!.solution;
  if (gap === null) throw new Error(`${name} got no bound`);
  console.error(`${name}: value ${value}, weight ${weight}, bound ${lowerBound ?? upperBound}`);
  const excesses = [excessOf(plain!.solution), excessOf(proving!.solution)] as const;
  return [...excesses, gap, storedElements / count, plain!.cpuSeconds, proving!.cpuSeconds];
}

/** `solve` as a whole process, on a shuffled file. */
async function cover(name: string, { elements, bestKnown }: RoutePool): Promise<Figures> {
  const path = join(scratch.path, 'elements.jsonl');
  const [, mixed] = ordersOf(elements, Number(values.seed))[0]!;
  await writeJsonLines(
    path,
    mixed.map(({ id, weight, payload }) => ({ id, weight, items: payload })),
  );
  const args = [MAIN, 'solve', path, '--objective', 'coverage', '--target', `${coverage().value(elements)}`, '--json'];
  const runs: Run[] = [];
  for (const flags of [[], ['--prove']]) {
    let solution: Solution | undefined;
    const isMet = (stdout: string): boolean => (solution = JSON.parse(stdout) as Solution).status === 'met';
    const { cpuSeconds } = await measure([...args, ...flags], isMet);
    if ((solution!.lowerBound ?? 0) > bestKnown) throw new Error(`${name}: the bound is above a known answer`);
    runs.push({ solution: solution!, cpuSeconds });
  }
  return figuresOf(name, runs, elements.length, ({ weight }) => weight / bestKnown - 1);
}

async function coverDataset(name: DatasetName, bestKnown: number): Promise<Figures> {
  return cover(name, { elements: await loadDataset(folder, name, coverage()), bestKnown });
}

/** The library, on vectors in memory. Offline greedy stands in for the best known. */
async function sample(): Promise<Figures> {
  const { references, vectors } = loadEmbeddings(values.embeddings);
  const runs: Run[] = [];
  for (const prove of [false, true]) {
    const start = process.cpuUsage();
    const engine = new Engine({ objective: facilityLocation({ references }), budget: BUDGET, prove });
    await engine.review((offer) => vectors.forEach((vector, id) => offer({ id, vector })));
    runs.push({ solution: engine.finish(), cpuSeconds: process.cpuUsage(start).user / 1e6 });
  }
  const objective = facilityLocation({ references });
  const elements = vectors.map((vector, id) => readElement(objective, id, 1, vector));
  const greedy = offlineGreedy(objective, elements, { budget: BUDGET });
  return figuresOf(
    `embeddings (greedy ${greedy.value})`,
    runs,
    vectors.length,
    ({ value }) => 1 - value / greedy.value,
  );
}

async function meanOfScp(): Promise<Figures> {
  const all: Figures[] = [];
  for (const [name, optimum] of Object.entries(SCP_OPTIMA)) all.push(await coverDataset(name as DatasetName, optimum));
  return all[0]!.map((_, column) => all.reduce((sum, figures) => sum + figures[column]!, 0) / all.length) as Figures;
}

const CASES: [part: string, name: string, run: () => Promise<Figures>][] = [
  ['rail', 'rail507', () => coverDataset('rail507', 174)],
  ['scp', 'The scp files, on average', meanOfScp],
  ['routes', 'X-n469', () => cover('X-n469', loadRoutes(folder))],
  ['routes', 'Generated routes of 12 stops', () => cover('12 stops', generateRoutes(600, 12))],
  ['routes', 'Generated routes of 25 stops', () => cover('25 stops', generateRoutes(800, 25))],
  ['embeddings', `${BUDGET} embeddings`, sample],
];

const rows: string[][] = [];
try {
  for (const [part, name, run] of CASES) {
    if (values.only?.split(',').includes(part) === false) continue;
    const figures = await run();
    rows.push([name, ...figures.map((figure, at) => (at < 4 ? `${(100 * figure).toFixed(2)}%` : figure.toFixed(1)))]);
  }
} finally {
  await scratch.remove();
}
const header = ['Case', 'Worse than the best known', 'With prove', 'Gap', 'Stored', 'CPU seconds', 'With prove'];
console.log(`${describeMachine()}\n\n${markdownTable(header, rows)}`);
