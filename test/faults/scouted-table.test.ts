// In the simulation, but a backlog that is long enough to be scouted is too slow for the unit tests.
import { describe, expect, it } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { coverage } from '../../src/objectives/coverage.js';
import { partitionOf } from '../../src/service/topics/partitioner.js';
import { checkAtRest } from '../service/simulation/changes.js';
import { Cluster } from '../service/simulation/cluster.js';
import { forwardOf, readTopic } from '../support/checker-topics.js';
import '../support/load-fast-paths.js';

const [BACKLOG, PARTITIONS] = [100_000, 2];

/** One record in twenty is a delete, and new items come to the end. Returns the rows that are left. */
function fill(cluster: Cluster, keys: number) {
  const random = createRandom(keys);
  const rows = new Map<string, { weight: number; items: string[] } | null>();
  const records = Array.from({ length: BACKLOG }, (_, index) => {
    const id = `e${randomBelow(random, keys)}`;
    const item = () => `i${randomBelow(random, 60 + Math.floor(index / 5000))}`;
    const items = Array.from({ length: 1 + randomBelow(random, 4) }, item);
    const row = random() < 0.05 ? null : { weight: 1 + randomBelow(random, 100), items };
    rows.set(id, row);
    const key = Buffer.from(id);
    return {
      topic: 'input',
      partition: partitionOf(key, PARTITIONS),
      key,
      value: row && Buffer.from(JSON.stringify(row)),
    };
  });
  cluster.broker.append(records);
  return rows;
}

function clusterFor(target: number | string) {
  const cluster = new Cluster(
    { problem: { objective: coverage(), target, effort: 0 }, input: { mode: 'table' } },
    { inputPartitions: PARTITIONS },
  );
  cluster.network.maxFetchRecords = 5000;
  return cluster;
}

const viewOf = (cluster: Cluster) => cluster.running[0]!.member.monitor.group('default');

describe('a table with a backlog that is scouted', () => {
  it('follows the updates and deletes before and after each scouted row, and finds the share of what is left', async () => {
    const cluster = clusterFor('90%');
    const rows = fill(cluster, 20_000);
    await checkAtRest(cluster, [cluster.start()], { isScouted: true });

    const upserts = (await readTopic(cluster.log, cluster.topics.candidates)).map(forwardOf).filter(({ id }) => id);
    expect(Math.max(...upserts.slice(0, 50).map(({ inputOffset }) => inputOffset))).toBeGreaterThan(5000);
    const itemsOf = (ids: Iterable<string>) => new Set([...ids].flatMap((id) => rows.get(id)?.items ?? [])).size;
    const { solution } = viewOf(cluster)!;
    const total = itemsOf(rows.keys());
    expect(solution).toMatchObject({ status: 'met', settled: true, total, target: Math.ceil(0.9 * total) });
    expect(solution.value).toBe(itemsOf(solution.elements));
  });

  it('finds a scouted row gone whose tombstone was compacted away before any position moved', async () => {
    const cluster = clusterFor(50);
    const input = cluster.broker.topics.get('input')!;
    Object.assign(input.config, { 'cleanup.policy': 'compact', 'delete.retention.ms': '100000' });
    // With no other change, nothing else brings a review.
    const random = createRandom(1);
    for (let id = 0; id <= BACKLOG; id++) {
      const row = { weight: 1 + randomBelow(random, 100), items: [0, 1].map(() => `i${randomBelow(random, 60)}`) };
      cluster.produceKeyed(`e${id}`, Buffer.from(JSON.stringify(row)));
    }
    const first = cluster.start();
    await cluster.until(() => viewOf(cluster)?.solution);
    const [gone] = viewOf(cluster)!.solution.elements;
    cluster.kill(first);
    expect(cluster.broker.committed('app', 'input').filter(({ offset }) => offset > 0)).toEqual([]);
    cluster.produceKeyed(gone!, null);
    await cluster.pass(100_000);
    for (const partition of input.partitions) partition.compact();

    cluster.start();
    await cluster.settle(() => viewOf(cluster)?.unsettledSince === null);
    expect(viewOf(cluster)).toMatchObject({ withdrawals: 1, solution: { status: 'met', settled: true } });
    expect(viewOf(cluster)!.solution.elements).not.toContain(gone);
  });
});
