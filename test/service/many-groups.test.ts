// More groups than a member has engines for.
// For more seeds: SIMULATION_SEEDS=300 npx vitest run --project unit many-groups --testTimeout 0
import { describe, expect, it } from 'vitest';
import { coverage } from '../../src/objectives/coverage.js';
import { runChanges } from './simulation/changes.js';
import { runChaos } from './simulation/chaos.js';
import { Cluster, type Setup } from './simulation/cluster.js';
import { followerOf, probeOf } from './simulation/probes.js';
import { PROBLEM, someRecords } from './support.js';

const FIRST_SEED = Number(process.env.SIMULATION_FIRST_SEED ?? 1);
const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 2);
const GROUPS = 20;

const naming = (seed: number) => (cause: Error) => Promise.reject(new Error(`seed ${seed}`, { cause }));
const roomFor = (engines: number) => () => probeOf(() => 0.1, 2 ** 20 * (engines / 6) ** 2);

function backlog(setup: Partial<Setup>) {
  const topics = { partitions: 1 };
  const cluster = new Cluster({ problem: PROBLEM, topics, probe: roomFor(9), ...setup }, { inputPartitions: 1 });
  cluster.network.maxFetchRecords = 30;
  return cluster;
}

describe('a backlog over more groups than have engines', () => {
  it('costs a group a few refreshes, and not one for each record', async () => {
    const cluster = backlog({ input: { groupBy: 'shop' }, problem: { ...PROBLEM, effort: 0 } });
    cluster.produce(someRecords(10 * GROUPS).map((record, at) => ({ ...record, shop: at % GROUPS })));
    let refreshes = 0;
    cluster.start().member.monitor.events.on('refreshed', () => refreshes++);
    await cluster.settle();
    expect((await cluster.check()).solutions.size).toBe(GROUPS);
    expect(refreshes).toBeLessThanOrEqual(2 * GROUPS);
  });

  it('is not solved twice for the groups that were ahead when their member failed', async () => {
    const problem = { objective: coverage(), target: 2, epsilon: 0.9, effort: 0 };
    const cluster = backlog({ input: { groupBy: 'shop', mode: 'table' }, problem });
    const row = (shop: number, items: string[]) => Buffer.from(JSON.stringify({ shop, weight: 1, items }));
    for (let shop = 0; shop < GROUPS; shop++) cluster.produceKeyed(`gone${shop}`, row(shop, ['x']));
    for (let shop = 0; shop < GROUPS; shop++) cluster.produceKeyed(`gone${shop}`, null);
    for (let shop = 0; shop < GROUPS; shop++) cluster.produceKeyed(`kept${shop}`, row(shop, ['y']));
    const first = cluster.start();
    const isAhead = () => {
      const { groups, progress } = followerOf(first.member)?.state ?? {};
      return [...(groups?.values() ?? [])].some(
        ({ header }) => header?.solvedTo && header.history?.withdrawals && progress!.get(0)!.offset < GROUPS,
      );
    };
    await cluster.until(isAhead);
    cluster.kill(first);
    const { monitor } = cluster.start().member;
    await cluster.settle();
    await cluster.checkChanges();
    expect(monitor.groups().map(({ withdrawals }) => withdrawals)).toEqual(Array(GROUPS).fill(1));
  });

  it(`keeps the invariants under random faults, on ${SEEDS} seeds`, async () => {
    for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      await runChaos(seed, undefined, roomFor(2), { groupCounts: [5, 8] }).catch(naming(seed));
      await runChanges(seed, undefined, roomFor(2), { groupCounts: [5, 8] }).catch(naming(seed));
    }
  });
});
