// Which record of an id counts, where its records lie in several partitions or out of the order of time.
import { describe, expect, it } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { coverage } from '../../src/objectives/coverage.js';
import { readSolutions, readTopic } from '../support/checker.js';
import { Cluster } from './simulation/cluster.js';
import { EPOCH } from './simulation/scheduler.js';

const TABLE = { mode: 'table' };
const WINDOW = { window: '30d' };
const SPLIT = expect.stringMatching(/"far" has records in partitions 0 and 1/);

function clusterOf(input, { problem = {}, ...placement } = {}) {
  const setup = { problem: { objective: coverage(), target: 3, effort: 0.0001, ...problem }, input };
  const cluster = new Cluster(setup, placement);
  const append = (partition, key, value, timestamp?) => {
    cluster.broker.append([{ topic: 'input', partition, key, value }]);
    if (timestamp) cluster.broker.partition({ topic: 'input', partition }).entries.at(-1).timestamp = timestamp;
  };
  const write = (partition, id, weight, items = '', timestamp?) => {
    const value = weight === null ? null : Buffer.from(JSON.stringify({ id, weight, items: [...items] }));
    append(partition, Buffer.from(id), value, timestamp);
  };
  const settled = async () => {
    await cluster.settle();
    await cluster.pass(3000);
    await cluster.settle();
    return cluster.running[0].member.monitor.group('default')?.solution;
  };
  const history = async () => (await readSolutions(cluster.log, 'app-solutions')).get('default');
  return { cluster, append, write, settled, history };
}

describe.each([
  ['a table', TABLE],
  ['a window of events', WINDOW],
])('in %s', (_, input) => {
  it.each([1, 2])('a review by %i members does not bring back what another partition has replaced', async (members) => {
    const { cluster, write, settled, history } = clusterOf(input);
    for (let count = 0; count < members; count++) cluster.start();
    write(0, 'a', 1, 'xyz');
    await settled();
    write(0, 'far', 500, 'xyz');
    write(0, 'dear', 900, 'xyz');
    await settled();
    write(1, 'far', 2000, 'xyz');
    await settled();
    write(0, 'a', 5000, 'x');
    expect(await settled()).toMatchObject({ elements: ['dear'], settled: true, notes: input.mode ? [SPLIT] : [] });
    expect((await history()).filter(({ weight }) => weight === 500)).toEqual([]);
  });

  it('an old version that is read after its successor was turned down goes again', async () => {
    const { cluster, write, settled } = clusterOf(input);
    cluster.start();
    write(0, 'a', 10, 'xyz');
    await settled();
    write(1, 'far', 2000, 'xyz');
    await settled();
    write(0, 'far', 1, 'xyz', EPOCH);
    expect(await settled()).toMatchObject({ elements: ['a'], settled: true });
  });

  it.each([1, 2, 3, 4, 5, 6, 7, 8])(
    'the answer is of the latest records, wherever they are sent (seed %i)',
    async (seed) => {
      const random = createRandom(seed);
      const problem = { target: '100%', prove: seed % 4 === 0 };
      const { cluster, write, settled } = clusterOf(input, { seed, inputPartitions: 3, problem });
      const rows = new Map();
      for (let step = 0; step < 120; step++) {
        if (step === 40 || step === 70) cluster.start();
        if (step === 100) cluster.kill(cluster.running[0]);
        const id = `e${randomBelow(random, 25)}`;
        const weight = input.mode && randomBelow(random, 4) === 0 ? null : 1 + randomBelow(random, 4) ** 4;
        const items = [0, 1, 2].map(() => 'abcdefghij'[randomBelow(random, 10)]).join('');
        write(randomBelow(random, 3), id, weight, items);
        rows.set(id, weight && { weight, items });
        await cluster.pass(1 + randomBelow(random, 300));
      }
      const { elements, weight, value, ...rest } = await settled();
      const itemsOf = (some) => new Set(some.flatMap((row) => [...(row?.items ?? '')])).size;
      const chosen = elements.map((id) => rows.get(id));
      expect(chosen.reduce((sum, row) => sum + row.weight, 0)).toBe(weight);
      expect(itemsOf(chosen)).toBe(value);
      expect(rest).toMatchObject({ status: 'met', settled: true, total: itemsOf([...rows.values()]), target: value });
    },
  );
});

it("a tombstone in another partition deletes a chosen row for good, and a new owner's solutions still say so", async () => {
  const { cluster, write, settled } = clusterOf(TABLE);
  cluster.start();
  write(0, 'far', 1, 'xyz');
  write(0, 'a', 9, 'xyz');
  await settled();
  write(1, 'far', null);
  expect(await settled()).toMatchObject({ elements: ['a'], settled: true, notes: [SPLIT] });
  await cluster.stopAll();
  cluster.start();
  write(0, 'a', 8, 'xyz');
  expect(await settled()).toMatchObject({ weight: 8, notes: [SPLIT] });
});

it('a window goes by timestamps within one partition too', async () => {
  const { cluster, write, settled } = clusterOf(WINDOW, { inputPartitions: 1 });
  cluster.start();
  write(0, 'a', 10, 'xyz');
  await settled();
  write(0, 'far', 2000, 'xyz');
  await settled();
  write(0, 'far', 1, 'xyz', EPOCH);
  expect(await settled()).toMatchObject({ elements: ['a'], settled: true });
});

describe('a truncate', () => {
  const event = (op, lsn, after = null) =>
    Buffer.from(JSON.stringify({ before: null, after, source: { connector: 'postgresql', lsn }, op, ts_ms: 1 }));

  function table() {
    const made = clusterOf(TABLE, { inputPartitions: 3 });
    const insert = (partition, id, weight, lsn, timestamp?) =>
      made.append(partition, Buffer.from(id), event('c', lsn, { id, weight, items: [...'xyz'] }), timestamp);
    return { ...made, insert };
  }

  it.each(['live', 'after a takeover', 'from a backlog'])(
    'goes by positions within a millisecond, %s',
    async (when) => {
      const { cluster, append, insert, write, settled } = table();
      const time = EPOCH + 5;
      if (when !== 'from a backlog') cluster.start();
      insert(1, 'before', 1, 100, time);
      insert(2, 'after', 2, 300, time);
      insert(1, 'dear', 900, 400, time);
      if (when !== 'from a backlog') await settled();
      if (when === 'after a takeover') await cluster.stopAll();
      append(0, null, event('t', 200), time);
      if (when !== 'live') cluster.start();
      expect(await settled()).toMatchObject({ elements: ['after'], settled: true });

      // A new member's review knows the truncate from the changelog alone.
      await cluster.stopAll();
      cluster.start();
      write(2, 'after', null);
      expect(await settled()).toMatchObject({ elements: ['dear'], settled: true });
    },
  );

  it('spares the rows of a database that was restored long after it, with lower positions', async () => {
    const { cluster, append, insert, settled } = table();
    cluster.start();
    append(0, null, event('t', 9000), EPOCH - 3_600_000);
    insert(1, 'new', 1, 100);
    expect(await settled()).toMatchObject({ elements: ['new'] });
  });
});

describe('a timestamp in another unit', () => {
  it.each([
    [1e6, 'nanoseconds'],
    [1e3, 'microseconds'],
    [1e-3, 'in seconds'],
  ])('times %d is a dead letter in a window', async (factor, unit) => {
    const { cluster, write, settled } = clusterOf(WINDOW);
    cluster.start();
    write(0, 'a', 5, 'xyz');
    await settled();
    write(0, 'cheap', 1, 'xyz', Math.round(EPOCH * factor));
    write(0, 'dear', 900, 'xyz', Math.round(EPOCH * factor));
    expect(await settled()).toMatchObject({ elements: ['a'] });
    const letters = await readTopic(cluster.log, 'app-dlq');
    expect(letters.map(({ headers }) => headers.map(({ value }) => value).join())).toEqual(
      [1, 2].map(() => expect.stringContaining(unit)),
    );
  });

  it('loses no row of a table that has no window', async () => {
    const { cluster, write, settled } = clusterOf(TABLE);
    cluster.start();
    write(0, 'a', 5, 'xyz', EPOCH * 1e6);
    expect(await settled()).toMatchObject({ elements: ['a'] });
  });
});
