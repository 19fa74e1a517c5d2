// Large and hard covers, by `solve` as a whole process: npm run bench:pace -- DATA_DIR [--only PART,…] [-- FLAGS OF SOLVE]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { temporaryFolder } from '../scripts/launcher/index.js';
import { createRandom, randomBelow, shuffled } from '../src/core/search/random.js';
import type { Solution } from '../src/index.js';
import { dataFolderFrom } from './datasets.js';
import { writeJsonLines } from './generate.js';
import { describeMachine, markdownTable } from './report.js';
import { generateRoutes, loadRoutes, type RoutePool } from './routes.js';
import { MAIN, measure } from './solve.js';

const { values, positionals } = parseArgs({ allowPositionals: true, options: { only: { type: 'string' } } });
const usage = 'npm run bench:pace -- DATA_DIR [--only pace,grid,random,routes] [-- FLAGS OF SOLVE]';
const folder = dataFolderFrom(positionals[0], usage);

interface Instance {
  readonly elements: readonly { readonly weight: number; readonly payload: readonly (string | number)[] }[];
  readonly bestKnown?: number;
}

const unweighted = (lists: number[][]) => lists.map((payload) => ({ weight: 1, payload }));

/** After `p hs n m`, each line is a set of vertices to hit. So a vertex's items are the lines that it is on. */
function hittingSet(name: string, bestKnown: number): Instance {
  const text = gunzipSync(readFileSync(join(folder, `pace/${name}.hgr.gz`))).toString();
  const [header, ...lines] = text.split('\n').filter((line) => line.trim() !== '' && !line.startsWith('c'));
  const lists = Array.from({ length: Number(header!.split(/\s+/)[2]) }, (): number[] => []);
  for (const [item, line] of lines.entries()) {
    for (const vertex of line.trim().split(/\s+/)) lists[Number(vertex) - 1]!.push(item);
  }
  return { elements: unweighted(lists), bestKnown };
}

/** Each vertex covers itself and its neighbours. */
function dominatingSet(vertices: number, edges: Iterable<readonly [number, number]>): Instance {
  const lists = Array.from({ length: vertices }, (_, vertex) => new Set([vertex]));
  for (const [from, to] of edges) {
    lists[from]!.add(to);
    lists[to]!.add(from);
  }
  return { elements: unweighted(lists.map((list) => [...list])) };
}

/** The optimum is known for sides of 16 or more (Gonçalves, Pinlou, Rao and Thomassé, 2011). */
function grid(rows: number, columns: number): Instance {
  const edges: [number, number][] = [];
  for (let vertex = 0; vertex < rows * columns; vertex++) {
    if (vertex % columns > 0) edges.push([vertex - 1, vertex]);
    if (vertex >= columns) edges.push([vertex - columns, vertex]);
  }
  return { ...dominatingSet(rows * columns, edges), bestKnown: Math.floor(((rows + 2) * (columns + 2)) / 5) - 4 };
}

function randomGraph(vertices: number): Instance {
  const random = createRandom(1);
  const anyEdge = () => [randomBelow(random, vertices), randomBelow(random, vertices)] as const;
  return dominatingSet(vertices, Array.from({ length: 3 * vertices }, anyEdge));
}

const CASES: [part: string, name: string, create: () => Instance | RoutePool][] = [
  ['pace', 'heuristic_003', () => hittingSet('heuristic_003', 760)],
  ['pace', 'heuristic_040', () => hittingSet('heuristic_040', 4055)],
  ['pace', 'heuristic_001', () => hittingSet('heuristic_001', 52_786)],
  ['grid', 'A grid of 20,000 vertices', () => grid(125, 160)],
  ['grid', 'A grid of 200,000 vertices', () => grid(400, 500)],
  ['random', 'A random graph of 20,000 vertices', () => randomGraph(20_000)],
  ['random', 'A random graph of 200,000 vertices', () => randomGraph(200_000)],
  ['routes', 'X-n469', () => loadRoutes(folder)],
  ['routes', '900 customers, in routes of 8 stops', () => generateRoutes(900, 8, 5)],
  ['routes', '600 customers, in routes of 12 stops', () => generateRoutes(600, 12)],
  ['routes', '1,000 customers, in routes of 18 stops', () => generateRoutes(1000, 18, 6)],
];

const scratch = temporaryFolder('bench-pace');
const path = join(scratch.path, 'elements.jsonl');
const rows: string[][] = [];
try {
  for (const [part, name, create] of CASES) {
    if (values.only?.split(',').includes(part) === false) continue;
    const { elements, bestKnown }: Instance = create();
    const records = elements.map(({ weight, payload }, id) => ({ id, weight, items: payload }));
    await writeJsonLines(path, shuffled(records, createRandom(1)));
    const flags = [...(part === 'routes' ? ['--prove'] : []), ...positionals.slice(1)];
    const args = [MAIN, 'solve', path, '--objective', 'coverage', '--target', '100%', '--json', ...flags];
    let weight = NaN;
    const { cpuSeconds, mebibytes } = await measure(args, (stdout) => {
      const solution = JSON.parse(stdout) as Solution;
      weight = solution.weight;
      return solution.status === 'met';
    });
    const excess = bestKnown === undefined ? '' : `${(100 * (weight / bestKnown - 1)).toFixed(2)}%`;
    rows.push([name, `${bestKnown ?? ''}`, `${weight}`, excess, cpuSeconds.toFixed(1), mebibytes.toFixed(0)]);
    console.error(rows.at(-1)!.join('\t'));
  }
} finally {
  await scratch.remove();
}
const header = ['Case', 'Best known', 'streamcover', 'Above the best known', 'CPU seconds', 'Peak MiB'];
console.log(`${describeMachine()}\n\n${markdownTable(header, rows)}`);
