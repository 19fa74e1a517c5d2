// The built service on the long stream as a table, in which each record has a key of its own.
import { setTimeout as sleep } from 'node:timers/promises';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { createLogger } from '../../src/service/runtime/logger.js';
import { followSolutions } from '../../src/service/topics/solutions-reader.js';
import { buildCommit, commandOf } from '../../test/compatibility/release/build.js';
import { RELEASES } from '../../test/compatibility/release/fixtures.js';
import type { Application } from '../../test/support/service-application.js';
import { formatRate, formatRatio, median, type Row } from '../report.js';
import { type Backlog, PARTITIONS, withBacklog } from '../service/backlog.js';
import { type Drain, drain, stop } from '../service/drain.js';

const DELETES = 41;
const PATIENCE_MS = 600_000;
/** On a signal, the member collects its garbage and prints what is left. */
const REPORT_MEMORY = [
  '--expose-gc',
  '--import',
  `data:text/javascript,process.on('SIGUSR2', () => {
    gc();
    console.log(JSON.stringify({ ...process.memoryUsage(), peak: 1024 * process.resourceUsage().maxRSS }));
  })`,
];

const count = (value: number): string => value.toLocaleString('en-US');
const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(0)} MiB`;

const asTable = (backlog: Backlog): Backlog => ({
  ...backlog,
  application: () => backlog.application({ mode: 'table' }),
});

const withKeys = <Result>(brokers: string[], records: number, use: (backlog: Backlog) => Promise<Result>) =>
  withBacklog({ brokers }, { format: 'json', records, isKeyed: true }, use);

/** Deletes chosen elements one at a time. Milliseconds from each write until a solution lacks the element. */
async function deleteChosen(app: Application, deletes: number) {
  const ending = new AbortController();
  const { signal } = ending;
  const patience = setTimeout(() => ending.abort(), PATIENCE_MS).unref();
  const solutions = followSolutions(app.log, app.topics.solutions, { logger: createLogger('warn'), signal });
  let latest = (await solutions.next()).value!;
  let onSolution = () => {};
  const following = (async () => {
    for await (latest of solutions) onSolution();
  })();
  const until = (holds: () => boolean) =>
    Promise.race([
      new Promise<void>((resolve) => (onSolution = () => void (holds() && resolve()))()),
      following.then(() => Promise.reject(new Error(`the answer did not follow a delete\n${app.output()}`))),
    ]);

  const random = createRandom(1);
  const times: number[] = [];
  while (times.length < deletes) {
    // So that deletes fall anywhere in the rebuilds and reviews that those before them caused.
    await sleep(1000 * random());
    const id = latest.elements[randomBelow(random, latest.elements.length)]!;
    const startedAt = performance.now();
    await app.sendMessages([{ key: Buffer.from(id), value: null }], Number(id.slice(1)) % PARTITIONS);
    await until(() => !latest.elements.includes(id));
    times.push(performance.now() - startedAt);
  }
  const lastAt = performance.now();
  await until(() => latest.settled);
  clearTimeout(patience);
  ending.abort();
  return { times, settlingMs: performance.now() - lastAt, stored: latest.storedElements };
}

export async function deleteRows(brokers: string[], sizes: readonly number[]): Promise<Row[]> {
  const rows: Row[] = [];
  for (const keys of sizes) {
    const { times, settlingMs, stored } = await withKeys(brokers, keys, async (backlog) =>
      deleteChosen((await drain(asTable(backlog), 1)).app, DELETES),
    );
    rows.push({
      measure: `From a chosen element's delete to the solution, with ${count(keys)} keys and ${count(stored)} stored`,
      ours: `median ${median(times).toFixed(0)} ms, at most ${Math.max(...times).toFixed(0)} ms`,
      beside: `settled ${(settlingMs / 1000).toFixed(1)} s after the last`,
    });
  }
  return rows;
}

/** The release, today's `events` and `table` take turns on one topic. */
export async function drainRows(brokers: string[], records: number, rounds: number): Promise<Row[]> {
  const main = commandOf(await buildCommit(RELEASES[0]!.commit));
  return withKeys(brokers, records, async (backlog) => {
    const runs = {
      [RELEASES[0]!.version]: () => drain(backlog, 1, { main }),
      events: () => drain(backlog, 1),
      table: () => drain(asTable(backlog), 1),
    };
    const drains = Object.keys(runs).map((): Drain[] => []);
    for (let round = 0; round < rounds; round++) {
      for (const [index, [name, run]] of Object.entries(runs).entries()) {
        const done = await run();
        await stop(done);
        drains[index]!.push(done);
        console.error(`${name}: ${done.seconds.toFixed(1)} s, ${done.cpuSeconds.toFixed(1)} s of CPU`);
      }
    }
    const names = Object.keys(runs);
    return (['seconds', 'cpuSeconds'] as const).flatMap((clock) => {
      const rates = drains.map((some) => records / median(some.map((one) => one[clock])));
      return [1, 2].map((index) => ({
        measure: `Draining ${count(records)} keys as ${names[index]}, by ${clock === 'seconds' ? 'the clock' : 'CPU time'}`,
        ours: formatRate(rates[index]!),
        beside: `${names[index - 1]}: ${formatRate(rates[index - 1]!)}`,
        ratio: formatRatio(rates[index]! / rates[index - 1]!),
      }));
    });
  });
}

/** After the drain, a delete and the review of every key that follows. */
export async function memoryRows(brokers: string[], sizes: readonly number[]): Promise<Row[]> {
  const rows: Row[] = [];
  for (const keys of sizes) {
    await withKeys(brokers, keys, async (backlog) => {
      const { app, members } = await drain(asTable(backlog), 1, { nodeArguments: REPORT_MEMORY });
      const { stored } = await deleteChosen(app, 1);
      const member = members[0]!;
      member.child.kill('SIGUSR2');
      const { heapUsed, arrayBuffers, peak } = await member.until('it reports', () =>
        JSON.parse(member.stdout || 'null'),
      );
      rows.push({
        measure: `Memory with ${count(keys)} keys and ${count(stored)} stored`,
        ours: `${mebibytes(heapUsed + arrayBuffers)} in use, ${mebibytes(peak)} resident at most`,
      });
    });
  }
  return rows;
}
