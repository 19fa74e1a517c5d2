// For more seeds: SIMULATION_SEEDS=500 npx vitest run --project unit output-topics --testTimeout 0
import { describe, expect, it } from 'vitest';
import { coverage } from '../../src/objectives/coverage.js';
import { cut } from '../../src/objectives/cut.js';
import type { Log } from '../../src/service/topics/log.js';
import { applyReset, planReset } from '../../src/service/topics/reset.js';
import { checkTables, readTable } from '../support/checker-tables.js';
import { readSolutions, readTopic } from '../support/checker.js';
import { Partition } from './simulation/broker.js';
import { runChanges } from './simulation/changes.js';
import { Cluster, type Setup } from './simulation/cluster.js';
import { checkTableWrites } from './simulation/table-writes.js';
import { PROBLEM, runningCluster, someRecords } from './support.js';

const FIRST_SEED = Number(process.env.SIMULATION_FIRST_SEED ?? 1);
const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 6);
const TOPICS = { chosen: 'chosen', assignments: 'assignments' };

/** Its answer is `a` and `b`. */
async function depots(changes: Partial<Setup> = {}) {
  const problem = { objective: coverage(), target: 3, effort: 0 };
  const cluster = new Cluster({ problem, input: { mode: 'table' }, topics: TOPICS, ...changes });
  const write = (id: string, weight: number, items: string, rest = {}) =>
    cluster.produceKeyed(id, Buffer.from(JSON.stringify({ id, weight, items: [...items], region: 'n', ...rest })));
  write('a', 1, 'xy', { name: 'Alpha' });
  write('b', 1, 'z');
  write('spare', 1.5, 'z');
  cluster.start();
  await cluster.settle();
  const restart = async (setup: Partial<Setup>, { resets = false } = {}) => {
    await cluster.stopAll();
    if (resets) await applyReset(cluster.log, cluster.settings, await planReset(cluster.log, cluster.settings));
    cluster.start(setup);
    await cluster.settle();
  };
  const keysWritten = async (topic = 'chosen') => (await readTopic(cluster.log, topic)).map(({ key }) => String(key));
  const solutions = async () => (await readSolutions(cluster.log, 'app-solutions')).get('default')!;
  return { cluster, write, restart, keysWritten, solutions, chosen: () => readTable(cluster.log, 'chosen') };
}

/** No watermark gets through while it is shut, so that no solution turns stable. */
function gate() {
  const state = { isShut: false };
  const wrapLog = (log: Log): Log => ({ ...log, append: (records) => log.append(state.isShut ? [] : records) });
  return Object.assign(state, { wrapLog });
}

describe('the chosen and assignments topics', () => {
  it(`follow the solutions under random faults, on ${SEEDS} seeds`, async () => {
    let withdrawals = 0;
    for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      const { report } = await runChanges(seed, undefined, undefined, { tables: true }).catch((cause) => {
        throw new Error(`seed ${seed}: ${cause.message}`, { cause });
      });
      withdrawals += report.withdrawals;
    }
    expect(withdrawals).toBeGreaterThan(SEEDS);
  });

  it('get only the final answer of a cold start', async () => {
    const records = someRecords(300).map((record, at) => ({ ...record, weight: 300 - at }));
    const { cluster } = await runningCluster({ topics: TOPICS, service: { maxCandidateLag: 10 } }, records);
    await checkTableWrites(cluster);
    expect((await readTopic(cluster.log, 'chosen')).filter(({ value }) => !value)).toEqual([]);
    expect(cluster.broker.describeTopic('chosen')!.config['cleanup.policy']).toBe('compact');
  });

  it('follow a column that the problem does not read, and write nothing else', async () => {
    const { cluster, write, chosen, keysWritten } = await depots();
    write('a', 1, 'xy', { name: 'Beta' });
    write('spare', 1.5, 'z', { name: 'Gamma' });
    await cluster.settle();
    const record = { id: 'a', weight: 1, items: ['x', 'y'], region: 'n', name: 'Beta' };
    expect((await chosen()).get('a')).toEqual({ id: 'a', group: 'default', weight: 1, record });
    expect((await keysWritten()).sort()).toEqual(['a', 'a', 'b']);
    expect(await keysWritten('assignments')).toHaveLength(3);
  });

  it('lose a withdrawn row at once, and wait at most a minute with any other change', async () => {
    const watermarks = gate();
    const { cluster, write, chosen, solutions } = await depots({ wrapLog: watermarks.wrapLog });
    watermarks.isShut = true;
    cluster.produceKeyed('b', null);
    await cluster.pass(1000);
    expect([...(await chosen()).keys()]).toEqual(['a', 'spare']);
    write('cheaper', 1.4, 'z');
    await cluster.pass(10_000);
    expect((await solutions()).at(-1)).toMatchObject({ elements: ['a', 'cheaper'], stable: false });
    expect([...(await chosen()).keys()]).toEqual(['a', 'spare']);
    await cluster.pass(50_000);
    await checkTableWrites(cluster);
  });

  it.for(['table', 'events'])('get the rows that were stored before they were named, in %s mode', async (mode) => {
    const { cluster, restart, solutions } = await depots({ topics: {}, input: { mode } });
    expect((await readTopic(cluster.log, 'app-changelog')).map(({ key }) => key).join()).not.toContain('"row"');
    const before = (await solutions()).length;
    await restart({ topics: TOPICS });
    await checkTables(cluster.log, { ...cluster.topics, ...TOPICS }, {});
    const lastRow = (await readTopic(cluster.log, 'app-changelog')).findLast(({ key }) => key!.includes('"row"'))!;
    expect((await solutions())[before]!.timestamp).toBeGreaterThan(lastRow.timestamp - 30);
  });

  it('say so if the input has lost such a row', async () => {
    const { cluster, restart, chosen, solutions } = await depots({ topics: {}, input: {} });
    for (const partition of cluster.broker.topics.get('input')!.partitions) partition.deleteBefore(partition.end);
    await restart({ topics: TOPICS });
    expect((await chosen()).get('a')).toEqual({ id: 'a', group: 'default', weight: 1, record: null });
    expect((await solutions()).at(-1)!.notes.join()).toContain('the record of "a" and 1 more is null');
  });

  it('leave out a row that is too large for its topic, and say so', async () => {
    const { cluster, write, restart, chosen, solutions } = await depots({ topics: {} });
    const config = { 'cleanup.policy': 'compact', 'max.message.bytes': '70000' };
    cluster.broker.createTopic({ name: 'chosen', partitions: 1, config });
    write('a', 1, 'xy', { name: 'x'.repeat(80_000) });
    await restart({ topics: TOPICS });
    expect((await chosen()).get('a').record).toBeNull();
    expect((await solutions()).at(-1)!.notes.join()).toContain('the record of "a" is null');
  });

  it("point out Debezium's placeholder in a column", async () => {
    const { cluster, write, solutions } = await depots();
    write('b', 1, 'z', { plan: '__debezium_unavailable_value' });
    await cluster.settle();
    expect((await solutions()).at(-1)!.notes.join()).toMatch(/record of "b" has .* REPLICA IDENTITY FULL/);
  });

  it('outlive a reset, and are corrected for other groups and other numbers of partitions', async () => {
    const { cluster, write, restart, keysWritten } = await depots();
    await restart({}, { resets: true });
    expect(await keysWritten()).toHaveLength(2);

    const grouped = { input: { mode: 'table', groupBy: 'region' }, topics: { ...TOPICS, partitions: 3 } };
    write('south', 1, 'xyz', { region: 's' });
    await restart(grouped, { resets: true });
    await checkTables(cluster.log, cluster.topics, grouped.input);

    await cluster.stopAll();
    cluster.produceKeyed('south', null);
    for (const partition of cluster.broker.topics.get('input')!.partitions) partition.compact();
    write('a', 0.5, 'xy');
    write('b', 0.5, 'z');
    for (let count = 0; count < 4; count++) cluster.broker.topics.get('chosen')!.partitions.push(new Partition());
    await restart({ ...grouped, topics: { ...TOPICS, partitions: 2 } }, { resets: true });
    await checkTables(cluster.log, cluster.topics, grouped.input);
    const places = (await readTopic(cluster.log, 'chosen')).map(({ partition }) => partition);
    expect(new Set(places)).toEqual(new Set([0]));

    await restart({}, { resets: true });
    await checkTables(cluster.log, cluster.topics, {});
  });

  it('take a large first write in several transactions', async () => {
    const quota = { throttledSeconds: 0, bytesPerSecond: Infinity, transactionBytes: 400 };
    const setup = { problem: { ...PROBLEM, effort: 0 }, topics: TOPICS, wrapLog: (log: Log) => ({ ...log, quota }) };
    const { cluster } = await runningCluster(setup);
    await checkTables(cluster.log, cluster.topics, {});
    const { history } = cluster.broker.partition({ topic: 'assignments', partition: 0 });
    expect(new Set(history.map(({ transaction }) => transaction)).size).toBeGreaterThan(2);
  });

  it('are refused as assignments for an objective with no demand, before anything is created', async () => {
    const cluster = new Cluster({ problem: { objective: cut(), target: 1 } as Setup['problem'], topics: TOPICS });
    await expect(cluster.ending(cluster.start())).rejects.toThrow(/topics.assignments .* cut has no items or points/);
    expect([...cluster.broker.topics.keys()]).toEqual(['input']);
  });
});
