// `solve` for a cut of an edge list, beside a tenth of it: npm run bench:graphs -- [VERTICES [ROUNDS]]
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { temporaryFolder } from '../scripts/launcher/index.js';
import { createRandom, randomBelow } from '../src/core/search/random.js';
import { isMain, printRows, type Row } from './report.js';
import { compare, type Cost, MAIN, measure, ROUNDS } from './solve.js';

const EDGES_PER_VERTEX = 5;

/** Barabási and Albert's graph, in chunks of lines: a new vertex picks its neighbours in proportion to their degrees. */
export function* preferentialAttachment(vertices: number): Generator<string> {
  const random = createRandom(1);
  const ends = new Int32Array(2 * EDGES_PER_VERTEX * vertices);
  let chunk = '';
  for (let vertex = EDGES_PER_VERTEX, count = 0; vertex < vertices; vertex++) {
    const neighbours = new Set<number>();
    while (neighbours.size < EDGES_PER_VERTEX) {
      neighbours.add(count === 0 ? neighbours.size : ends[randomBelow(random, count)]!);
    }
    for (const neighbour of neighbours) {
      chunk += `${(ends[count++] = vertex)}\t${(ends[count++] = neighbour)}\n`;
    }
    if (chunk.length < 1 << 16) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

/** The target is the number of vertices. */
export async function graphBenchmarks(vertices = 1_000_000, rounds = ROUNDS): Promise<Row[]> {
  const folder = temporaryFolder('bench-graphs');
  const pathOf = (size: number): string => join(folder.path, `${size}.txt`);
  const solve = (size: number): Promise<Cost> =>
    measure(
      [MAIN, 'solve', pathOf(size), '--format', 'snap', '--objective', 'cut', '--target', `${size}`, '--json'],
      (stdout) => JSON.parse(stdout).status === 'met',
    );
  try {
    const fewer = Math.round(vertices / 10);
    for (const size of [vertices, fewer]) await writeFile(pathOf(size), preferentialAttachment(size));
    const [large, small]: [Cost[], Cost[]] = [[], []];
    for (let round = 0; round < rounds; round++) {
      large.push(await solve(vertices));
      small.push(await solve(fewer));
    }
    const title = `\`cut\` on ${vertices.toLocaleString('en-US')} vertices`;
    return [
      compare(`${title}: time`, 'seconds', large, 'a tenth', small),
      compare(`${title}: CPU time`, 'cpuSeconds', large, 'a tenth', small),
      compare(`${title}: peak memory`, 'mebibytes', large, 'a tenth', small),
    ];
  } finally {
    await folder.remove();
  }
}

if (isMain(import.meta.url)) printRows(await graphBenchmarks(...(process.argv.slice(2).map(Number) as [number?])));
