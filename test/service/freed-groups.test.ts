// For more seeds: SIMULATION_SEEDS=300 npx vitest run --project unit freed-groups --testTimeout 0
import { describe, expect, it } from 'vitest';
import { coverage } from '../../src/objectives/coverage.js';
import { FREED_NOTE } from '../../src/service/solver/notes.js';
import { partitionOf } from '../../src/service/topics/partitioner.js';
import { readTable } from '../support/checker-tables.js';
import { readChangelog, readDeadLetters, readSolutions } from '../support/checker-topics.js';
import { Cluster, type Setup } from './simulation/cluster.js';
import { runDays } from './simulation/days.js';
import { copiesOf } from './simulation/probes.js';
import { EPOCH } from './simulation/scheduler.js';

const FIRST_SEED = Number(process.env.SIMULATION_FIRST_SEED ?? 1);
const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 2);
const PROBLEM = { objective: coverage(), target: 1, epsilon: 0.9, effort: 0 };

const json = (row: object) => Buffer.from(JSON.stringify(row));

function days(setup: Partial<Setup> = {}) {
  const cluster = new Cluster({ problem: PROBLEM, input: { mode: 'table', groupBy: 'day' }, ...setup });
  const settled = async (write: () => void) => (write(), await cluster.pass(1000), cluster.settle());
  return {
    cluster,
    settled,
    fill: (day: string, items = ['x']) => settled(() => cluster.produceKeyed(day, json({ day, items }))),
    empty: (day: string) => settled(() => cluster.produceKeyed(day, null)),
    known: () =>
      cluster.running.map(({ member }) =>
        member.monitor
          .groups()
          .map(({ group }) => group)
          .sort()
          .join(),
      ),
    solutions: async (day: string) => (await readSolutions(cluster.log, 'app-solutions')).get(day)!,
  };
}

describe('a group that has emptied', () => {
  it('makes room in every partition, on every member', async () => {
    const { cluster, fill, empty, known } = days({ service: { maxGroups: 1 }, topics: { partitions: 2 } });
    cluster.group.dealsEvenly = true;
    cluster.start();
    cluster.start();
    expect(partitionOf(Buffer.from('north'), 2)).not.toBe(partitionOf(Buffer.from('south'), 2));
    for (const day of ['north', 'south']) await fill(day);
    expect(known()).toEqual(['north', 'north']);
    await empty('north');
    expect(known()).toEqual(['', '']);
    await fill('south');
    expect(known()).toEqual(['south', 'south']);
    expect((await readDeadLetters(cluster.log, 'app-dlq')).map(({ code }) => code)).toEqual(['too-many-groups']);
  });

  it('goes on with its sequence after a restart, though the solutions topic has lost it', async () => {
    const { cluster, fill, empty, solutions } = days({ topics: { partitions: 1 } });
    cluster.start();
    await fill('mon');
    await empty('mon');
    const last = (await solutions('mon')).at(-1)!;
    expect(last).toMatchObject({ elements: [], stable: true, notes: expect.arrayContaining([FREED_NOTE]) });
    await cluster.stopAll();
    const [changelog] = cluster.broker.topics.get('app-changelog')!.partitions;
    changelog.compact(changelog.highWatermark, EPOCH + cluster.scheduler.now + 1);
    expect(changelog.entries.map(({ key }) => String(key)).filter((key) => key.includes('mon'))).toEqual([
      '["group","mon"]',
    ]);
    cluster.broker.topics.get('app-solutions')!.partitions[0].entries.length = 0;
    cluster.start();
    await fill('mon');
    expect((await solutions('mon'))[0]).toMatchObject({ sequence: last.sequence + 1, added: ['mon'] });
  });

  it('stays while it has a demand, and returns for one that its rows may serve', async () => {
    const problem = { ...PROBLEM, objective: coverage({ needs: [] }) };
    const { cluster, settled, fill, known, solutions } = days({ problem, demand: {}, topics: { partitions: 1 } });
    const want = (item: string, row: object | null) =>
      settled(() => cluster.produceKeyed(item, row && json(row), 'demand'));
    cluster.broker.createTopic({ name: 'demand', partitions: 1, config: {} });
    cluster.start();
    await fill('mon', ['x']);
    for (const [item, row, elements] of [
      ['y', { day: 'mon' }, []],
      ['x', { day: 'mon' }, ['mon']],
      ['x', {}, ['mon']],
      ['y', {}, []],
    ] as const) {
      await want(item, row);
      expect([known(), (await solutions('mon')).at(-1)!.elements]).toEqual([['mon'], elements]);
      await want(item, null);
      expect(known()).toEqual(['']);
    }
    await cluster.checkChanges();
  });

  it('leaves no assignment of the items that all groups need', async () => {
    const problem = { ...PROBLEM, objective: coverage({ needs: ['x', 'y'] }) };
    const { cluster, fill, empty } = days({ problem, topics: { partitions: 1, assignments: 'assignments' } });
    cluster.start();
    await fill('mon');
    expect((await readTable(cluster.log, 'assignments')).size).toBe(2);
    await empty('mon');
    expect((await readTable(cluster.log, 'assignments')).size).toBe(0);
  });

  it('is kept for ten minutes if its records were of no use, and returns if a revision has a use for them', async () => {
    const problem = { ...PROBLEM, excluded: ['mon'] };
    const { cluster, settled, fill, empty, known, solutions } = days({ problem, topics: { partitions: 1 } });
    cluster.start();
    await fill('tue');
    await empty('tue');
    await fill('mon');
    for (let minute = 0; minute < 10; minute++) {
      expect(known()).toEqual(['mon']);
      await cluster.pass(60_000);
    }
    await cluster.settle();
    expect(known()).toEqual(['']);
    await cluster.stopAll();
    await settled(() => cluster.start({ problem: { ...PROBLEM, revision: 1 } }));
    expect(known()).toEqual(['mon']);
    expect((await solutions('mon')).at(-1)).toMatchObject({ elements: ['mon'], settled: true });
  });

  it(`leaves only its header under random faults, and returns with no gap, on ${SEEDS} seeds`, async () => {
    let returns = 0;
    // Which seeds have a return changes with any change to the service's timing.
    for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS + (returns > 0 ? 0 : 20); seed++) {
      const { cluster, report } = await runDays(seed).catch((cause) =>
        Promise.reject(new Error(`seed ${seed}`, { cause })),
      );
      const held = cluster.running.flatMap(({ member }) => [...member.monitor.groups(), ...copiesOf(member)]);
      const saved = [...(await readChangelog(cluster.log, 'app-changelog')).groups.values()];
      expect([...held, ...saved.flatMap(({ elements, guesses }) => [...elements, ...guesses])], `seed ${seed}`).toEqual(
        [],
      );
      for (const history of report.history.values()) {
        const freeings = history.filter(({ notes }) => notes.includes(FREED_NOTE));
        expect(freeings.at(-1), `seed ${seed}`).toBe(history.at(-1));
        returns += freeings.length - 1;
      }
    }
    expect(returns).toBeGreaterThan(0);
  });
});
