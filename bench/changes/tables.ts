// The built service on a table, in which each record has a key of its own.
import { setTimeout as sleep } from 'node:timers/promises';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { createLogger } from '../../src/service/runtime/logger.js';
import { followSolutions } from '../../src/service/topics/solutions-reader.js';
import type { Application } from '../../test/support/service-application.js';
import { generateRecords } from '../generate.js';
import { formatRate, formatRatio, median, type Row } from '../report.js';
import { type Backlog, COVERAGE, PARTITIONS, type Stream, withBacklog } from '../service/backlog.js';
import { drain, stop } from '../service/drain.js';
import { kafkaStreams } from '../service/peers.js';

const ITEM_COUNT = 20_000;
const SETTINGS = [
  { name: 'as events, with a target of 5,000', mode: 'events', target: 5000 },
  { name: 'as a table, with a target of 5,000', mode: 'table', target: 5000 },
  { name: 'as a table, with a target of 90%', mode: 'table', target: '90%' },
];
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

/** Each of `SETTINGS` and Kafka Streams take turns on one topic, and a row has the median of each. */
export async function drainRows(brokers: string[], records: number, rounds: number, skew: number): Promise<Row[]> {
  const stream: Stream = {
    ...COVERAGE,
    generate: (count) => generateRecords(count, 1, { itemCount: ITEM_COUNT, skew }),
  };
  return withBacklog({ brokers }, { format: 'json', records, isKeyed: true, stream }, async (backlog) => {
    const ours = SETTINGS.map((): number[] => []);
    const peers: number[] = [];
    for (let round = 0; round < rounds; round++) {
      for (const [index, { name, mode, target }] of SETTINGS.entries()) {
        const done = await drain({ ...backlog, application: () => backlog.application({ mode }, { target }) }, 1);
        await stop(done);
        ours[index]!.push(done.seconds);
        console.error(`${name}: ${done.seconds.toFixed(1)} s, ${done.cpuSeconds.toFixed(1)} s of CPU`);
      }
      peers.push(await kafkaStreams(backlog));
      console.error(`Kafka Streams: ${peers[round]!.toFixed(1)} s`);
    }
    return SETTINGS.map(({ name }, index) => ({
      measure: `One member draining ${count(records)} keyed records ${name}`,
      ours: formatRate(records / median(ours[index]!)),
      beside: `Kafka Streams, parsing only: ${formatRate(records / median(peers))}`,
      ratio: formatRatio(median(peers) / median(ours[index]!)),
    }));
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
