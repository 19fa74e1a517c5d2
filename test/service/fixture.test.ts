import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { coverage } from '../../src/objectives/coverage.js';
import { ensureTopics } from '../../src/service/topics/topics.js';
import { Cluster, type Setup } from './simulation/cluster.js';

const fixture = JSON.parse(readFileSync(new URL('../fixtures/changelog-v1.json', import.meta.url), 'utf8'));

it('restores a changelog of format version 1, and goes on from it', async () => {
  const problem = { objective: coverage(), target: 8, epsilon: 0.7, effort: 0 } as Setup['problem'];
  const cluster = new Cluster(
    { problem, input: { groupBy: 'region' }, topics: { partitions: 1 } },
    { inputPartitions: 1 },
  );
  const { broker } = cluster;
  const topics = await ensureTopics(cluster.log, cluster.settings, () => {});
  // Only the changelog is left: retention has emptied the other topics.
  for (const role of ['input', 'candidates'] as const) {
    const partition = broker.partition({ topic: topics[role].name, partition: 0 });
    partition.start = partition.highWatermark = fixture.ends[role];
  }
  for (const [key, value] of fixture.records) {
    const message = { key: Buffer.from(key), value: value && Buffer.from(value, 'base64') };
    broker.append([{ topic: topics.changelog.name, partition: 0, ...message }]);
  }

  const { monitor } = cluster.start().member;
  await cluster.settle();
  expect(monitor.groups()).toHaveLength(2);
  for (const saved of fixture.solutions) {
    expect(monitor.group(saved.group)!.solution).toMatchObject({ ...saved, sequence: saved.sequence + 1 });
  }

  cluster.produce([{ id: 'cheap', region: 'north', weight: 1, items: [...'abcdefgh'] }]);
  await cluster.settle();
  expect(monitor.group('north')!.solution.elements).toEqual(['cheap']);
});
