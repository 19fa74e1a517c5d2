import { afterEach, describe, expect, it, vi } from 'vitest';
import { createRandom } from '../../src/core/search/random.js';
import { coverage } from '../../src/objectives/coverage.js';
import { GroupState } from '../../src/service/follower/group-state.js';
import { runChanges } from './simulation/changes.js';
import { Cluster, type Running, type Setup } from './simulation/cluster.js';
import { copiesOf, ownGroupsOnly, type ProbeOf, probeOf } from './simulation/probes.js';
import { coverageRecords } from './simulation/workload.js';

const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 4);
const OUT_OF_REACH = { objective: coverage(), target: 1e6, epsilon: 0.9, effort: 0 } as Setup['problem'];
const GROUPED = { problem: OUT_OF_REACH, input: { groupBy: 'shop' }, topics: { partitions: 3 } };

/** Each has an item of its own, so all are stored. */
const rows = (count: number, groups = 1, first = 0) =>
  coverageRecords(createRandom(first), count, { first }).map((row, at) => ({
    ...row,
    items: [row.id],
    shop: `shop${at % groups}`,
  }));

/** Short from this many elements on. */
const roomFor =
  (elements: number, groupsOf = copiesOf): ProbeOf =>
  (member) => {
    const held = () => [...new Set(groupsOf(member()).map((group) => group.elements))];
    return probeOf(() => 0.2 + (0.4 * held().reduce((sum, { size }) => sum + size, 0)) / elements, 1000 * elements);
  };

/** For one member at a time. It also counts what a restore has read so far. */
function roomInRestoreFor(elements: number): ProbeOf {
  const { mock } = vi.spyOn(GroupState.prototype, 'setElement');
  const seen = new Set<GroupState>();
  return roomFor(elements, () => {
    for (const group of mock.contexts.splice(0)) seen.add(group as GroupState);
    return [...seen];
  });
}

const stepOf = ({ member }: Running) => member.monitor.status().memoryStep;
const solutionsOf = ({ member }: Running) => member.monitor.groups().map(({ solution }) => solution);

async function solved(setup: Setup, records: object[], members = 1) {
  const cluster = new Cluster({ service: { maxCandidateLag: 20 }, ...setup });
  cluster.group.dealsEvenly = true;
  for (let count = 0; count < members; count++) cluster.start();
  await cluster.pass(3000);
  cluster.produce(records);
  await cluster.settle();
  return cluster;
}

afterEach(() => void vi.restoreAllMocks());

describe('a member that runs short of memory', () => {
  it('drops guesses of its largest group only, and so does its successor', async () => {
    const records = [...rows(3, 3), ...rows(200, 1, 3)];
    const cluster = await solved({ ...GROUPED, probe: roomFor(80) }, records);
    expect(stepOf(cluster.running[0])).toBe(2);
    await cluster.stopAll();
    cluster.start();
    cluster.produce(rows(100, 1, 300));
    await cluster.settle();
    const { solutions } = await cluster.check();
    expect([...solutions.values()].filter(({ limited }) => limited)).toMatchObject([
      { group: 'shop0', settled: false },
    ]);
    expect(solutions.get('shop0')!.value).toBeGreaterThan(30);
    expect(solutions.get('shop0')!.storedElements).toBeLessThan(100);
  });

  it('cuts a state that was written with more memory down to what it can hold', async () => {
    const cluster = await solved({ problem: OUT_OF_REACH }, rows(200));
    const [before] = solutionsOf(cluster.running[0]);
    await cluster.stopAll();
    const successor = cluster.start({ probe: roomInRestoreFor(80) });
    await cluster.settle();
    const after = (await cluster.check()).solutions.get('default')!;
    expect(after).toMatchObject({ limited: true, settled: false, added: [] });
    expect(after.value).toBeGreaterThan(30);
    expect(after.storedElements).toBeLessThan(100);
    expect([...after.elements, ...after.removed!].sort()).toEqual(before.elements.toSorted());
    expect(stepOf(successor)).toBe(2);
  });

  it('loses nothing of a state that was once too large, and has shrunk', async () => {
    const cluster = await solved({ problem: { ...OUT_OF_REACH, target: 300 } }, rows(200));
    cluster.produce([{ id: 'all', weight: 0.001, items: Array.from({ length: 300 }, (_, item) => item) }]);
    await cluster.settle();
    await cluster.stopAll();
    const successor = cluster.start({ probe: roomInRestoreFor(80) });
    await cluster.settle();
    expect((await cluster.check()).solutions.get('default')).toMatchObject({ elements: ['all'], limited: false });
    expect(stepOf(successor)).toBeLessThan(2);
  });

  it('turns new groups into dead letters once it has nothing else to give up', async () => {
    const cluster = await solved({ ...GROUPED, probe: roomFor(40) }, rows(90, 90));
    const { solutions, deadLetters } = await cluster.check();
    expect(stepOf(cluster.running[0])).toBe(3);
    expect(deadLetters.length).toBe(90 - solutions.size);
    expect(deadLetters[0]).toMatchObject({ code: 'too-many-groups', reason: expect.stringContaining('no memory') });
  });
});

describe('members that cannot each hold every group', () => {
  it('hold more than one can with none limited, and lose nothing in a takeover', async () => {
    const setup = { ...GROUPED, topics: { partitions: 6 }, probe: roomFor(120) };
    const alone = await solved(setup, rows(180, 30));
    expect(solutionsOf(alone.running[0]).some(({ limited }) => limited)).toBe(true);

    const cluster = await solved(setup, rows(150, 30), 3);
    expect(cluster.running.map(stepOf)).toEqual([1, 1, 1]);
    cluster.kill(cluster.running[0]);
    cluster.produce(rows(30, 30, 150));
    await cluster.settle();
    const { solutions } = await cluster.check();
    expect([...solutions.values()].map(({ value, settled }) => [value, settled])).toEqual(Array(30).fill([6, true]));
  });

  it('drop the least busy copy first, and take it back when there is room', async () => {
    let room = 0.3;
    const cluster = await solved(GROUPED, rows(36, 12));
    const held = () => copiesOf(second.member).filter(({ isDropped }) => !isDropped);
    const probe: ProbeOf = () => probeOf(() => (room > 0.5 && held().length < 12 ? 0.45 : room), 100_000);
    const second = cluster.start({ probe });
    await cluster.settle();
    const others = second.member.monitor.groups().filter(({ owned }) => !owned);
    const [quiet, ...busy] = others.map(({ group }) => group).reverse();
    cluster.produce(busy.flatMap((shop) => Array(20).fill({ id: 'nothing', items: [], shop })));
    await cluster.settle();
    room = 0.61;
    cluster.produce([{ id: 'one more', items: ['x'], shop: busy[0] }]);
    await cluster.settle();
    expect(copiesOf(second.member).flatMap(({ name, isDropped }) => (isDropped ? name : []))).toEqual([quiet]);
    room = 0.3;
    await cluster.pass(70_000);
    expect([held().length, stepOf(second)]).toEqual([12, 0]);
  });

  it(`keep the invariants of tables, windows and reviews under random faults, on ${SEEDS} seeds`, async () => {
    const refill = vi.spyOn(GroupState.prototype, 'refill');
    for (let seed = 1; seed <= SEEDS; seed++) {
      await runChanges(seed, undefined, ownGroupsOnly).catch((cause) =>
        Promise.reject(new Error(`seed ${seed}: ${cause.message}`, { cause })),
      );
    }
    expect(refill).toHaveBeenCalled();
  });
});

it.for([7, 40])('members that admit groups at once stop at exactly maxGroups: %i', async (maxGroups) => {
  const setup = { ...GROUPED, service: { maxGroups } };
  const { solutions, deadLetters } = await (await solved(setup, rows(60, 60), 3)).check();
  expect([solutions.size, deadLetters.length]).toEqual([maxGroups, 60 - maxGroups]);
});
