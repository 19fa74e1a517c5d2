// Seeded runs in which groups fill, empty and return, as they do when the input is grouped by day.
import { createRandom, randomBelow } from '../../../src/core/search/random.js';
import { checkAtRest } from './changes.js';
import { Chaos } from './chaos.js';
import { Cluster, type Setup } from './cluster.js';
import { probeOf, ownGroupsOnly } from './probes.js';
import { checkTableWrites } from './table-writes.js';
import { pick, randomProblem, randomRow } from './workload.js';

export const MAX_GROUPS = 3;
const [DAYS, ROWS, TURNS] = [5, 3, 9];
const CHANCE_OF_FAULT = 0.003;
/** Longer than a group that never stored anything is kept. */
const LINGER_MINUTES = 11;

/** Ends with every group emptied and the members at rest. Throws an InvariantError, or whatever made a member fail. */
export async function runDays(seed: number) {
  const random = createRandom(seed, 5);
  const rules = pick<{ mode?: string; window?: string }>(random, [
    { mode: 'table' },
    { mode: 'table' },
    { window: '3s' },
  ]);
  const base = randomProblem(random);
  const share = base.objective.name === 'coverage' && random() < 0.4 && { target: '90%', budget: undefined };
  const hasTables = random() < 0.3;
  const setup: Setup = {
    problem: { ...base, ...share, prove: random() < 0.3 },
    input: { ...rules, groupBy: 'region' },
    topics: { partitions: pick(random, [1, 2, 3]), ...(hasTables && { chosen: 'chosen' }) },
    service: { commitIntervalMs: pick(random, [0, 200]), maxGroups: MAX_GROUPS },
    probe: pick(random, [undefined, ownGroupsOnly, () => probeOf(() => 0.1, 2 ** 16)]),
  };
  const cluster = new Cluster(setup, { seed, inputPartitions: pick(random, [1, 3]) });
  Object.assign(cluster.network, { lossRate: pick(random, [0, 0.01]), delayRate: 0.005, maxFetchRecords: 12 });
  const chaos = new Chaos(cluster, random);
  delete chaos.rareFaults.addInputPartition;
  let events = 0;
  const write = (day: number, { fills }: { fills: boolean }) => {
    for (let row = 0; row < ROWS && (fills || rules.mode); row++) {
      const id = rules.mode ? `e${day}${row}` : `e${day}${row}-${events++}`;
      const record = { ...randomRow(random, 9, 1), id, region: `day${day}` };
      cluster.produceKeyed(record.id, fills ? Buffer.from(JSON.stringify(record)) : null);
    }
  };

  for (let members = 1 + randomBelow(random, 3); members > 0; members--) chaos.start();
  const filled: number[] = [];
  for (let turn = 0; turn < TURNS; turn++) {
    if (filled.length > 1) write(filled.shift()!, { fills: false });
    filled.push(randomBelow(random, DAYS));
    write(filled.at(-1)!, { fills: true });
    // The next records come before the review, during it, or after the freeing.
    for (const end = cluster.scheduler.now + pick(random, [100, 700, 2500, 5000]); cluster.scheduler.now < end;) {
      if (cluster.running.length === 0) chaos.start();
      if (random() < CHANCE_OF_FAULT) pick(random, Object.values(chaos.faults))(pick(random, cluster.running));
      await cluster.scheduler.step();
    }
  }
  for (const day of filled) write(day, { fills: false });
  Object.assign(cluster.network, { lossRate: 0, delayRate: 0 });
  for (const { process } of cluster.running) process.frozenUntil = 0;
  chaos.start();
  await cluster.pass(4000);
  await cluster.settle();
  const isEmpty = () => cluster.running.every(({ member }) => member.monitor.groups().length === 0);
  for (let minute = 0; minute < LINGER_MINUTES && !isEmpty(); minute++) await cluster.pass(60_000);
  const report = await checkAtRest(cluster, chaos.started);
  if (hasTables) await checkTableWrites(cluster);
  return { cluster, report };
}
