// What the random runs do not pin down of a demand that comes from a topic.
import { describe, expect, it } from 'vitest';
import type { ProblemOptions } from '../../../src/core/problem.js';
import { coverage } from '../../../src/objectives/coverage.js';
import { radius } from '../../../src/objectives/radius.js';
import type { Log } from '../../../src/service/topics/log.js';
import { planReset } from '../../../src/service/topics/reset.js';
import { readDeadLetters, readSolutions } from '../../support/checker.js';
import { readTable } from '../../support/checker-tables.js';
import { Cluster, type Setup } from '../simulation/cluster.js';

const WANTED = { objective: coverage({ needs: [] }), target: '100%', effort: 0 } as ProblemOptions;
const NEAR = { ...WANTED, objective: radius({ references: [], within: 2 }) } as ProblemOptions;
const json = (row: object | null) => row && Buffer.from(JSON.stringify(row));

function clusterWith(setup: Partial<Setup> = {}, config: Record<string, string> = { 'cleanup.policy': 'compact' }) {
  const cluster = new Cluster({ problem: WANTED, demand: {}, ...setup });
  cluster.broker.createTopic({ name: 'demand', partitions: 2, config });
  const want = (rows: Record<string, object | null>) =>
    Object.entries(rows).forEach(([id, row]) => cluster.produceKeyed(id, json(row), 'demand'));
  const history = async (group = 'default') => (await readSolutions(cluster.log, 'app-solutions')).get(group)!;
  const latest = async (group?: string) => (await cluster.settle(), (await history(group)).at(-1)!);
  return { cluster, want, history, latest, partitions: cluster.broker.topics.get('demand')!.partitions };
}

const SITES = [
  { id: 'west', weight: 1, items: ['a', 'b'] },
  { id: 'east', weight: 50, items: ['c'] },
];

describe('a demand from a topic', () => {
  it('is read whole before the first answer, and brings back an element that was of no use', async () => {
    const { cluster, want, history, latest } = clusterWith();
    cluster.network.maxFetchRecords = 2;
    cluster.produce(SITES);
    want({ a: {}, b: { value: 3 }, ...Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`x${at}`, {}])) });
    const { monitor } = cluster.start().member;
    expect(await latest()).toMatchObject({ status: 'short', value: 4, total: 44, unreachable: 40, storedElements: 1 });
    expect(new Set((await history()).map(({ total }) => total))).toEqual(new Set([44]));
    expect(monitor.group('default')!.demand).toBe(42);

    want({ c: {}, ...Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`x${at}`, null])) });
    expect(await latest()).toMatchObject({ status: 'met', elements: ['west', 'east'], total: 5, stable: true });
    await cluster.stopAll();
    expect(cluster.broker.committed('app', 'demand').map(({ offset }) => offset)).toEqual(
      cluster.broker.offsets('demand').map(({ end }) => end),
    );
    cluster.broker.groupOffsets = cluster.broker.groupOffsets.filter(({ topic }) => topic === 'demand');
    expect((await planReset(cluster.log, cluster.settings)).group).toBe('app');
  });

  it('is split by group, moves between groups, and is shared where it names none', async () => {
    const { cluster, want, latest } = clusterWith({ input: { groupBy: 'brand' } });
    cluster.produce([...SITES.map((site) => ({ ...site, brand: 'red' })), { ...SITES[0], brand: 'idle' }]);
    want({ a: { brand: 'red' }, c: { brand: 'blue' } });
    cluster.start();
    expect(await latest('red')).toMatchObject({ elements: ['west'], total: 1, notes: [] });
    expect(await latest('blue')).toMatchObject({ status: 'short', total: 1, unreachable: 1 });
    expect((await latest('idle')).notes.join()).toContain('no demand');

    want({ c: { brand: 'red' }, b: {} });
    expect(await latest('red')).toMatchObject({ status: 'met', weight: 51, total: 3 });
    expect(await latest('blue')).toMatchObject({ status: 'short', total: 1 });
    expect(await latest('idle')).toMatchObject({ elements: ['west'], notes: [expect.stringContaining('share them')] });
  });

  it('assigns a new record with its first solution, and turns stable now and then under steady change', async () => {
    const { cluster, want, history, latest } = clusterWith({ topics: { assignments: 'assigned' } });
    cluster.produce(SITES);
    want({ a: {} });
    const { monitor } = cluster.start().member;
    const { sequence } = await latest();
    want({ b: {} });
    await cluster.until(() => monitor.group('default')!.solution.total === 2);
    expect(monitor.group('default')!.solution).toMatchObject({ value: 2, settled: false, stable: false });
    expect((await readTable(cluster.log, 'assigned')).get('b')).toMatchObject({ element: 'west' });

    for (let value = 1; value < 200; value++, await cluster.pass(150)) want({ b: { value } });
    expect((await history()).slice(sequence).filter(({ stable }) => stable).length).toBeGreaterThanOrEqual(2);
  });

  it('gives no solution until every partition is founded, which a new member would take for lost state', async () => {
    const wrapLog = (log: Log): Log => ({
      ...log,
      join: (group, topics, listener) =>
        log.join(group, topics, {
          ...listener,
          assigned: (all) =>
            listener.assigned({ ...all, partitions: all.partitions.filter((one) => one.partition === 0) }),
        }),
    });
    const { cluster, want, latest } = clusterWith({ input: { groupBy: 'brand' }, topics: { partitions: 2 } });
    cluster.produce([{ ...SITES[0], brand: 'a' }]);
    want(Object.fromEntries([...'abcd'].map((id) => [id, { brand: id }])));
    const first = cluster.start({ wrapLog });
    await cluster.pass(5000);
    cluster.kill(first);
    cluster.start();
    expect(await latest('a')).toMatchObject({ elements: ['west'] });
  });

  it('makes one dead letter of a bad record, which ends the row until it is mended', async () => {
    const { cluster, want, latest } = clusterWith({ problem: NEAR, topics: { partitions: 2 } });
    cluster.produce([{ id: 'site', point: [0, 0] }]);
    want({ a: { point: [0, 1] }, b: { point: [1, 0] }, c: { point: [1, 1] } });
    cluster.start();
    await latest();
    want({ a: { point: 'north' }, b: { point: [1, 0, 0] } });
    expect(await latest()).toMatchObject({
      total: 1,
      notes: [expect.stringMatching(/of the demand are missing.*"a"/)],
    });
    const letters = await readDeadLetters(cluster.log, 'app-dlq');
    expect(letters.map(({ source, key, value }) => `${source.topic} ${key} ${value}`).sort()).toEqual([
      'demand a {"point":"north"}',
      'demand b {"point":[1,0,0]}',
    ]);
    want({ a: { point: [0, 1] }, b: null });
    expect(await latest()).toMatchObject({ total: 2, notes: [] });
  });

  it('loses a row whose tombstone was compacted away unread, before any answer is stable', async () => {
    const { cluster, want, history, latest, partitions } = clusterWith();
    cluster.produce(SITES);
    want({ a: {}, b: {}, c: {} });
    cluster.start();
    const { sequence } = await latest();
    await cluster.stopAll();
    want({ c: null, b: { value: 2 } });
    for (const partition of partitions) partition.compact();
    cluster.start();
    expect(await latest()).toMatchObject({ elements: ['west'], total: 3 });
    for (const { stable, total } of (await history()).slice(sequence)) expect(stable && total !== 3).toBe(false);
  });

  it.for(['stop', 'continue'])('that retention took unread is not passed over (%s)', async (onLostInput) => {
    const { cluster, want, latest, partitions } = clusterWith({ service: { onLostInput } }, {});
    cluster.produce(SITES);
    want({ a: {} });
    cluster.start();
    await latest();
    await cluster.stopAll();
    want({ c: {} });
    for (const partition of partitions) partition.deleteBefore(partition.end);
    const running = cluster.start();
    if (onLostInput === 'stop')
      await expect(cluster.ending(running)).rejects.toThrow(/of the demand topic demand were/);
    else
      expect(await latest()).toMatchObject({ total: 1, settled: false, notes: [expect.stringContaining('deleted')] });
  });

  it('stops a member past its limit, and loses nothing', async () => {
    const { cluster, want, latest } = clusterWith({ demand: { maxRecords: 2 } });
    cluster.produce(SITES);
    want({ a: {}, b: {}, c: {} });
    await expect(cluster.ending(cluster.start())).rejects.toThrow(/more than 2 records.*Raise demand.maxRecords/);
    cluster.start({ demand: { maxRecords: 3 } });
    expect(await latest()).toMatchObject({ status: 'met', total: 3 });
  });

  it('refuses a state that was read with other settings, or from another topic of its name', async () => {
    const { cluster, want, latest } = clusterWith();
    cluster.produce(SITES);
    want({ a: {} });
    cluster.start();
    await latest();
    await cluster.stopAll();
    const withWindow = cluster.start({ demand: { window: '1h' } });
    await expect(cluster.ending(withWindow)).rejects.toThrow('demand.window was not set');
    cluster.broker.deleteTopic('demand');
    await expect(cluster.ending(cluster.start())).rejects.toThrow('there is no demand topic');
    cluster.broker.createTopic({ name: 'demand', partitions: 2, config: {} });
    await expect(cluster.ending(cluster.start())).rejects.toThrow('the demand topic demand was deleted and created');
  });

  it('reaches groups whose engines are not loaded, and drops their bounds', async () => {
    const { cluster, want, latest } = clusterWith({ problem: { ...WANTED, prove: true } });
    cluster.produce(SITES);
    want({ a: {}, c: {} });
    cluster.start();
    expect(await latest()).toMatchObject({ lowerBound: 51 });
    await cluster.stopAll();
    want({ c: null });
    cluster.start();
    expect(await latest()).toMatchObject({ weight: 1, lowerBound: 1 });
    await cluster.checkChanges();
  });
});
