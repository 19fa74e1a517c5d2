// What the random runs do not pin down of `where`.
import { describe, expect, it } from 'vitest';
import type { ProblemOptions } from '../../../src/core/problem.js';
import { radius } from '../../../src/objectives/radius.js';
import { readDeadLetters } from '../../support/checker.js';
import { clusterWith, OPEN, PLAIN, site, SITES, TABLE } from './sites.js';

describe('where', () => {
  it('withdraws a row that stops matching, and takes one that starts to', async () => {
    const { cluster, put, latest } = clusterWith({ input: { ...TABLE, where: OPEN } });
    put({ broken: { status: 'closed', weight: -1 } });
    cluster.start();
    expect(await latest()).toMatchObject({ ids: 'b,c', notes: [] });
    put({ a: { ...SITES.a, status: 'open' } });
    expect((await latest()).ids).toBe('a,b');
    put({ b: { ...SITES.b, status: 'closed' } });
    expect(await latest()).toMatchObject({ status: 'short', ids: 'a' });
    expect(await readDeadLetters(cluster.log, 'app-dlq')).toEqual([]);
  });

  it('finds the groups that a wider one lets in, also for a member that still has the former', async () => {
    const input = { groupBy: 'region', where: { region: ['north'] } };
    const { cluster, history, latest } = clusterWith({ input });
    cluster.start();
    await latest('north');
    expect(await history('south')).toEqual([]);
    const revised = cluster.start({ input: { ...input, where: undefined }, problem: { ...PLAIN, revision: 1 } });
    expect((await latest('south')).ids).toBe('far');
    revised.member.stop();
    await cluster.ending(revised);
    cluster.produce([{ id: 'new', ...site(1, 'xyz', 'west') }]);
    expect((await latest('west')).ids).toBe('new');
  });

  it('holds for a sample of the input, before and after it changes', async () => {
    const problem = {
      objective: radius({ references: 'self', within: 1 }),
      target: '100%',
      effort: 0,
    } as ProblemOptions;
    const rows = Object.fromEntries([0, 1, 2, 3, 4].map((x) => [`p${x}`, { point: [5 * x, 0], odd: x % 2 }]));
    const { cluster, latest, restart } = clusterWith({ problem, input: { where: { odd: [1] } } }, rows);
    cluster.start();
    expect(await latest()).toMatchObject({ status: 'met', total: 2, ids: 'p1,p3' });
    await restart({ problem: { ...problem, revision: 1 }, input: { where: { odd: [0] } } });
    expect(await latest()).toMatchObject({ status: 'met', total: 3, ids: 'p0,p2,p4' });
  });

  it('says that nothing matches, but not once something does', async () => {
    const { cluster, put, latest } = clusterWith({ input: { groupBy: 'region', where: OPEN } }, { a: SITES.a });
    cluster.start();
    const { notes } = await latest('north');
    expect(notes.at(-1)).toMatch(/no record in it matches status=open; "status" is "closed"/);
    put({ all: site(1, 'xyz', 'north') });
    expect(await latest('north')).toMatchObject({ status: 'met', notes: [] });
  });

  it.for([undefined, 'region'])(
    'says that no record has its field, until that is mended (groupBy: %s)',
    async (groupBy) => {
      const { cluster, latest, restart } = clusterWith(
        { input: { groupBy, where: { staus: ['open'] } } },
        { b: SITES.b },
      );
      cluster.start();
      const { status, notes } = await latest(groupBy && 'north');
      expect([status, notes.at(-1)]).toEqual(['short', expect.stringMatching(/field "staus".*did you mean "status"/)]);
      await restart({ input: { groupBy, where: OPEN }, problem: { ...PLAIN, target: 1, revision: 1 } });
      expect(await latest(groupBy && 'north')).toMatchObject({ status: 'met', notes: [] });
    },
  );
});
