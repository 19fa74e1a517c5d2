import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { coverage, Engine, readFile } from '../../src/index.js';
import { scratchFolder } from './folder.js';
import { cover, run, solutionOf } from './in-process.js';

const file = scratchFolder();
const textOf = (path: string) => readFileSync(path, 'utf8');
const jsonLines = (records: object[]) => records.map((record) => JSON.stringify(record)).join('\n');
const SITES = file('sites.csv', 'id,weight,items\nbig,9,a|b|c|d\nright,3,c|d\nleft,2,a|b|c\nfar,50,z\n');
const GROUPED = file('grouped.csv', 'id,weight,items,region\nx,1,a,north\ny,5,a|b,north\nx,9,c,south\nz,1,c,south\n');
const AWKWARD = [
  '=1+1',
  "'=1+1",
  '@scope/name',
  '-5',
  ' padded ',
  'padded',
  'two\nlines',
  '"quoted"',
  'a,=b',
  'é',
  'c:\\u0041',
];
const awkward = file('awkward.jsonl', jsonLines(AWKWARD.map((id) => ({ id, items: [id] }))));

describe('--assign', () => {
  it('lists every item, with no element where it is uncovered', async () => {
    const { stdout, stderr } = await cover(SITES, '--target 4 --assign -');
    expect(stdout).toBe('item,element\na,left\nb,left\nc,left\nd,right\nz,\n');
    expect(stderr).toContain('met: value 4');
  });

  it('lists more items than the notes count, though their elements are turned down', async () => {
    const records = Array.from({ length: 1100 }, (_, at) => ({
      id: at,
      weight: at + 1,
      items: Array.from({ length: 100 }, (_, item) => 100 * at + item),
    }));
    const { stdout } = await cover(file('many.jsonl', jsonLines(records)), '--target 1 --assign -');
    expect(stdout.trim().split('\n')).toHaveLength(110_001);
  });

  it('gives the distance to the nearest element', async () => {
    const places = file('places.csv', 'id,x,y\nwest,0,0\neast,8,0\n');
    const points = file('points.csv', 'id,x,y\np,-3,4\nq,5,0\nr,11,0\nfar,99,0\n');
    const { stdout } = await cover(places, `--objective radius --references ${points} --within 5 --assign -`);
    expect(stdout).toBe('item,element,distance\np,west,5\nq,east,3\nr,east,3\nfar,,\n');
  });

  it('names the group', async () => {
    const { stdout } = await cover(GROUPED, '--group-by region --target 1 --assign -');
    expect(stdout).toBe('item,element,group\na,x,north\nb,,north\nc,z,south\n');
  });

  it('has no row for a group that no reference names', async () => {
    const places = file('in-groups.csv', 'id,x,y,region\na,0,0,north\nb,0,0,south\n');
    const points = file('north.csv', 'id,x,y,region\np,0,1,north\n');
    const flags = `--objective radius --references ${points} --within 5 --group-by region --assign -`;
    expect((await cover(places, flags)).stdout).toBe('item,element,distance,group\np,a,1,north\n');
  });

  it('writes no formula, and no two ids alike', async () => {
    await solutionOf(awkward, `--assign ${file('awkward.csv')}`);
    const cells = (parse(textOf(file('awkward.csv')), { bom: true, from: 2 }) as string[][]).map(([, id]) => id);
    expect(cells).toEqual(["'=1+1", "''=1+1", "'@scope/name", ...AWKWARD.slice(3)]);
  });
});

describe('--ids', () => {
  it('has the order of --explain', async () => {
    const { explanation } = await solutionOf(SITES, `--target 4 --explain --ids ${file('ids.txt')}`);
    expect(textOf(file('ids.txt'))).toBe('left\nright\n');
    expect(explanation).toEqual([
      { id: 'right', weight: 3, value: 1, items: ['d'], rank: 2, gain: 1 },
      { id: 'left', weight: 2, value: 2, items: ['a', 'b'], rank: 1, gain: 3 },
    ]);
  });

  it.each(['ids.txt', 'ids.csv', 'ids.txt.gz'])('gives any id back to --pin-file, as %s', async (name) => {
    await solutionOf(awkward, `--ids ${file(name)}`);
    expect((await solutionOf(awkward, `--target 1 --pin-file ${file(name)}`)).elements).toEqual(AWKWARD);
  });

  it('has one cell on each line of a table, and no formula', async () => {
    await solutionOf(awkward, `--ids ${file('cells.csv')}`);
    const rows = parse(textOf(file('cells.csv'))) as string[][];
    expect(rows.map((cells) => cells.length === 1 && /^[^=@]/.test(cells[0]))).toEqual(AWKWARD.map(() => true));
  });
});

describe('--curve', () => {
  const pointsOf = async (flags: string) =>
    (await solutionOf(SITES, flags)).curve.map((point) => [point.target ?? -point.budget, point.status, point.weight]);

  it('takes shares and numbers, below and above the target', async () => {
    expect(await pointsOf('--target 3 --curve 100%,2,80%,6')).toEqual([
      [2, 'met', 2],
      [4, 'met', 5],
      [5, 'met', 55],
      [6, expect.not.stringMatching('met'), 55],
    ]);
  });

  it('takes budgets, and has ten points with no list', async () => {
    expect(await pointsOf('--budget 2 --curve 1,5')).toEqual([
      [-1, 'met', 0],
      [-5, 'met', 5],
    ]);
    expect(await pointsOf('--budget 10 --curve')).toHaveLength(10);
  });

  it('takes its highest share for the target, in each group', async () => {
    const flags = '--objective coverage --group-by region --curve 50%,100%'.split(' ');
    expect((await run('solve', GROUPED, ...flags)).stdout).toMatch(
      /north: met: value 2 of.*curve:\n {4}met: value 1 of the target 1 with 1 element, weighing 1\n.*south.*curve/s,
    );
  });
});

it('--report writes a page, and leaves the JSON as it is', async () => {
  expect(await solutionOf(SITES, `--report ${file('report.html')}`)).toEqual(await solutionOf(SITES));
  expect(textOf(file('report.html'))).toMatch(/^<!doctype html>.*"left"/is);
});

it('a report says which records count', async () => {
  await solutionOf(GROUPED, `--target 1 --where region=north --report ${file('north.html')}`);
  expect(textOf(file('north.html'))).toMatch(/"terms":"[^"]* · only elements with region=north"/);
});

it.each([
  [`--ids ${SITES}`, 'is the input, which would be lost'],
  [`--report ${file('none/x')}/report.html`, 'cannot write'],
  [`--assign ${file('same')} -o ${file('same')}`, 'both need the same file'],
  ['--assign - --ids -', 'both need stdout'],
  ['--ids - --json', 'both need stdout'],
  ['--objective cut --budget 1 --assign -', 'no items or points to assign'],
  ['--budget 5 --curve 50%', 'points are budgets'],
  ['--curve 150%', 'up to 100%'],
  ['--curve --algorithm multi-pass', 'does not go with'],
])('refuses %s before it reads the input', async (flags, message) => {
  const { code, stderr } = await cover(SITES, flags);
  expect([code, existsSync(file('same'))]).toEqual([2, false]);
  expect(stderr).toMatch(new RegExp(`^error: .*${message}`));
});

describe('why on a file', () => {
  const ask = (id: string, path: string, flags = '') =>
    run('why', id, path, ...`--objective coverage --target 4 ${flags}`.split(/ +/));
  const mixed = file(
    'mixed.jsonl',
    jsonLines([
      { id: 'a', items: [1] },
      { id: 'bad', weight: -1, items: [2] },
    ]),
  );
  const table = file('mixed.csv', 'id,weight,items\na,1,x\nb,2,y\nbad,much,z\n');

  it.each([
    ['left', SITES, '', { state: 'chosen', rank: 1, loss: 2, items: ['a', 'b'], pinned: false }],
    ['big', SITES, '', { state: 'unchosen', gain: 0, needless: ['right', 'left'], needlessWeight: 5 }],
    ['big', SITES, '--pin left', { state: 'unchosen', needless: ['right'] }],
    ['far', SITES, '', { state: 'unchosen', weight: 50, gain: 1, items: ['z'] }],
    ['far', SITES, '--exclude far', { state: 'excluded' }],
    ['nobody', SITES, '', { state: 'absent' }],
    ['bad', mixed, '--skip-invalid', { state: 'unusable', code: 'invalid-weight' }],
    ['bad', table, '--skip-invalid', { state: 'unusable', reason: expect.stringContaining('line 4') }],
    ['x', GROUPED, '--group-by region --group south', { state: 'unchosen', group: 'south' }],
  ])('of %s in %s %s', async (id, path, flags, verdict) => {
    expect(JSON.parse((await ask(id, path, `${flags} --json`)).stdout)).toMatchObject({ id, ...verdict });
  });

  it('speaks of each group that has the id', async () => {
    const { stdout } = await ask('x', GROUPED, '--group-by region --target 1');
    expect(stdout).toMatch(/^north: x is chosen.*provides 1: a\nsouth: x is not chosen.*needless, weighing 1: z\n$/s);
  });

  it('refuses to change the problem of the service', async () => {
    expect((await run('why', 'x', '--config', 'any.yaml', '--target', '1')).stderr).toContain('--target needs a file');
  });
});

it('the library reads a file as solve does', async () => {
  const path = file('pairs.csv', 'site;rent;serves;colour\nA;1,5;x;red\nB;2;y;red\nA;1,5;y;red\nC;much;x;red\n');
  const engine = new Engine({ objective: coverage(), target: '100%' });
  const options = {
    objective: engine.problem.objective,
    id: 'site',
    weight: 'rent',
    payload: 'serves',
    skipInvalid: true,
  };
  const summary = await readFile(path, options, (element) => engine.offerElement(element));
  const solved = await solutionOf(path, '--id site --weight rent --payload serves --skip-invalid');
  expect(engine.finish()).toMatchObject({ elements: ['A'], weight: solved.weight, value: 2 });
  expect(summary).toEqual({ elements: 2, skipped: 1, notes: solved.notes });
});
