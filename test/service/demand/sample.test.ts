// An input that is its own demand.
import { describe, expect, it } from 'vitest';
import type { ProblemOptions } from '../../../src/core/problem.js';
import { isHeldBack, isKeptAt, levelFor } from '../../../src/core/sample/levels.js';
import { facilityLocation } from '../../../src/objectives/facility-location.js';
import { radius } from '../../../src/objectives/radius.js';
import { readDeadLetters, readSolutions } from '../../support/checker.js';
import { readTable } from '../../support/checker-tables.js';
import { type Dot, dots, servedShare } from '../../support/sample-truth.js';
import { Cluster, type Setup } from '../simulation/cluster.js';

const flat = (count: number, options = {}) => dots(count, { dimensions: 2, ...options });

function clusterWith(setup: Partial<Setup>, { within = 0.35, target = '80%', sampleSize = 90 } = {}) {
  const problem = { objective: radius({ references: 'self', within, sampleSize }), target, effort: 0 };
  const cluster = new Cluster({ problem: problem as ProblemOptions, ...setup });
  const latest = async (group = 'default') => {
    await cluster.settle();
    return (await readSolutions(cluster.log, 'app-solutions')).get(group)!.at(-1)!;
  };
  const put = (rows: readonly Dot[], more = {}) =>
    rows.forEach(({ id, point }) => cluster.produceKeyed(id, Buffer.from(JSON.stringify({ point, ...more }))));
  return { cluster, latest, put };
}

function referencesAmong(all: readonly Dot[], capacity: number): string[] {
  const ids = all.map(({ id }) => id);
  const level = levelFor(ids, capacity, 0);
  return ids.filter((id) => isKeptAt(level, id) && !isHeldBack(level, id)).sort();
}

describe('references: self in the service', () => {
  it('samples each group of events apart, though they share ids, and assigns only the references', async () => {
    const { cluster, latest } = clusterWith({
      input: { groupBy: 'kind' },
      topics: { assignments: 'assigned', partitions: 1 },
    });
    const [many, few] = [flat(400), flat(40, { seed: 2 })];
    cluster.produce([...many.map((dot) => ({ ...dot, kind: 'many' })), ...few.map((dot) => ({ ...dot, kind: 'few' }))]);
    cluster.produce([{ id: 'bad', kind: 'many', point: 'nowhere' }]);
    const first = cluster.start();
    const solution = await latest('many');
    const references = referencesAmong(many, 90);
    expect(solution).toMatchObject({ status: 'met', stable: true, settled: true, total: references.length });
    expect(Math.abs(servedShare(many, solution.elements, 0.35) - solution.estimate!)).toBeLessThan(0.15);
    expect(await latest('few')).toMatchObject({ status: 'met', total: 40, estimate: null, notes: [] });
    const assigned = [...(await readTable(cluster.log, 'assigned')).values()].filter(({ group }) => group === 'many');
    expect(assigned.map(({ item }) => item).sort()).toEqual(references);
    expect(await readDeadLetters(cluster.log, 'app-dlq')).toHaveLength(1);

    cluster.kill(first);
    cluster.start();
    const more = flat(400, { seed: 3, prefix: 'later', from: 1 });
    cluster.produce(more.map((dot) => ({ ...dot, kind: 'many' })));
    const { status, total, elements } = await latest('many');
    expect([status, total]).toEqual(['met', referencesAmong([...many, ...more], 90).length]);
    expect(servedShare([...many, ...more], elements, 0.35)).toBeGreaterThan(0.65);
  });

  it("refills a table's sample after deletes and moves, at a cold start too", async () => {
    const { cluster, latest, put } = clusterWith({ input: { mode: 'table', groupBy: 'kind' } });
    const all = flat(900);
    put(all, { kind: 'a' });
    for (const { id } of all.slice(250)) cluster.produceKeyed(id, null);
    cluster.start();
    expect(await latest('a')).toMatchObject({ status: 'met', total: referencesAmong(all.slice(0, 250), 90).length });

    put(all.slice(0, 200), { kind: 'b' });
    const left = await latest('a');
    expect(left).toMatchObject({ status: 'met', total: 50, estimate: null });
    expect(left.value).toBe(Math.round(50 * servedShare(all.slice(200, 250), left.elements, 0.35)));
    expect(await latest('b')).toMatchObject({ status: 'met', total: referencesAmong(all.slice(0, 200), 90).length });
  });

  it('grows a sample until the share holds, and is never stable while it is short', async () => {
    const { cluster, latest } = clusterWith({}, { within: 0.01, target: '100%', sampleSize: 30 });
    const all = flat(100);
    cluster.produce(all);
    cluster.start();
    const { status, estimate, elements } = await latest();
    expect([status, estimate, servedShare(all, elements, 0.01)]).toEqual(['met', null, 1]);
    const history = (await readSolutions(cluster.log, 'app-solutions')).get('default')!;
    expect(history.filter((one) => one.stable && one.status !== 'met')).toEqual([]);
  });

  it('follows a window of vectors as it drifts, under a budget', async () => {
    const problem = { objective: facilityLocation({ references: 'self', sampleSize: 60 }), budget: 3, effort: 0 };
    const { cluster, latest } = clusterWith({ problem, input: { window: '60s' } });
    const vectors = (some: Dot[]) => some.map(({ id, point }) => ({ id, vector: point }));
    cluster.produce(vectors(flat(300, { prefix: 'old' })));
    cluster.start();
    expect((await latest()).estimate).toBeGreaterThan(0.9);
    await cluster.pass(30_000);
    cluster.produce(vectors(flat(50, { prefix: 'new', from: -1 })));
    await cluster.pass(35_000);
    const { elements, estimate, value } = await latest();
    expect([elements.map((id) => id.slice(0, 3)), estimate]).toEqual([['new', 'new', 'new'], null]);
    expect(value).toBeGreaterThan(45);
  });
});
