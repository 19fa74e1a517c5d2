// When input is read again, and how much of it. For other seeds: REREADING_SEEDS=200 npx vitest run --project unit rereading --testTimeout 0
import { describe, expect, it } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { coverage } from '../../src/objectives/coverage.js';
import { Rest } from '../../src/service/review/rest.js';
import { TimeIndex } from '../../src/service/review/time-index.js';
import { STALE_NOTE } from '../../src/service/solver/notes.js';
import { partitionOf } from '../../src/service/topics/partitioner.js';
import { readSolutions } from '../support/checker.js';
import { Cluster } from './simulation/cluster.js';
import { EPOCH } from './simulation/scheduler.js';
import { pick } from './simulation/workload.js';

const SEEDS = Number(process.env.REREADING_SEEDS ?? 2);
const HOUR = 3_600_000;
const TABLE = { mode: 'table' };

function clusterOf(input, { problem = {}, ...placement } = {}) {
  const cluster = new Cluster(
    { problem: { objective: coverage(), target: 3, effort: 0, ...problem }, input },
    placement,
  );
  const { length } = cluster.broker.offsets('input');
  let bytes: Record<string, number> = {};
  const start = () =>
    cluster.start().member.monitor.events.on('read', (purpose, count) => {
      if (purpose !== 'screen') bytes[purpose] = (bytes[purpose] ?? 0) + count;
    });
  const write = (id, weight, items = 'xyz', { ahead = 0, partition = partitionOf(Buffer.from(id), length) } = {}) => {
    const value = weight === null ? null : Buffer.from(JSON.stringify({ id, weight, items: [...items] }));
    cluster.broker.append([{ topic: 'input', partition, key: Buffer.from(id), value }]);
    cluster.broker.partition({ topic: 'input', partition }).entries.at(-1)!.timestamp += ahead;
  };
  const fill = (count: number, options = {}) => {
    for (let at = 0; at < count; at++) write(`filler${at}`, 5000, 'x', options);
  };
  /** The solution once the member is at rest, and the bytes read again since the last call. */
  const settled = async () => {
    await cluster.pass(1500);
    await cluster.settle();
    const read = { ...bytes, all: Object.values(bytes).reduce((sum, count) => sum + count, 0) };
    bytes = {};
    return { ...cluster.running[0]!.member.monitor.group('default')!.solution, read };
  };
  return { cluster, start, write, fill, settled };
}

describe('a rest', () => {
  const WORK_MS = 20_000;

  /** Each change calls for some readings. Returns when each of those began. */
  async function startsOf({ everyMs = 1, changes = 1, readings = 1 }) {
    let now = 0;
    const changesSoFar = () => Math.min(changes, 1 + Math.floor(now / everyMs));
    const rest = new Rest({ now: () => now }, () => `${changesSoFar()}`);
    const starts: number[] = [];
    for (let [seen, left] = [0, 0]; seen < changes || left > 0; now += 100) {
      if (changesSoFar() > seen) [seen, left] = [changesSoFar(), readings];
      if (left === 0 || rest.leftMs > 0) continue;
      starts.push(now);
      left--;
      await rest.after(async () => void (now += WORK_MS));
    }
    return starts;
  }

  it('lasts under steady change, and ends once that does', async () => {
    const [first, second, third] = await startsOf({ everyMs: 250, changes: 521 });
    expect(second! - first!).toBeGreaterThanOrEqual(5 * WORK_MS);
    expect(third! - 520 * 250).toBeLessThan(1000);
  });

  it('does not hold up the passes of a proof', async () => {
    expect((await startsOf({ readings: 5 })).at(-1)).toBeLessThan(4 * (WORK_MS + 1000));
  });

  it.for([3000, 25_000, 70_000, 150_000])('is cut short only a few times by a change every %i ms', async (everyMs) => {
    const [usual, readings] = [150, 6];
    const span = usual * 5 * WORK_MS;
    const starts = await startsOf({ everyMs, changes: span / everyMs, readings });
    expect(starts.filter((time) => time < span).length).toBeLessThanOrEqual(usual + 8 * readings);
  });
});

it('a member whose reviews are slow settles soon after the last change', async () => {
  const { cluster, start, write, fill, settled } = clusterOf(TABLE, { inputPartitions: 1 });
  write('a', 1);
  fill(1000);
  start();
  const { monitor } = cluster.running[0]!.member;
  await settled();
  cluster.network.maxFetchRecords = 2;
  let seconds = 0;
  monitor.events.on('reviewed', (review) => (seconds = review.seconds));
  write('a', 2);
  await cluster.until(() => seconds > 0);
  const [slowMs, changedAt] = [1000 * seconds, cluster.scheduler.now];
  cluster.network.maxFetchRecords = 1000;
  write('a', 3);
  await cluster.until(
    () => monitor.group('default')!.solution.weight === 3 && monitor.group('default')!.solution.settled,
  );
  expect(cluster.scheduler.now - changedAt).toBeLessThan(slowMs);
});

describe('a table', () => {
  async function table(problem = {}) {
    const made = clusterOf(TABLE, { problem, inputPartitions: 3 });
    made.write('a', 10, 'xy');
    made.write('b', 10, 'z');
    made.start();
    await made.settled();
    for (const weight of [700, 800, 900]) made.write(`far${weight}`, weight);
    made.fill(60);
    await made.settled();
    return made;
  }

  it('is not reviewed for a chosen row that gets no worse, and still finds what it needs later', async () => {
    const { cluster, write, settled } = await table();
    for (const [weight, items, total] of [
      [10, 'xy', 20],
      [10, 'yx', 20],
      [9, 'xy', 19],
      [9, 'xyw', 9],
    ] as const) {
      write('a', weight, items);
      const { read, ...solution } = await settled();
      expect(solution).toMatchObject({ weight: total, settled: true });
      expect(read).not.toHaveProperty('review');
    }
    write('a', null);
    expect(await settled()).toMatchObject({ elements: ['far700'], settled: true });
    await cluster.checkChanges();
  });

  it.for([false, true])('is not read again at a restart (prove: %s)', async (prove) => {
    const { cluster, start, write, settled } = await table({ prove });
    await cluster.stopAll();
    start();
    write('none', null);
    expect((await settled()).read).toEqual({ all: 0 });
  });

  it('is read once for a review while its keys are at home, and a stray key still counts', async () => {
    const { write, settled } = await table();
    write('b', null);
    await settled();
    write('far700', null);
    const { read, elements } = await settled();
    expect(elements).toEqual(['far800']);
    expect(read.all).toBeLessThan(1.1 * read.review);
    write('far900', 9000, 'xyz', { partition: (partitionOf(Buffer.from('far900'), 3) + 1) % 3 });
    await settled();
    write('far800', null);
    expect(await settled()).toMatchObject({ weight: 9000, settled: true });
  });
});

describe('a bound', () => {
  const PROVING = { problem: { prove: true, effort: 0.0001 } };

  it('is held back while it is too loose to be of use', async () => {
    const { cluster, start, write, settled } = clusterOf(TABLE, PROVING);
    write('a', 10);
    write('b', 11);
    start();
    expect(await settled()).toMatchObject({ lowerBound: 10 });
    write('a', 40);
    write('b', 50);
    expect(await settled()).toMatchObject({ weight: 40, lowerBound: 40, notes: [] });
    const history = (await readSolutions(cluster.log, 'app-solutions')).get('default')!;
    expect(history.filter(({ gap }) => gap! > 0.25)).toEqual([]);
    expect(history).toContainEqual(expect.objectContaining({ lowerBound: null, notes: [STALE_NOTE] }));
  });

  it('needs no pass while it proves the answer as well as it did', async () => {
    const { start, write, settled } = clusterOf(TABLE, PROVING);
    write('a', 10);
    write('b', 11);
    start();
    await settled();
    write('a', 10, 'zyx');
    expect(await settled()).toMatchObject({
      gap: 0,
      settled: true,
      read: expect.not.objectContaining({ review: expect.anything() }),
    });
  });
});

describe.each([
  ['a table', { ...TABLE, window: '10m' }],
  ['events', { window: '10m' }],
])('a window of %s with a record from the future', (_, input) => {
  it('reads what has expired once for each start, and counts that record', async () => {
    const { cluster, start, write, fill, settled } = clusterOf(input, { inputPartitions: 1 });
    write('future', 900, 'xyz', { ahead: HOUR });
    fill(1500, { ahead: -HOUR });
    write('a', 1);
    for (const weight of [2, 4]) {
      start();
      await settled();
      write('a', weight);
      await settled();
      write('a', weight + 1);
      expect((await settled()).read.all).toBeLessThan(1000);
      await cluster.stopAll();
    }
    start();
    write('a', 2000);
    expect(await settled()).toMatchObject({ elements: ['future'], settled: true });
  });

  it('misses nothing that counts, whatever the order of timestamps', async () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const random = createRandom(seed);
      const { cluster, start, write, settled } = clusterOf(input, { seed, problem: { target: '100%' } });
      const rows = new Map<string, { weight: number | null; items: string; time: number }>();
      start();
      for (let wave = 0; wave < 4; wave++) {
        for (let left = 25; left > 0; left--, await cluster.pass(1)) {
          const id = `e${randomBelow(random, 25)}`;
          const weight = input.mode && random() < 0.2 ? null : 1 + randomBelow(random, 4) ** 4;
          const items = [0, 1].map(() => pick(random, [...'abcdefghijkl'])).join('');
          const ahead = pick(random, [HOUR, 0, -HOUR / 12, -HOUR, -HOUR, -HOUR]);
          const time = EPOCH + cluster.scheduler.now + ahead;
          write(id, weight, items, { ahead });
          if (input.mode || time > (rows.get(id)?.time ?? 0)) rows.set(id, { weight, items, time });
        }
        if (wave === 2) start();
        const { elements, weight, total } = await settled();
        const counting = new Map([...rows].filter(([, row]) => row.weight && row.time > EPOCH - HOUR / 2));
        expect(total, `seed ${seed}`).toBe(new Set([...counting.values()].flatMap(({ items }) => [...items])).size);
        expect(elements.reduce((sum, id) => sum + counting.get(id)!.weight!, 0)).toBe(weight);
      }
    }
  });
});

it('a row from the future stays deleted when its tombstone has expired', async () => {
  const { start, write, settled } = clusterOf({ ...TABLE, window: '10m' }, { inputPartitions: 1 });
  write('future', 500, 'xyz', { ahead: HOUR });
  write('future', null, '', { ahead: -HOUR });
  write('dear', 900);
  write('a', 1);
  start();
  await settled();
  write('a', null);
  expect(await settled()).toMatchObject({ elements: ['dear'], settled: true });
});

it('an index that has been thinned out passes over no record of the time that is asked for', () => {
  const random = createRandom(1);
  const times = Array.from({ length: 20_000 }, (_, at) => (random() < 0.001 ? 1e9 : 10 * at - 50 * random()));
  const index = new TimeIndex(0);
  for (const [offset, timestamp] of times.entries())
    index.add({ partition: 0, offset, timestamp }, undefined, timestamp === 1e9);
  for (const time of [0, 777, 50_000, 123_456, 199_900, 1e6]) {
    const skip = index.skipFor(time);
    const read = times.filter((_, offset) => skip(offset) === offset);
    const wanted = times.filter((one) => one >= time).length;
    expect(read.filter((one) => one >= time)).toHaveLength(wanted);
    expect(read.length).toBeLessThan(wanted + 50);
  }
});
