// `prove` in the service, on the in-memory log. For other seeds: PROVING_SEEDS=500 npx vitest run --project unit proving
import { describe, expect, it, vi } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { coverage } from '../../src/objectives/coverage.js';
import { PricedScreen } from '../../src/service/follower/proof-state.js';
import { partitionOf } from '../../src/service/topics/partitioner.js';
import { checkBound, hiddenByALimit, OBJECTIVES, recordOf, WEIGHTS } from '../core/bounds/instances.js';
import { Cluster } from './simulation/cluster.js';
import { pick } from './simulation/workload.js';

const SEEDS = Number(process.env.PROVING_SEEDS ?? 6);
const ITEMS = 10;

function provingCluster(problem, input = {}, seed = 1) {
  const cluster = new Cluster({ problem: { prove: true, effort: 0.0001, epsilon: 0.9, ...problem }, input }, { seed });
  const rows = new Map();
  const write = (id, row) => {
    const key = Buffer.from(id);
    const value = row && Buffer.from(JSON.stringify(row));
    cluster.broker.append([{ topic: 'input', partition: partitionOf(key, 2), key, value }]);
    if (row) rows.set(id, row);
    else rows.delete(id);
  };
  const latest = (group = 'default') => cluster.running[0].member.monitor.group(group)?.solution;
  const settled = async (group?) => {
    await cluster.settle();
    while (latest(group)?.settled === false && latest(group).notes.length === 0) await cluster.pass(500);
    await cluster.settle();
    return latest(group);
  };
  return { cluster, rows, write, settled };
}

/** The least weight of each set of items, by dynamic programming. */
function optimumOf(rows, { target, budget }) {
  const least = Array.from({ length: 2 ** ITEMS }, (_, mask) => (mask === 0 ? 0 : Infinity));
  for (const { items, weight } of rows) {
    const bits = items.reduce((mask, item) => mask | (1 << item), 0);
    for (const [mask, cost] of least.entries()) least[mask | bits] = Math.min(least[mask | bits], cost + weight);
  }
  const scores = least.map((weight, mask) => ({ weight, value: mask.toString(2).replaceAll('0', '').length }));
  return target === null
    ? Math.max(...scores.filter(({ weight }) => weight <= budget).map(({ value }) => value))
    : Math.min(...scores.filter(({ value }) => value >= target).map(({ weight }) => weight));
}

/** Waves of changes, with members killed and frozen in between. Returns how near each wave's bound came. */
async function proveUnderFaults(seed) {
  const random = createRandom(seed, 2);
  const goal = pick(random, [{ target: ITEMS }, { target: 7 }, { target: '90%' }, { budget: 60 }]);
  const input = pick(random, [{}, { mode: 'table' }, { mode: 'table', groupBy: 'region' }]);
  const { cluster, rows, write, settled } = provingCluster({ objective: coverage(), ...goal }, input, seed);
  const groups = input.groupBy ? ['north', 'south'] : ['default'];
  const rowOf = (id, wave) => ({
    id,
    region: pick(random, groups),
    // Later waves are a little cheaper, and only the last has weights that are not whole.
    weight: 30 - 2 * wave + randomBelow(random, 15) - (wave === 4 ? random() : 0),
    items: Array.from({ length: 3 }, () => randomBelow(random, ITEMS)),
  });
  const nearness = [];
  cluster.start();
  for (let wave = 0; wave < 5; wave++) {
    for (let left = wave === 0 ? 120 : 3; left > 0; left--) {
      const id = input.mode && wave % 2 === 1 ? pick(random, [...rows.keys()]) : `e${wave}-${left}`;
      write(id, rows.has(id) && random() < 0.5 ? null : rowOf(id, wave));
    }
    for (let steps = randomBelow(random, 400); steps > 0; steps--) await cluster.scheduler.step();
    const victim = pick(random, cluster.running);
    if (random() < 0.3) victim.process.frozenUntil = cluster.scheduler.now + 8000 * random();
    else if (random() < 0.5) cluster.kill(victim);
    if (cluster.running.length < 2) cluster.start();
    for (const group of groups) {
      const solution = await settled(group);
      const optimum = optimumOf(
        [...rows.values()].filter(({ region }) => region === group),
        solution,
      );
      nearness.push(solution.target === null ? optimum / solution.upperBound : solution.lowerBound / optimum);
    }
  }
  return nearness;
}

describe('a published bound', () => {
  it('holds through bargains, deletes, crashes and stalls', { timeout: 5000 * SEEDS + 60_000 }, async () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const nearness = await proveUnderFaults(seed);
      expect(Math.max(...nearness), `seed ${seed}`).toBeLessThanOrEqual(1 + 1e-12);
      expect(Math.min(...nearness), `seed ${seed}`).toBeGreaterThan(0.7);
    }
  });

  it('would be false if screens did not forward bargains', async ({ onTestFinished }) => {
    const planted = vi.spyOn(PricedScreen.prototype, 'mayStore').mockImplementation(function (element) {
      return this.group.replica.mayStore(element);
    });
    onTestFinished(() => planted.mockRestore());
    let nearest = 0;
    for (let seed = 1; seed <= 100 && nearest <= 1; seed++) nearest = Math.max(...(await proveUnderFaults(seed)));
    expect(nearest).toBeGreaterThan(1);
  });

  it.each(OBJECTIVES.filter(({ objective }) => objective.name !== 'own'))('holds for $name', async (kind) => {
    const random = createRandom(3);
    const problem = { objective: kind.objective, budget: 9 };
    const { cluster, rows, write, settled } = provingCluster(problem);
    cluster.start();
    for (let index = 0; index < 8; index++)
      write(`e${index}`, recordOf(kind, `e${index}`, WEIGHTS.whole(random), random));
    expect(checkBound(problem, rows.values(), await settled())).toBeGreaterThan(0.3);
  });
});

describe('a proof', () => {
  const PAIRS = { objective: coverage(), target: 4 };
  const PROVED = { weight: 4, lowerBound: 4, gap: 0 };

  async function provedPairs(input?, config = {}) {
    const proving = provingCluster(PAIRS, input);
    Object.assign(proving.cluster.broker.topics.get('input').config, config);
    const put = (id, weight, items = id) => proving.write(id, { id, weight, items: [...items] });
    for (const id of ['ab', 'cd', 'bc']) put(id, 2);
    proving.cluster.start();
    return { ...proving, put, first: await proving.settled() };
  }

  it('outlives its owner with no review', async () => {
    const { cluster, first, settled } = await provedPairs();
    await cluster.stopAll();
    cluster.start();
    expect(first).toMatchObject(PROVED);
    expect(await settled()).toEqual(first);
  });

  it('counts neither repeats nor old versions', async () => {
    const { put, settled } = await provedPairs({ mode: 'table' });
    for (const weight of [1, 1, 1, 9]) put('cheap', weight, 'abcd');
    expect(await settled()).toMatchObject(PROVED);
  });

  it('ends when prove is turned off, and begins anew when it is turned on', async () => {
    const { cluster, put, settled } = await provedPairs();
    await cluster.stopAll();
    put('abcd', 3);
    cluster.start({ problem: { ...cluster.setup.problem, prove: false } });
    expect(await settled()).toMatchObject({ weight: 3, lowerBound: null, gap: null });
    await cluster.stopAll();
    cluster.start();
    expect(await settled()).toMatchObject({ weight: 3, lowerBound: 3 });
  });

  it('follows a revision', async () => {
    const { cluster, settled } = await provedPairs();
    cluster.start({ problem: { ...cluster.setup.problem, target: undefined, budget: 2, revision: 1 } });
    expect(await settled()).toMatchObject({ value: 2, upperBound: 2, lowerBound: null });
  });

  it('is given up, with a note, where compaction may have taken events', async () => {
    const { first } = await provedPairs({}, { 'cleanup.policy': 'compact' });
    expect(first).toMatchObject({ lowerBound: null, settled: true, notes: [expect.stringContaining('compaction')] });
  });

  it('writes prices that are larger than a record in parts', async () => {
    const { cluster, write, settled } = provingCluster({ objective: coverage(), target: 600 });
    const config = { 'cleanup.policy': 'compact', 'max.message.bytes': '65536' };
    cluster.broker.createTopic({ name: cluster.topics.changelog, partitions: 1, config });
    for (let row = 0; row < 70; row++) {
      const items = Array.from({ length: 10 }, (_, item) => `${10 * row + item}`.padEnd(60, '.'));
      write(`e${row}`, { id: `e${row}`, weight: 1 + row, items });
    }
    cluster.start();
    expect(await settled()).toMatchObject({ weight: 1830, lowerBound: 1830 });
    const keys = cluster.broker
      .partition({ topic: cluster.topics.changelog, partition: 0 })
      .entries.map(({ key }) => `${key}`);
    expect(keys).toContain('["prices","default",1]');
  });
});

it('fetches what atMost calls for without prove, and then keeps no prices up', async () => {
  const problem = { objective: coverage(), target: 8, atMost: { owner: 1 }, prove: false };
  const { cluster, write, settled } = provingCluster(problem);
  const records = hiddenByALimit();
  for (const record of records.slice(0, -1)) write(record.id, record);
  cluster.start();
  expect(await settled()).toMatchObject({ status: 'short' });
  write('rare', records.at(-1));
  expect(await settled()).toMatchObject({ status: 'met', weight: 51 });
  write('cheap', { ...records.at(-1), id: 'cheap', weight: 0.1 });
  expect(await settled()).toMatchObject({ status: 'met', weight: 1.1, lowerBound: null });
});
