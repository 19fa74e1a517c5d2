// What the commands show of the rules. The recipes of docs/rules.md have the plain cases.
import { describe, expect, it } from 'vitest';
import { scratchFolder } from './folder.js';
import { cover, run, solutionOf } from './in-process.js';

const file = scratchFolder();
const SITES = `id,weight,items,zone,owner,score
all,1,a|b|c,north,Ash,0
spare,5,a,south,Ash,2
dear,7,a,south,Elm,0
twin,2,a|b|c,north,Oak,0
`;
const sites = () => file('sites.csv', SITES);

async function why(id, flags) {
  const goal = '--objective coverage --target 3 --effort 0.01 --json';
  return JSON.parse((await run('why', id, sites(), ...`${goal} ${flags}`.split(' '))).stdout);
}

it('exits with 3, and shows the part that is short', async () => {
  const { code, stdout } = await cover(sites(), '--at-least owner=2 --explain');
  expect(code).toBe(3);
  expect(stdout).toContain('at least 2 for each owner, met for 1 of 3: Elm (1, short), Oak (1, short), Ash (2)');
  expect(stdout).toContain('owner Elm has 1, and needs 2: short');
});

it('says how far the input goes if it is the target that cannot be met', async () => {
  const { notes } = await solutionOf(sites(), '--target 9 --at-most owner=1');
  expect(notes).toContainEqual(expect.stringContaining('The most that was reached is 3'));
});

it('says that a pin does not get past the filter', async () => {
  const { elements, notes } = await solutionOf(sites(), '--where zone=north --pin spare');
  expect([elements, notes]).toEqual([
    ['all'],
    expect.arrayContaining([expect.stringContaining('even if it is pinned')]),
  ]);
});

it('holds each point of a curve to the rules', async () => {
  const { curve } = await solutionOf(sites(), '--budget 8 --curve 2,7 --at-least zone=1 --at-most owner=1');
  expect(curve).toMatchObject([{ status: 'short' }, { status: 'met', elements: ['spare', 'twin'] }]);
});

describe('why', () => {
  it('names the rule that an element is chosen for, or kept out by', async () => {
    const flags = '--at-least zone=1 --at-most owner=1 --exclude dear';
    expect(await why('spare', flags)).toMatchObject({ loss: 0, rules: [expect.stringContaining('"south" needs')] });
    expect(await why('all', flags)).toMatchObject({ rules: [expect.stringContaining('"Ash" is at its limit')] });
  });

  it('calls an element needless only if its part could do without it', async () => {
    expect(await why('dear', '--at-least zone=1')).toMatchObject({ needless: ['spare'] });
    expect(await why('twin', '--at-least zone=1')).toMatchObject({ needless: ['all'] });
  });

  it('knows a given id', async () => {
    const flags = `--given ${file('had.csv', 'id,items\ndear,a\n')}`;
    expect(await why('dear', flags)).toMatchObject({ state: 'excluded', given: true });
  });
});

describe('--given', () => {
  it.each([
    ['had.jsonl', '{"serves":["a","b"]}', '"given 1"'],
    ['had.json', '[\n{"serves":["a","b"]}\n]', '"given 1"'],
    ['had.csv', 'site,rent,serves\nold,n/a,a|b\n', 'old'],
    ['bare.csv', 'serves\na|b\n', '"given 1"'],
  ])('reads %s, whose records serve at no cost', async (name, content, id) => {
    const path = file('named.csv', 'site,rent,serves\nbig,9,a|b|c\nsmall,1,c\n');
    const flags = `--id site --weight rent --items serves --given ${file(name, content)} --assign -`;
    expect((await cover(path, flags)).stdout.split('\n').sort()).toEqual(
      ['', `a,${id}`, `b,${id}`, 'c,small', 'item,element'].sort(),
    );
  });

  it('counts in its own group', async () => {
    const given = file('zones.csv', 'id,items,zone\nold,a,south\n');
    const { stdout } = await cover(sites(), `--group-by zone --given ${given} --json`);
    const solutions = stdout.trim().split('\n');
    expect(solutions.map((line) => JSON.parse(line).elements)).toEqual([['all'], []]);
  });

  it('may have no records yet', async () => {
    const { elements, notes } = await solutionOf(sites(), `--given ${file('none.csv', 'id,items\n')}`);
    expect([elements, notes]).toEqual([['all'], expect.arrayContaining([expect.stringContaining('nothing is given')])]);
  });

  it('is not taken for a list of ids', async () => {
    const { code, stderr } = await cover(sites(), `--given ${file('ids.txt', 'all\ntwin\n')}`);
    expect([code, stderr]).toEqual([2, expect.stringContaining('--pin-file takes a list of ids')]);
  });
});
