// Keeps what simulated members wrote for a demand from a topic, a changed file, and rules, each with the chosen and
// assignments topics. It is run once: npx tsx test/compatibility/release/record-format-3.ts
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { format } from 'prettier';
import type { Cluster } from '../../service/simulation/cluster.js';
import { clusterOf, RUNS, setupOf } from '../format-3-runs.js';
import { CHECKOUT } from './build.js';
import { FORMAT_3, readSchemas, rowOf } from './fixtures.js';

/** Transactions leave gaps between offsets, and the state refers to offsets and times. */
function topicsOf({ broker }: Cluster) {
  return [...broker.topics].map(([name, { config, partitions }]) => ({
    name,
    config,
    ends: partitions.map(({ highWatermark }) => highWatermark),
    records: partitions.flatMap(({ history }, partition) => history.map((one) => rowOf({ ...one, partition }))),
    places: partitions.flatMap(({ history }) => history.map(({ offset, timestamp }) => [offset, timestamp])),
  }));
}

if (existsSync(FORMAT_3)) throw new Error(`${FORMAT_3} is recorded already`);
const runs = {};
for (const [name, { revisions, write }] of Object.entries(RUNS)) {
  const cluster = await clusterOf(name);
  for (const revision of revisions.keys()) {
    await cluster.stopAll();
    cluster.start(await setupOf(name, revision));
    await cluster.pass(1000);
    write(cluster, revision);
    await cluster.settle();
  }
  const solutions = cluster.running[0]!.member.monitor.groups().map(({ solution }) => solution);
  await cluster.stopAll();
  runs[name] = {
    now: cluster.scheduler.now,
    solutions,
    committed: cluster.broker.groupOffsets,
    topics: topicsOf(cluster),
  };
}
const schemas = readSchemas(CHECKOUT, ['changelog', 'solution-v3']);
await writeFile(FORMAT_3, await format(JSON.stringify({ schemas, runs }), { parser: 'json', printWidth: 1000 }));
