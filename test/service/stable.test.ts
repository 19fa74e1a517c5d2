import { describe, expect, it } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { coverage } from '../../src/objectives/coverage.js';
import { frame } from '../../src/records/messages/registry/framing.js';
import { AvroFormat } from '../../src/service/formats/avro.js';
import { encodeEntry } from '../../src/service/formats/changelog.js';
import type { Log } from '../../src/service/topics/log.js';
import { readSolutions } from '../support/checker.js';
import { vertexCover } from '../support/graphs.js';
import { Cluster } from './simulation/cluster.js';
import { PROBLEM, runningCluster, someRecords } from './support.js';

const historyOf = async ({ log }: Cluster) => (await readSolutions(log, 'app-solutions')).get('default')!;
const json = (weight: number, items: string) => Buffer.from(JSON.stringify({ weight, items: [...items] }));

describe('a stable solution', () => {
  it.for([1, 3])('has the final answer at a cold start (members: %d)', async (members) => {
    const setup = { problem: { ...PROBLEM, effort: 0 }, service: { maxCandidateLag: 10, commitIntervalMs: 0 } };
    const cluster = new Cluster(setup, { inputPartitions: 3 });
    cluster.network.maxFetchRecords = 5;
    cluster.produce(someRecords(600).map((record, at) => ({ ...record, weight: 600 - at })));
    for (let count = 0; count < members; count++) cluster.start();
    await cluster.settle();
    const history = await historyOf(cluster);
    const last = history.at(-1)!;
    expect(history.filter(({ status, weight }) => status === 'met' && weight > 2 * last.weight)).not.toEqual([]);
    expect(new Set(history.filter(({ stable }) => stable).map(({ weight }) => weight))).toEqual(new Set([last.weight]));
    expect(history[0]).toMatchObject({ stable: false, asOf: null });
  });

  it('is published again for input that changes nothing, and never while nothing comes', async () => {
    const { cluster, running } = await runningCluster();
    const before = (await historyOf(cluster)).at(-1)!;
    const written = () => JSON.stringify([...cluster.broker.topics.keys()].map((name) => cluster.broker.offsets(name)));
    const atRest = written();
    await cluster.pass(20_000);
    expect(written()).toBe(atRest);
    cluster.kill(running);
    cluster.start();
    await cluster.settle();
    expect((await historyOf(cluster)).at(-1)).toEqual(before);

    const sentAt = running.process.wallTime();
    cluster.produce([{ id: 'dear', weight: 1e6, items: ['i1'] }]);
    await cluster.settle();
    const later = (await historyOf(cluster)).slice(before.sequence);
    expect(later).toMatchObject([{ stable: true, elements: before.elements, added: [], removed: [] }]);
    expect(later[0]!.asOf).toBeGreaterThanOrEqual(sentAt);
  });

  it('waits for the look back at a delete in another partition', async () => {
    const cluster = new Cluster({ problem: { objective: coverage(), target: 2, effort: 0 }, input: { mode: 'table' } });
    const write = (partition: number, id: string, value: Buffer | null) =>
      cluster.broker.append([{ topic: 'input', partition, key: Buffer.from(id), value }]);
    write(0, 'kept', json(5, 'xy'));
    write(1, 'gone', json(1, 'xy'));
    await cluster.pass(10);
    write(0, 'gone', null);
    cluster.start();
    await cluster.settle();
    const history = await historyOf(cluster);
    expect(history.flatMap(({ elements }) => elements)).toContain('gone');
    expect(history.filter(({ stable }) => stable).map(({ elements }) => elements)).toEqual([['kept']]);
  });

  it('comes now and then while chosen rows keep changing', async () => {
    const random = createRandom(1);
    const cluster = new Cluster({
      problem: { objective: coverage(), target: 4, effort: 0.001 },
      input: { mode: 'table' },
    });
    const write = (id: string) => cluster.produceKeyed(id, json(1 + random(), id[0]!));
    for (const id of ['a1', 'a2', 'b1', 'b2', 'c1', 'c2', 'd1', 'd2']) write(id);
    const { monitor } = cluster.start().member;
    await cluster.settle();
    const first = monitor.group('default')!.solution.sequence;
    for (let tick = 0; tick < 250; tick++, await cluster.pass(150))
      write(monitor.group('default')!.solution.elements[randomBelow(random, 4)]!);
    const stable = (await historyOf(cluster)).slice(first).filter((solution) => solution.stable);
    expect(stable.length).toBeGreaterThanOrEqual(2);
    expect(new Set(stable.map(({ asOf }) => asOf)).size).toBe(stable.length);
    await cluster.settle();
    await cluster.checkChanges();
  });

  it.for([{}, { prove: true, changeCost: 0.05 }])('waits for a time limit, and comes after it: %j', async (more) => {
    const problem = { objective: coverage(), target: 480, timeLimit: '400ms', ...more };
    // In one batch, so that the first answer is the same greedy one however the member's tasks take turns.
    const cluster = new Cluster({ problem }, { inputPartitions: 1 });
    cluster.network.maxFetchRecords = 1e9;
    cluster.produce(vertexCover(60));
    const { monitor } = cluster.start().member;
    await cluster.settle(() => monitor.group('default')?.solution.stable === true);
    const history = await historyOf(cluster);
    expect(history.filter(({ stable }) => stable)).toMatchObject([{ status: 'met', weight: history.at(-1)!.weight }]);
    expect(JSON.stringify(history)).not.toContain('before the search began');
    expect(history.at(-1)!.weight).toBeLessThan(history.find(({ status }) => status === 'met')!.weight);
  });

  it('does not come while the screen of a partition says nothing, as one of an earlier release does', async () => {
    const { key } = encodeEntry({ kind: 'checkpoint', key: [-2], value: null });
    const wrapLog = (log: Log): Log => ({
      ...log,
      append: (records) => log.append(records.filter((record) => !record.key?.equals(key))),
    });
    const cluster = new Cluster({ problem: PROBLEM, wrapLog });
    cluster.produce(someRecords(60));
    cluster.start();
    await cluster.pass(5000);
    expect((await historyOf(cluster)).at(-1)).toMatchObject({ status: 'met', stable: false, asOf: null });
  });

  it('is known by a header where the Avro of format 1 has no field for it', async () => {
    const format = new AvroFormat('solution');
    const registry = { createEncoder: async () => (part) => frame(1, format.encode(part)) } as never;
    const { cluster, monitor } = await runningCluster({ registry });
    expect(monitor.group('default')!.solution).toMatchObject({ stable: true, asOf: expect.any(Number) });
    expect((await historyOf(cluster)).at(-1)).not.toHaveProperty('stable');
  });
});
