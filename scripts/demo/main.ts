// npm run demo [-- --keep]: chooses depots from a stream of US ZIP codes, survives a crash, and follows changes.
import { parseArgs } from 'node:util';
import type { Solution } from '../../src/index.js';
import { launch, NoRuntimeError } from '../launcher/index.js';
import { countServed, greedyDepotCount } from './judge.js';
import { OnKafka } from './on-kafka.js';
import { WithoutKafka } from './without-kafka.js';
import {
  depotSites,
  inArrivalOrder,
  movedWest,
  RADIUS_KM,
  readZipCodes,
  SHARE,
  targetFor,
  type ZipCode,
} from './zip-codes.js';

const USAGE = `Usage: npm run demo [-- --keep]

  --keep   leave Kafka and the service running at the end, with the live page, until Ctrl-C`;

/** The shares of the stream after which the answer is shown. */
const CHECKPOINTS = [0.01, 0.03, 0.1, 0.25, 0.5, 0.75, 1];
const CRASH_AT = 0.5;
/** After the stream, this many chosen depots close, and as many others have their rent raised to `RENT`. */
const CHANGED = 50;
const RENT = 3;
const COLUMNS = ['Sites seen', 'Sites kept', 'Depots', 'ZIP codes served'];

const count = (number: number): string => number.toLocaleString('en-US');
const printRow = (cells: string[]): void =>
  console.log(cells.map((cell, column) => cell.padStart(COLUMNS[column]!.length + 2)).join(' '));

function readFlags(): { keep: boolean } {
  try {
    const { values } = parseArgs({ options: { keep: { type: 'boolean' }, help: { type: 'boolean', short: 'h' } } });
    if (!values.help) return { keep: values.keep ?? false };
    console.log(USAGE);
    process.exit(0);
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    process.exit(2);
  }
}

async function startSolver(zipCodes: readonly ZipCode[]): Promise<OnKafka | WithoutKafka> {
  console.log('Starting Kafka, a schema registry and the service…');
  try {
    return await OnKafka.start(await launch({ progress: console.log }), zipCodes);
  } catch (error) {
    if (!(error instanceof NoRuntimeError)) throw error;
    console.log(`${error.message}\nSolving the same data with no broker instead.`);
    return new WithoutKafka(zipCodes);
  }
}

async function stream(solver: OnKafka | WithoutKafka, sites: readonly ZipCode[]): Promise<Solution> {
  printRow(COLUMNS);
  let seen = 0;
  let solution!: Solution;
  for (const share of CHECKPOINTS) {
    const end = Math.round(share * sites.length);
    await solver.send(sites.slice(seen, end));
    if (share === CRASH_AT && solver instanceof OnKafka) {
      console.log('  Killing the service (kill -9) in mid-stream…');
      const restored = await solver.crashAndRestart();
      console.log(`  A new one restores its state from Kafka and goes on from ${count(restored.weight)} depots.`);
    }
    seen = end;
    solution = await (seen < sites.length ? solver.caughtUp() : solver.finish());
    const served = `${(Math.floor((1000 * solution.value) / sites.length) / 10).toFixed(1)}%`;
    printRow([count(seen), count(solution.storedElements), count(solution.weight), served]);
  }
  return solution;
}

function checkedService({ elements, value }: Solution, customers = zipCodes): number {
  const served = countServed(zipCodes, new Set(elements), customers);
  if (served >= target && served === value) return served;
  throw new Error(`the answer claims ${value} ZIP codes and serves ${served}; the target is ${target}`);
}

async function closeAndReprice(solver: OnKafka | WithoutKafka, depots: readonly string[]): Promise<Solution> {
  console.log(`\nThe ${CHANGED} busiest depots close, and the rent of the next ${CHANGED} rises from 1 to ${RENT}…`);
  const [closed, raised] = [depots.slice(0, CHANGED), new Set(depots.slice(CHANGED, 2 * CHANGED))];
  const repriced = zipCodes.filter(({ zip }) => raised.has(zip)).map((site) => ({ ...site, weight: RENT }));
  const solution = await solver.change({ closed, repriced });
  const { elements, weight } = solution;
  const rent = elements.reduce((sum, zip) => sum + (raised.has(zip) ? RENT : 1), 0);
  if (rent !== weight || elements.some((zip) => closed.includes(zip)))
    throw new Error('the answer has not followed the changes');
  console.log(
    `${count(elements.length)} depots now serve ${count(checkedService(solution))} ZIP codes, for a rent of ${count(rent)}.`,
  );
  return solution;
}

async function moveCustomers(solver: OnKafka | WithoutKafka, before: Solution): Promise<void> {
  const moved = new Map(movedWest(zipCodes).map((customer) => [customer.zip, customer]));
  const customers = zipCodes.map((code) => moved.get(code.zip) ?? code);
  console.log(`\nThe customers of New York's ${count(moved.size)} ZIP codes move to Montana and Wyoming…`);
  const solution = await solver.move([...moved.values()]);
  const [then, now] = [before, solution].map(({ elements }) =>
    countServed(zipCodes, new Set(elements), [...moved.values()]),
  );
  console.log(
    `The former depots would have served ${count(then!)} of them there, and the new ones serve ${count(now!)}.`,
  );
  console.log(
    `${count(solution.elements.length)} depots now serve ${count(checkedService(solution, customers))} in all.`,
  );
}

const { keep } = readFlags();
const zipCodes = readZipCodes();
const target = targetFor(zipCodes);
console.log(`How few depots put ${100 * SHARE}% of ${count(zipCodes.length)} US ZIP codes within ${RADIUS_KM} km?`);
console.log('Each ZIP code is a possible site. They arrive once, in random order.\n');

// The servers start while the lists for the offline greedy are worked out.
const starting = startSolver(zipCodes);
const sites = depotSites(zipCodes);
const solver = await starting;
try {
  if (keep && solver instanceof OnKafka) console.log(`Watch it live at ${solver.pageUrl}`);
  console.log();
  const solution = await stream(solver, inArrivalOrder(zipCodes));

  const depots = new Set(solution.elements);
  const served = checkedService(solution);
  const busiest = sites.filter(({ zip }) => depots.has(zip)).sort((a, b) => b.serves.length - a.serves.length);
  const names = busiest.slice(0, 3).map(({ place }) => place);
  console.log(`\n${count(depots.size)} depots serve ${count(served)} ZIP codes, checked from their coordinates.`);
  console.log(`The busiest: ${names.join('; ')}.`);
  console.log(`Offline greedy, with every site in memory, needs ${count(greedyDepotCount(sites, target))}.`);
  const busiestFirst = busiest.map(({ zip }) => zip);
  await moveCustomers(solver, await closeAndReprice(solver, busiestFirst));

  if (keep && solver instanceof OnKafka) {
    console.log(`\nThe live page is at ${solver.pageUrl}`);
    console.log(`Try: node dist/cli/main.js solution --config ${solver.configPath}`);
    console.log('Ctrl-C stops everything.');
    await solver.untilInterrupted();
  } else if (keep) {
    console.log('\nThere is nothing to keep running: the live page needs Kafka.');
  }
} finally {
  await solver.stop();
}
