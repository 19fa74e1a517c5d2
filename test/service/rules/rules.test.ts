// What the random runs do not pin down of the rules.
import { describe, expect, it } from 'vitest';
import type { ProblemOptions } from '../../../src/core/problem.js';
import { coverage } from '../../../src/objectives/coverage.js';
import { radius } from '../../../src/objectives/radius.js';
import { readTable } from '../../support/checker-tables.js';
import { readDeadLetters, readTopic } from '../../support/checker.js';
import { clusterWith, OPEN, PLAIN, site, SITES, TABLE } from './sites.js';

describe('rules', () => {
  const RULED = { ...PLAIN, atLeast: { region: 1 } };

  it('fetch what a state with no rows has stored before the next solution, and free the rows when they go', async () => {
    const { cluster, history, latest, restart } = clusterWith({ input: {} });
    cluster.start();
    const { sequence, ids } = await latest();
    expect(ids).toBe('a,b');
    const versions = async () =>
      new Set((await readTopic(cluster.log, 'app-changelog')).map(({ value }) => value?.[0]));
    expect(await versions()).not.toContain(2 * 3);
    await restart({ problem: { ...RULED, revision: 1 }, input: { where: OPEN } });
    expect(await latest()).toMatchObject({ status: 'met', ids: 'b,c,far', notes: [] });
    for (const { elements } of (await history()).slice(sequence).filter(({ rules }) => rules))
      expect(elements).toContain('far');

    await restart({ problem: { ...PLAIN, revision: 2 }, input: {} });
    const plain = await latest();
    expect([plain.ids, plain.rules, plain.notes]).toEqual(['a,b', undefined, []]);
    const saved = new Map((await readTopic(cluster.log, 'app-changelog')).map(({ key, value }) => [`${key}`, value]));
    expect([...saved].filter(([key, value]) => key.startsWith('["row"') && value)).toEqual([]);
  });

  it('count a value from its first row to its last, however dear those are', async () => {
    const { cluster, put, latest } = clusterWith({ problem: RULED });
    cluster.start();
    expect((await latest()).ids).toBe('a,b,far');
    put({ isle: site(5000, 'x', 'west'), cheaper: site(800, 'x', 'south') });
    expect((await latest()).ids).toBe('a,b,cheaper,isle');
    put({ isle: null, cheaper: { ...site(800, 'x', 'north') } });
    const { ids, rules } = await latest();
    expect([ids, rules!.map(({ value }) => value).sort()]).toEqual(['a,b,far', ['north', 'south']]);
  });

  it('save a change to any column of a stored row', async () => {
    const { cluster, put, latest } = clusterWith({ problem: RULED });
    cluster.start();
    await latest();
    put({ far: { ...SITES.far, landlord: 'ann' } });
    await latest();
    const saved = await readTopic(cluster.log, 'app-changelog');
    expect(`${saved.findLast(({ key }) => `${key}` === '["row","default","far"]')!.value}`).toContain(
      '"landlord":"ann"',
    );
  });

  it('stop asking for a value once its rows have left the window', async () => {
    const { cluster, put, latest } = clusterWith({ problem: RULED, input: { ...TABLE, window: '60s' } });
    cluster.start();
    expect((await latest()).ids).toBe('a,b,far');
    await cluster.pass(30_000);
    put({ a: SITES.a, b: SITES.b });
    await cluster.pass(30_000);
    expect(await latest()).toMatchObject({ status: 'met', ids: 'a,b', rules: [{ value: 'north', reached: 2 }] });
  });

  it('hold in each part of an input that represents itself, also where targetPer came later', async () => {
    const objective = radius({ references: 'self', within: 1 });
    const problem = { objective, target: '60%', effort: 0 } as ProblemOptions;
    const point = (x: number, weight: number, kind: string) => ({ point: [x, 0], weight, kind });
    const rows = { a: point(0, 1, 'usual'), b: point(0, 2, 'usual'), c: point(0, 3, 'usual'), d: point(9, 50, 'rare') };
    const { cluster, put, latest, restart } = clusterWith({ problem }, rows);
    cluster.start();
    expect((await latest()).ids).toBe('a');
    await restart({ problem: { ...problem, targetPer: 'kind', revision: 1 } });
    expect(await latest()).toMatchObject({ status: 'met', ids: 'a,d' });
    put({ d: point(9, 50, 'usual') });
    expect(await latest()).toMatchObject({ status: 'met', ids: 'a', rules: [{ value: 'usual', total: 4 }] });
  });

  it('read a demand again for targetPer, and go on with those parts after a restart', async () => {
    const problem = { objective: coverage({ needs: [] }), target: '50%', effort: 0 } as ProblemOptions;
    const { cluster, put, latest, restart } = clusterWith({ problem, demand: {} });
    put({ x: { zone: 'town' }, y: { zone: 'town' }, z: { zone: 'hills' } }, 'demand');
    cluster.start();
    expect((await latest()).ids).toBe('a');
    const revised = { problem: { ...problem, targetPer: 'zone', revision: 1 } };
    await restart(revised);
    expect((await latest()).ids).toBe('a,b');
    await restart(revised);
    put({ b: site(2, 'z', 'north') });
    expect(await latest()).toMatchObject({ status: 'met', ids: 'a,b', weight: 3 });
  });

  it('assign to given records a demand that comes later, and keep those out of the chosen topic', async () => {
    const given = [{ id: 'had', items: ['x'] }];
    const problem = { objective: coverage({ needs: [] }), target: '100%', effort: 0, given } as ProblemOptions;
    const topics = { chosen: 'chosen', assignments: 'assignments' };
    const { cluster, put, latest } = clusterWith({ problem, demand: {}, topics });
    put({ z: {} }, 'demand');
    const { monitor } = cluster.start().member;
    await latest();
    put({ x: {} }, 'demand');
    expect(await latest()).toMatchObject({ status: 'met', ids: 'b', value: 2 });
    expect((await readTable(cluster.log, 'assignments')).get('x')).toMatchObject({ element: 'had' });
    expect([...(await readTable(cluster.log, 'chosen')).keys()]).toEqual(['b']);
    expect(monitor.accountOf('default')).toMatchObject({ serving: [{ id: 'b' }, { id: 'had' }] });
  });

  it('say that a given record has the id of another element', async () => {
    const { cluster, latest } = clusterWith({ problem: { ...PLAIN, given: [{ id: 'a', items: ['z'] }] } });
    cluster.start();
    expect(await latest()).toMatchObject({ ids: 'c', notes: [expect.stringContaining('which then cannot be chosen')] });
  });

  it('make a dead letter of each bad score once, also where the bonus came later', async () => {
    const rows = { a: { ...SITES.a, score: -1 }, b: { ...SITES.b, score: 0 }, c: SITES.c, bad: { weight: -1 } };
    const { cluster, put, latest, restart } = clusterWith({}, rows);
    cluster.start();
    await latest();
    const problem = { ...PLAIN, bonus: { score: 0.5 }, revision: 1 };
    await restart({ problem });
    expect(await latest()).toMatchObject({ status: 'short', ids: 'b' });
    await restart({ problem });
    put({ star: site(700, 'z', 'north', { score: 6 }) });
    expect(await latest()).toMatchObject({ status: 'met', ids: 'star', value: 4 });
    expect((await readDeadLetters(cluster.log, 'app-dlq')).map(({ key }) => `${key}`).sort()).toEqual([
      'a',
      'bad',
      'c',
    ]);
  });

  it('pass new given records to a member of a lower revision', async () => {
    const { cluster, latest, restart } = clusterWith({});
    cluster.start();
    await latest();
    await restart({ problem: { ...PLAIN, given: [{ id: 'had', items: ['x', 'y'] }], revision: 1 } });
    expect(await latest()).toMatchObject({ ids: 'b', value: 3 });
    await restart({ problem: PLAIN });
    cluster.produceKeyed('b', Buffer.from(JSON.stringify(site(2, 'z', 'north'))));
    expect(await latest()).toMatchObject({ ids: 'b', value: 3, weight: 2 });
  });

  it.for([
    [{ problem: RULED }, 'atLeast was not set'],
    [{ input: { ...TABLE, where: OPEN } }, 'input.where was not set'],
    [{ problem: { ...PLAIN, given: [{ items: ['x'] }] } }, 'given was not set'],
  ] as const)('are refused under the same revision (%#)', async ([changes, words]) => {
    const { cluster, latest, restart } = clusterWith({});
    cluster.start();
    await latest();
    const ending = cluster.ending(await restart(changes));
    await expect(ending).rejects.toThrow(new RegExp(`${words}.*set problem.revision to 1`));
  });
});
