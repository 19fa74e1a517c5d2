// A changed file of references, needs or values, under a higher revision.
import { describe, expect, it } from 'vitest';
import { resolveProblem } from '../../../src/core/resolve-problem.js';
import type { Log } from '../../../src/service/topics/log.js';
import { scratchFolder } from '../../cli/folder.js';
import { readTopic } from '../../support/checker.js';
import { checkAtRest } from '../simulation/changes.js';
import { Cluster } from '../simulation/cluster.js';
import { preloaded } from './preloaded.js';

const write = scratchFolder();
let count = 0;

async function problemWith(settings: object, key: string, content: string, side = {}) {
  const objective = await preloaded({ ...settings, [key]: write(`${count++}.csv`, content) }, side);
  return resolveProblem({ ...settings, effort: 0, objective });
}

const sites = (field: string, ...payloads: unknown[]) =>
  payloads.map((payload, at) => ({ id: `s${at}`, weight: 1 + 20 * at, brand: 'red', [field]: payload }));
const POINTS = sites('point', [0, 0], [10, 0], [20, 0]);
const ITEMS = sites('items', ['a'], ['b'], ['c']);
const NEAR = { objective: 'radius', within: 2, target: '100%' };

const CASES = {
  references: [NEAR, 'references', POINTS, 'x,y\n0,1\n10,1\n', 'x,y\n0,1\n20,1\n', ['s0', 's2']],
  needs: [{ objective: 'coverage', target: '100%' }, 'needs', ITEMS, 'item,need\na,1\n', 'item,need\nc,1\n', ['s2']],
  itemValues: [
    { objective: 'coverage', target: 5 },
    'itemValues',
    ITEMS,
    'item,value\na,5\n',
    'item,value\nb,5\n',
    ['s1'],
  ],
  vectors: [
    { objective: 'facility-location', target: 0.99 },
    'references',
    sites('vector', [1, 0], [0, 1]),
    'a,b\n1,0\n',
    'a,b,value\n0,1,2\n',
    ['s1'],
  ],
} as const;

const formatsIn = async ({ log }: Cluster) =>
  new Set((await readTopic(log, 'app-changelog')).flatMap(({ value }) => (value ? value[0]! / 2 : [])));

describe.each(Object.entries(CASES))('other %s', (_, [settings, key, records, before, after, elements]) => {
  it.for(['rolling', 'stopped'])('take a higher revision and no reset (%s)', async (restart) => {
    const prove = restart === 'stopped';
    const former = await problemWith({ ...settings, prove }, key, before);
    const revised = await problemWith({ ...settings, prove, revision: 1 }, key, after);
    const cluster = new Cluster({ problem: former });
    cluster.produce(records);
    const started = [cluster.start()];
    await cluster.settle();
    expect(await formatsIn(cluster)).not.toContain(3);
    const unrevised = cluster.start({ problem: { ...revised, revision: undefined } });
    await expect(cluster.ending(unrevised)).rejects.toThrow('set problem.revision to 1');

    if (restart === 'stopped') await cluster.stopAll();
    started.push(cluster.start({ problem: revised }));
    const check = async () => (await checkAtRest(cluster, started, { problems: [former, revised] })).solutions;
    expect((await check()).get('default')).toMatchObject({ status: 'met', elements });

    // A member that still has the former file goes on with the state's.
    await cluster.stopAll();
    cluster.produce([{ ...records.find(({ id }) => id === elements.at(-1)), id: 'cheap', weight: 2 }]);
    started.push(cluster.start());
    expect((await check()).get('default')!.elements).toContain('cheap');
  });
});

it('references may come to name groups, and the files of earlier revisions leave the changelog', async () => {
  const load = (revision: number, text: string) =>
    problemWith({ ...NEAR, revision }, 'references', text, { groupBy: 'brand' });
  const problems = [
    await load(0, 'x,y\n0,1\n'),
    await load(1, 'brand,x,y\nred,10,1\nblue,0,0\n'),
    await load(2, 'brand,x,y\nred,20,1\n'),
  ];
  const cluster = new Cluster({ problem: problems[0]!, input: { groupBy: 'brand' }, topics: { partitions: 2 } });
  cluster.produce(POINTS);
  const answers = [];
  for (const problem of problems) {
    const { solutions } = await checkAtRest(cluster, [cluster.start({ problem })], { problems });
    answers.push([solutions.get('red')!.elements, solutions.get('blue')?.status]);
  }
  expect(answers).toEqual([
    [['s0'], undefined],
    [['s1'], 'short'],
    [['s2'], 'met'],
  ]);
  const live = new Map((await readTopic(cluster.log, 'app-changelog')).map(({ key, value }) => [String(key), value]));
  expect([...live].filter(([key, value]) => key.startsWith('["files"') && value)).toHaveLength(1);
});

it('the same rows in another order need no revision, and are proved anew', async () => {
  const load = (text: string) => problemWith({ ...NEAR, target: 4, prove: true }, 'references', text);
  const cluster = new Cluster({ problem: await load('x,y,value\n0,1,1\n10,1,3\n20,1,4\n') });
  cluster.produce(POINTS);
  cluster.start();
  await cluster.settle();
  await cluster.stopAll();
  const { monitor } = cluster.start({ problem: await load('x,y,value\n20,1,4\n0,1,1\n10,1,3\n') }).member;
  cluster.produce([{ id: 'cheap', weight: 5, point: [20, 0] }]);
  await cluster.settle();
  expect(monitor.group('default')!.solution).toMatchObject({ elements: ['cheap'], lowerBound: 5 });
  expect(await formatsIn(cluster)).not.toContain(3);
});

it('a new order of rows and a new target may come together', async () => {
  const former = await problemWith({ ...NEAR, target: 1 }, 'references', 'x,y\n0,1\n10,1\n');
  const revised = await problemWith({ ...NEAR, target: 2, revision: 1 }, 'references', 'x,y\n10,1\n0,1\n');
  const cluster = new Cluster({ problem: former });
  cluster.produce(POINTS);
  cluster.start();
  await cluster.settle();
  await cluster.stopAll();
  // Its goal never arrives, so the state must still be for the former target.
  const wrapLog = (log: Log): Log => ({ ...log, append: (all) => log.append(all.filter(({ key }) => key !== null)) });
  cluster.start({ problem: revised, wrapLog });
  await cluster.settle();
  const { monitor } = cluster.start().member;
  await cluster.settle();
  expect(monitor.group('default')!.solution).toMatchObject({ target: 1, elements: ['s0'] });
  const { solutions } = await checkAtRest(cluster, [cluster.start({ problem: revised })], {
    problems: [former, revised],
  });
  expect(solutions.get('default')).toMatchObject({ target: 2, elements: ['s0', 's1'] });
});

it.for([
  [
    'other dimensions',
    'point\n"[0,1,2]"\n',
    /the stored element "s0" has a point that the new files cannot take|other axes/,
  ],
  ['other axes', 'lat,lon\n1,0\n', /other axes/],
] as const)('references with %s are refused', async ([, text, error]) => {
  const cluster = new Cluster({ problem: await problemWith(NEAR, 'references', 'x,y\n0,1\n') });
  cluster.produce(POINTS);
  cluster.start();
  await cluster.settle();
  const problem = await problemWith({ ...NEAR, revision: 1 }, 'references', text);
  await expect(cluster.ending(cluster.start({ problem }))).rejects.toThrow(error);
});
