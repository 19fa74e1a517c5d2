// How good the answers are, with default settings: npm run bench:quality -- DATA_DIR [SEED]
import { depotSites, targetFor } from '../scripts/demo/zip-codes.js';
import { coverage, cut, Engine, features, type Element, type Objective, type Solution } from '../src/index.js';
import { dataFolderFrom, loadDataset, ordersOf, SCP_OPTIMA, type DatasetName } from './datasets.js';
import { offlineGreedy } from './offline-greedy.js';
import { describeMachine, markdownTable } from './report.js';
import { loadRoutes } from './routes.js';

const folder = dataFolderFrom(process.argv[2], 'npm run bench:quality -- DATA_DIR [SEED]');
const seed = Number(process.argv[3] ?? 1);

type Goal = { target?: number; budget?: number };

interface Run {
  solution: Solution;
  optimum: number | undefined;
  storedShare: number;
}

const table: string[][] = [];
const round = (value: number): string => Number(value.toFixed(1)).toLocaleString('en-US');
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;

function describeScore({ value, weight }: { value: number; weight: number }, { target }: Goal): string {
  if (target === undefined) return `${round(value)} for ${round(weight)}`;
  return value >= target ? round(weight) : `${round(weight)} at ${percent(value / target)}`;
}

function solve<Payload>(
  name: string,
  { objective, elements }: { objective: Objective<Payload>; elements: readonly Element<Payload>[] },
  goal: Goal,
  optimum?: number,
): Run[] {
  const greedy = offlineGreedy(objective, elements, goal);
  return ordersOf(elements, seed).map(([order, stream]) => {
    const start = performance.now();
    const engine = new Engine({ objective, ...goal });
    for (const element of stream) engine.offerElement(element);
    const solution = engine.finish();
    const seconds = (performance.now() - start) / 1000;
    if (solution.status !== 'met' || solution.weight > (goal.budget ?? Infinity)) {
      throw new Error(`${name}, ${order}: the answer misses its target or passes its budget`);
    }
    const storedShare = solution.storedElements / elements.length;

    const papers = new Engine({ objective, ...goal, mode: 'bicriteria', effort: 0 });
    for (const element of stream) papers.offerElement(element);
    const { bicriteria } = papers.solution();
    const scores = [solution, greedy, bicriteria].map((score) => (score ? describeScore(score, goal) : 'none'));
    table.push([name, order, ...scores, String(optimum ?? ''), percent(storedShare), seconds.toFixed(1)]);
    console.error(`${name}, ${order}: ${scores[0]}`);
    return { solution, optimum, storedShare };
  });
}

async function load<Payload>(name: DatasetName, objective: Objective<Payload>) {
  const elements = await loadDataset(folder, name, objective);
  return { objective, elements, total: objective.value(elements) };
}

const scp: Run[] = [];
for (const [name, optimum] of Object.entries(SCP_OPTIMA)) {
  const data = await load(name as DatasetName, coverage());
  scp.push(...solve(name, data, { target: data.total }, optimum));
}

const railway = await load('rail507', coverage());
solve('rail507', railway, { target: railway.total }, 174);

const routes = loadRoutes(folder);
const served = coverage().value(routes.elements);
solve('X-n469', { objective: coverage(), elements: routes.elements }, { target: served }, routes.bestKnown);

const [retail, authors] = [await load('retail', coverage()), await load('ca-GrQc', coverage())];
const sites = await depotSites();
const depots = sites.map(({ zip, serves }) => ({ id: zip, weight: 1, payload: serves }));
solve('retail, 50%', retail, { target: Math.ceil(0.5 * retail.total) });
solve('ca-GrQc, 80%', authors, { target: Math.ceil(0.8 * authors.total) });
solve('ZIP codes, 90%', { objective: coverage(), elements: depots }, { target: targetFor(sites) });

for (const [name, target] of [
  ['ca-GrQc', 6000],
  ['facebook', 40_000],
  ['G14', 2700],
] as const) {
  solve(`${name}, cut ${round(target)}`, await load(name, cut()), { target });
}

for (const [name, bestKnown] of [
  ['G14', 3064],
  ['G43', 6660],
] as const) {
  solve(`${name}, 97% of best cut`, await load(name, cut()), { target: 0.97 * bestKnown });
}

solve('retail, budget 100', retail, { budget: 100 });
solve('rail507, budget 50', railway, { budget: 50 });
solve('scpa1, budget 100', await load('scpa1', coverage()), { budget: 100 });
solve('digits, features, budget 50', await load('digits', features()), { budget: 50 });

const header = ['Case', 'Order', 'streamcover', 'Offline greedy', 'The paper', 'Optimum', 'Stored', 'Seconds'];
console.log(`${describeMachine()}\n\n${markdownTable(header, table)}\n`);
const excess = scp.map((run) => run.solution.weight / run.optimum! - 1);
console.log(
  `The scp files end ${(100 * mean(excess)).toFixed(2)}% above the optimum on average and ` +
    `${percent(Math.max(...excess))} at worst, with ${percent(mean(scp.map((run) => run.storedShare)))} stored.`,
);
