// `solve` with `radius`, beside the same problem given as lists: tsx bench/radius.ts
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { depotSites, WITHIN, type ZipCode } from '../scripts/demo/zip-codes.js';
import { temporaryFolder } from '../scripts/launcher/index.js';
import { createRandom } from '../src/core/search/random.js';
import { isMain, printRows, type Row } from './report.js';
import { compare, type Cost, MAIN, measure, ROUNDS } from './solve.js';

const COUNT = 100_000;

/** Spread over a continent, so that a site reaches some 30 points. */
function scatter(prefix: string, seed: number): ZipCode[] {
  const random = createRandom(seed);
  const degrees = (least: number, span: number): number => Number((least + span * random()).toFixed(5));
  return Array.from({ length: COUNT }, (_, index) => ({
    zip: prefix + index,
    place: '',
    latitude: degrees(10, 40),
    longitude: degrees(0, 60),
  }));
}

const asTable = (places: readonly ZipCode[]): string =>
  `id,lat,lon\n${places.map(({ zip, latitude, longitude }) => `${zip},${latitude},${longitude}\n`).join('')}`;

/** By the demo's sweep, which shares no code with the objective. */
function asLists(sites: readonly ZipCode[], points: readonly ZipCode[]): string {
  const listed = depotSites([...sites, ...points]).slice(0, sites.length);
  return listed
    .map(({ zip, serves }) => `${JSON.stringify({ id: zip, items: serves.filter((name) => name.startsWith('p')) })}\n`)
    .join('');
}

/** Each figure is the median of three runs, taken in turn. */
export async function radiusBenchmarks(): Promise<Row[]> {
  const folder = temporaryFolder('bench-radius');
  const write = (name: string, text: string): string => {
    writeFileSync(join(folder.path, name), text);
    return join(folder.path, name);
  };
  try {
    const [sites, points] = [scatter('s', 1), scatter('p', 2)];
    const lists = [write('lists.jsonl', asLists(sites, points)), '--objective', 'coverage'];
    const tables = [write('sites.csv', asTable(sites)), '--objective', 'radius', '--payload', 'lat,lon'];
    tables.push('--references', write('points.csv', asTable(points)), '--within', WITHIN);
    // Both must find the same points within reach.
    const targets = new Set<number>();
    const solve = (args: string[]): Promise<Cost> =>
      measure([MAIN, 'solve', ...args, '--target', '90%', '--json'], (stdout) => {
        const { status, target } = JSON.parse(stdout);
        return status === 'met' && targets.add(target).size === 1;
      });
    const [ours, theirs]: [Cost[], Cost[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      ours.push(await solve(tables));
      theirs.push(await solve(lists));
    }
    const title = `\`radius\`, ${COUNT.toLocaleString('en-US')} sites against as many points`;
    return [
      compare(`${title}: CPU time`, 'cpuSeconds', ours, 'as lists', theirs),
      compare(`${title}: peak memory`, 'mebibytes', ours, 'as lists', theirs),
    ];
  } finally {
    await folder.remove();
  }
}

if (isMain(import.meta.url)) printRows(await radiusBenchmarks());
