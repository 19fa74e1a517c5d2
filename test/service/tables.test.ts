import { describe, expect, it } from 'vitest';
import { coverage } from '../../src/objectives/coverage.js';
import { UnavailableError } from '../../src/service/topics/log.js';
import { partitionOf } from '../../src/service/topics/partitioner.js';
import { readSolutions } from '../support/checker.js';
import { Cluster } from './simulation/cluster.js';

const row = (weight, items, rest = {}) => ({ weight, items: [...items], ...rest });

/** A cluster whose input starts with `a` and `b` as the answer, and `far` turned down under their ceiling. */
async function depots({ input = { mode: 'table' }, problem = {}, config = {} } = {}) {
  const cluster = new Cluster({ problem: { objective: coverage(), target: 3, effort: 0.0001, ...problem }, input });
  Object.assign(cluster.broker.topics.get('input')!.config, config);
  const write = (rows) => {
    for (const [id, value] of Object.entries(rows)) {
      const key = Buffer.from(id);
      const bytes = value && Buffer.from(typeof value === 'string' ? value : JSON.stringify({ id, ...value }));
      cluster.broker.append([{ topic: 'input', partition: partitionOf(key, 2), key, value: bytes }]);
    }
  };
  const viewOf = (group = 'default') => cluster.running[0].member.monitor.group(group);
  const settled = async (group?) => {
    await cluster.settle();
    await cluster.pass(2000);
    return viewOf(group)?.solution;
  };
  const change = (rows, group?) => (write(rows), settled(group));
  cluster.start();
  await cluster.settle();
  await change({ a: row(1, 'xy', { region: 'n' }), b: row(1, 'z', { region: 'n' }) });
  await change({ far: row(900, 'xyz', { region: 'n' }) });
  return { cluster, write, change, settled, viewOf };
}

describe('a table', () => {
  it('follows a new price and a delete, and gets back what was turned down', async () => {
    const { change, viewOf } = await depots();
    expect(await change({ a: row(5, 'xy') })).toMatchObject({ weight: 6, settled: true });
    expect(await change({ b: null })).toMatchObject({ status: 'met', elements: ['far'], settled: true });
    expect(viewOf()).toMatchObject({ withdrawals: 2, reviews: 2, unsettledSince: null });
  });

  it('does not bring back an old version in a review', async () => {
    const { change } = await depots();
    await change({ far: null });
    expect(await change({ b: null })).toMatchObject({ elements: ['a'], value: 2, settled: true });
  });

  it('withdraws the old version when an update is unusable', async () => {
    const { cluster, change } = await depots();
    expect(await change({ a: '{"weight":' })).toMatchObject({ elements: ['far'], settled: true });
    expect(cluster.broker.partition({ topic: 'app-dlq', partition: 0 }).entries).toHaveLength(1);
  });

  it.each([
    ['is mended, though it is of no use now', row(5000, 'x')],
    ['is deleted', null],
  ])('names a row whose update is unusable, through a takeover, until it %s', async (_, next) => {
    const { cluster, change } = await depots();
    const notes = [expect.stringMatching(/dead letter: "a"\./)];
    expect(await change({ a: '{"weight":' })).toMatchObject({ notes });
    await cluster.stopAll();
    cluster.start();
    expect(await change({ a: '{"weight":', far: row(800, 'xyz') })).toMatchObject({ weight: 800, notes });
    expect(await change({ a: next })).toMatchObject({ weight: 800, notes: [] });
  });

  it('names only so many unusable rows, and says that there are others', async () => {
    const { change } = await depots({ problem: { target: '100%' } });
    const ids = Array.from({ length: 300 }, (_, index) => `row-${index}`);
    await change(Object.fromEntries(ids.map((id) => [id, { weight: 1, items: [id] }])));
    const { notes } = await change(Object.fromEntries(ids.map((id) => [id, '{'])));
    expect(notes).toEqual([expect.stringMatching(/^.{1000,5000} and others\./)]);
    expect(await change(Object.fromEntries(ids.map((id) => [id, null])))).toMatchObject({ notes: [] });
  });

  it('is not said to meet a share once a limit has kept items out, through a takeover and a review', async () => {
    const { cluster, change } = await depots({ problem: { target: '90%', maxStoredElements: 20 } });
    const ids = Array.from({ length: 100 }, (_, index) => `row-${index}`);
    const short = { status: 'short', total: null, limited: true };
    expect(await change(Object.fromEntries(ids.map((id) => [id, { weight: 1, items: [id] }])))).toMatchObject(short);
    await cluster.stopAll();
    const since = (await readSolutions(cluster.log, 'app-solutions')).get('default').length;
    cluster.start();
    expect(await change({ a: null })).toMatchObject(short);
    const later = (await readSolutions(cluster.log, 'app-solutions')).get('default').slice(since);
    expect(new Set(later.map(({ status }) => status))).toEqual(new Set(['short']));
    const few = await change(Object.fromEntries(ids.slice(5).map((id) => [id, null])));
    expect(few).toMatchObject({ status: 'met', total: 8, unreachable: 0, limited: false });
  });

  it('moves a row to another group', async () => {
    const { cluster, change, viewOf } = await depots({ input: { mode: 'table', groupBy: 'region' } });
    expect(await change({ a: row(1, 'xy', { region: 's' }) }, 'n')).toMatchObject({ elements: ['far'], settled: true });
    expect(viewOf('s').solution.elements).toEqual(['a']);
    expect(await change({ a: null }, 's')).toBeUndefined();
    const last = (await readSolutions(cluster.log, 'app-solutions')).get('s')!.at(-1);
    expect(last).toMatchObject({ elements: [], status: 'short' });
  });

  it('finds a delete whose tombstone was compacted away while no member ran', async () => {
    const config = { 'cleanup.policy': 'compact', 'delete.retention.ms': '1000' };
    const { cluster, write, settled } = await depots({ config });
    await cluster.stopAll();
    write({ b: null });
    for (const partition of cluster.broker.topics.get('input')!.partitions) partition.compact();
    cluster.start();
    expect(await settled()).toMatchObject({ elements: ['far'], settled: true });
  });

  it('says so when retention has deleted rows that still count', async () => {
    const { cluster, change, viewOf } = await depots();
    for (const partition of cluster.broker.topics.get('input')!.partitions) partition.deleteBefore(partition.end);
    const notes = [expect.stringContaining('deleted from the input topic')];
    expect(await change({ b: null })).toMatchObject({ elements: ['a'], settled: false, notes });
    expect(viewOf().unsettledSince).toBeNull();
  });

  it('does not read a record again after a stop and a lost request just as it was forwarded', async () => {
    const { cluster, write, settled } = await depots();
    await cluster.stopAll();
    const stopsAfterForwarding = (log) => ({
      ...log,
      offsets: (topic) =>
        running.member.stopping.aborted ? Promise.reject(new UnavailableError('lost')) : log.offsets(topic),
      async openWriter(id) {
        const writer = await log.openWriter(id);
        const isForward = ({ topic }) => topic === cluster.topics.candidates;
        const commit = async (records, offsets) => {
          await writer.commit(records, offsets);
          if (records.some(isForward)) running.member.stop();
        };
        return { ...writer, commit };
      },
    });
    const running = cluster.start({ wrapLog: stopsAfterForwarding });
    write({ a: row(5, 'xy') });
    await cluster.ending(running);
    cluster.start();
    expect(await settled()).toMatchObject({ weight: 6, settled: true });
    await cluster.checkChanges();
  });

  it('is emptied by a truncate', async () => {
    const { cluster, change } = await depots();
    const value = Buffer.from(JSON.stringify({ before: null, after: null, op: 't', source: {}, ts_ms: 1 }));
    cluster.broker.append([{ topic: 'input', partition: 0, key: null, value }]);
    expect(await change({})).toMatchObject({ elements: [], settled: true });
    expect(await change({ b: row(2, 'xyz') })).toMatchObject({ elements: ['b'], weight: 2 });
  });

  it('stops when its topic gets more partitions', async () => {
    const { cluster } = await depots();
    const { partitions } = cluster.broker.topics.get('input')!;
    partitions.push(new (partitions[0].constructor as never)());
    await expect(cluster.ending(cluster.running[0])).rejects.toThrow('had 2 partitions and now has 3');
  });

  it('follows a share as items come and go', async () => {
    const { change } = await depots({ problem: { target: '100%' } });
    expect(await change({ c: row(50, 'w') })).toMatchObject({ target: 4, weight: 52, settled: true });
    expect(await change({ c: null })).toMatchObject({ target: 3, weight: 2, settled: true });
  });
});

describe('a window', () => {
  it('lets elements expire with no new input, and renews one that comes again', async () => {
    const { cluster, change, settled } = await depots({ input: { window: '30s' } });
    await cluster.pass(10_000);
    await change({ a: row(1, 'xy') });
    await cluster.until(() => cluster.running[0].member.monitor.group('default')!.solution.elements.includes('far'));
    await cluster.pass(4000);
    expect(await settled()).toMatchObject({ elements: ['a'], settled: true });
  });
});

describe('events', () => {
  it('name a stored id that comes again with other content, once, and after a restart too', async () => {
    const { cluster, change } = await depots({ input: {} });
    let conflicts = 0;
    cluster.running[0].member.monitor.events.on('conflicts', (count) => (conflicts += count));
    const notes = [expect.stringMatching(/"a" came again .* input\.mode: table/)];
    expect(await change({ a: row(5000, 'xy'), b: row(1, 'z') })).toMatchObject({ weight: 2, notes });
    expect(conflicts).toBe(1);
    await cluster.stopAll();
    cluster.start();
    expect(await change({ c: row(0.5, 'z'), b: row(7, 'z') })).toMatchObject({ weight: 1.5, notes });
  });

  it('start from the latest offset only in the first run', async () => {
    const cluster = new Cluster({ problem: { objective: coverage(), target: 2 }, input: { startFrom: 'latest' } });
    cluster.produce([{ id: 'old', ...row(1, 'xy') }]);
    cluster.start();
    await cluster.settle();
    await cluster.stopAll();
    cluster.broker.groupOffsets = [];
    cluster.produce([{ id: 'new', ...row(5, 'xy') }]);
    const { member } = cluster.start();
    await cluster.settle();
    expect(member.monitor.group('default')!.solution.elements).toEqual(['new']);
  });
});

describe('a revision', () => {
  const revised = { objective: coverage(), target: 3, excluded: ['a'], pinned: ['b'], revision: 1 };

  it('changes the goal beside a member with the old settings, which goes on alone afterwards', async () => {
    const { cluster, settled, change } = await depots({ input: {} });
    const newer = cluster.start({ problem: revised });
    expect(await settled()).toMatchObject({ elements: ['b', 'far'], settled: true });
    newer.member.stop();
    await cluster.ending(newer);
    await cluster.stopAll();
    cluster.start();
    expect(await change({ c: row(9, 'xy') })).toMatchObject({ elements: ['b', 'c'] });
    const published = (await readSolutions(cluster.log, 'app-solutions')).get('default')!;
    expect(published.find(({ elements }) => elements.includes('c'))).toMatchObject({ added: ['c'], removed: ['far'] });
  });

  it('is needed for another goal, and the refusal says so', async () => {
    const { cluster } = await depots({ input: {} });
    const other = cluster.start({ problem: { ...revised, revision: 0 } });
    await expect(cluster.ending(other)).rejects.toThrow(/pinned was not set.*set problem\.revision to 1/);
  });
});

it('goes on from a state whose decimals were listed in another order, but not from other scales', async () => {
  const { cluster, change } = await depots({ input: { mode: 'table', decimals: { id: 'text', rent: 2 } } });
  await cluster.stopAll();
  cluster.start({ input: { mode: 'table', decimals: { rent: 2, id: 'text' } } });
  expect(await change({ b: null })).toMatchObject({ elements: ['far'] });
  const other = cluster.start({ input: { mode: 'table', decimals: { rent: 3, id: 'text' } } });
  await expect(cluster.ending(other)).rejects.toThrow(/input.decimals was/);
});
