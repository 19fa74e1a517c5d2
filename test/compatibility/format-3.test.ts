// The first topics of format 3 under today's members: a demand from a topic, a changed file, and rules, with both tables.
import avro from 'avsc';
import { describe, expect, it } from 'vitest';
import { readTable } from '../support/checker-tables.js';
import { clusterOf, send, setupOf, siteAt } from './format-3-runs.js';
import { FORMAT_3, readJson, recordsOf } from './release/fixtures.js';
import { writtenTo } from './simulation.js';

const { schemas, runs } = readJson(FORMAT_3);

async function plantedCluster(name: string) {
  const { now, topics, committed } = runs[name];
  const cluster = await clusterOf(name);
  const { broker } = cluster;
  cluster.scheduler.now = now;
  for (const topic of topics) {
    broker.createTopic({ ...topic, partitions: topic.ends.length });
    const { partitions } = broker.topics.get(topic.name)!;
    for (const [at, record] of recordsOf({ topics: { topic } }, 'topic').entries()) {
      const [offset, timestamp] = topic.places[at];
      partitions[record.partition]!.add({ ...record, offset, timestamp });
    }
    for (const [at, end] of topic.ends.entries()) partitions[at]!.highWatermark = end;
  }
  broker.groupOffsets = committed;
  for (const partition of broker.topics.get('app-changelog')!.partitions) partition.compact();
  return cluster;
}

describe.each(Object.keys(runs))('the recorded topics of format 3, in the run "%s",', (name) => {
  it('open under the former revision, and go on in records that the recorded schemas read', async () => {
    const cluster = await plantedCluster(name);
    // It lets the changed file be built before the simulated clock runs.
    await setupOf(name, 1);
    const { monitor } = cluster.start().member;
    await cluster.settle();
    expect(monitor.groups().map(({ solution }) => solution)).toEqual(expect.arrayContaining(runs[name].solutions));

    send(cluster, 'cheap', siteAt(20, 2));
    await cluster.settle();
    const expected =
      name === 'rules'
        ? { elements: ['at-0', 'isle', 'cheap'], value: 3.125 }
        : { elements: ['at-0', 'cheap'], lowerBound: 3 };
    expect(monitor.group('red')!.solution).toMatchObject({ status: 'met', total: 3, ...expected });
    const assignments = await readTable(cluster.log, 'assignments');
    expect(assignments.get('{"group":"red","id":"shared"}')).toMatchObject({ element: 'cheap' });
    const [changelog, solution] = Object.values(schemas).map((schema) => avro.Type.forSchema(schema as never));
    for (const { value } of await writtenTo(cluster, 'changelog'))
      if (value) expect(() => changelog!.fromBuffer(value)).not.toThrow();
    for (const { value } of await writtenTo(cluster, 'solutions'))
      expect(solution!.isValid({ rules: null, ...JSON.parse(`${value}`) })).toBe(true);
  });
});
