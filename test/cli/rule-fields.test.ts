// How files give `where` and the rules their fields. rules.test.ts has the answers.
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { coverage } from '../../src/objectives/coverage.js';
import { logDet } from '../../src/objectives/log-det.js';
import { readFile } from '../../src/records/files/read-file.js';
import { scratchFolder } from './folder.js';
import { cover, run, solutionOf } from './in-process.js';

const file = scratchFolder();
const lines = (records) => records.map((record) => JSON.stringify(record)).join('\n');

async function read(path, options) {
  const elements = [];
  const { notes } = await readFile(path, { objective: coverage(), ...options }, (element) => elements.push(element));
  return { elements, notes: notes.join('\n') };
}

const SITES = [
  { id: 'a', items: ['x'], open: true, zone: 1, score: 0.5, owner: { name: 'Ash' } },
  { id: 'b', items: ['y'], open: false, zone: 2, score: null, owner: { name: 'Elm' } },
  { id: 'c', items: ['z'], open: true, zone: null, score: 2, owner: { name: 'Oak' } },
];
const columns = ['id', 'items', 'open', 'zone', 'score', 'owner'];
const FORMATS = {
  'sites.jsonl': lines(SITES),
  'pandas.csv': 'ID,Items,Open,Zone,Score,owner.name\na,x,True,1.0,0.5,Ash\nb,y,False,2.0,,Elm\nc,z,True,,2, Oak\n',
  'excel.csv':
    'id;items;open;zone;score;owner\na;x;TRUE;1;0,5;"{""name"":""Ash""}"\nb;y;FALSE;2;n/a;\nc;z;TRUE;;2;"{""name"":""Oak""}"\n',
  'sites.parquet': Buffer.from(
    parquetWriteBuffer({ columnData: columns.map((name) => ({ name, data: SITES.map((site) => site[name]) })) }),
  ),
};

it.each(Object.entries(FORMATS))('reads the same elements from %s', async (name, content) => {
  const rules = { atLeast: { zone: 1 }, atMost: { 'owner.name': 1 }, bonus: { score: 1 } };
  const { elements, notes } = await read(file(name, content), { where: { open: true }, rules });
  expect(elements.map(({ id, fields }) => [id, fields])).toEqual([
    ['a', { zone: '1', 'owner.name': 'Ash', score: '0.5' }],
    ['c', { zone: null, 'owner.name': 'Oak', score: '2' }],
  ]);
  expect(notes).toContain('2 of 3 records match open=true');
  expect(notes).toContain('1 record has no "zone", and atLeast asks nothing of those');
  expect(notes).not.toContain('not used');
});

it("keeps a rule's column out of a guessed payload, and rows keep their numbers", async () => {
  const path = file('vectors.csv', 'a,b,split,quality\n1,2,0,5\n3,4,1,6\n');
  const { elements } = await read(path, { objective: logDet(), where: { split: 1 }, rules: { bonus: { quality: 1 } } });
  expect(elements).toEqual([{ id: '2', weight: 1, payload: [3, 4], fields: { quality: '6' } }]);
});

it('names values that are easy to get wrong', async () => {
  const path = file(
    'slips.csv',
    'id,items,status,town\na,x,Open,New York\nb,x,open,new york\nc,x,,Rome\nd,x,open,NULL\ne,x,planned,Rome\nf,x,open.,Rome\ng,x,new|open,Rome',
  );
  const { notes } = await read(path, { where: { status: ['open', 'planed'] }, rules: { atMost: { town: 1 } } });
  expect(notes).toContain('status=open,planed also matches "Open"');
  expect(notes).toContain('no record has the "status" "planed"; did you mean "planned"?');
  expect(notes).toContain('does not match "planned", "open.", "new|open"');
  expect(notes).toContain('1 record has no "status"');
  expect(notes).toContain('count apart, such as "New York" and "new york"');
  expect(notes).toContain('"NULL" counts as a value of "town"');
});

describe('rows that share an id', () => {
  it('are filtered one by one if they are pairs, and must agree on what a rule reads', async () => {
    const path = file('pairs.csv', 'id,items,ok,zone\na,x,y,n\na,y,n,s\na,z,y,\n');
    const rules = { atMost: { zone: 1 } };
    expect((await read(path, { where: { ok: 'y' }, rules })).elements).toEqual([
      { id: 'a', weight: 1, payload: ['x', 'z'], fields: { zone: 'n' } },
    ]);
    await expect(read(path, { rules })).rejects.toThrow('the id "a" has the "zone" "n" and "s"');
  });

  it('leave nothing if the last one counts, and does not match', async () => {
    const path = file('log.csv', 'id,items,ok\na,x|y,y\nb,x,n\nb,x|z,y\na,x|y,n\n');
    const config = 'applicationId: a\nkafka: { brokers: [a:1] }\ninput: { topic: t, mode: table, where: { ok: y } }\n';
    const table = file('table.yaml', `${config}problem: { objective: coverage, target: 100% }`);
    expect((await solutionOf(path, '--where ok=y --repeats last')).elements).toEqual(['b']);
    expect((await solutionOf(path, `--config ${table}`)).elements).toEqual(['b']);
  });
});

it.each([
  ['sites.jsonl', '--where opne=true', 'has the field "opne", which where reads; the fields are "id"'],
  ['sites.jsonl', '--at-most name=1', 'did you mean "owner.name"?'],
  ['sites.jsonl', '--bonus scor=1', 'which bonus reads, is missing; did you mean "score"?'],
  ['sites.jsonl', '--bonus score=1', 'line 2: the field "score", which bonus reads, is missing'],
  ['pandas.csv', '--at-least zoen=1', 'did you mean "Zone"?'],
  ['pandas.csv', '--where open=yes', 'matches open=yes; "open" is "true", "false"'],
  ['pandas.csv', '--where id=c --at-most zone=1', 'that counts has a value for "zone"'],
  ['pandas.csv', '--format baskets --where a=1', 'a format that has no fields'],
  ['pandas.csv', '--demand-where a=1', '--demand-where needs a file of'],
  ['pandas.csv', '--target 90% --target-per zone', '--target-per reads a field of the demand'],
])('refuses %s with %s', async (name, flags, message) => {
  const { code, stderr } = await cover(file(name, FORMATS[name]), flags);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

it('takes shares of the rows that count', async () => {
  const path = file('weights.csv', 'id,items,weight,ok\na,x,1,y\nb,y,1,y\nc,z,98,n\n');
  expect(await solutionOf(path, '--where ok=y')).toMatchObject({ target: 2, status: 'met' });
  expect(await solutionOf(path, '--where ok=y --budget 50%')).toMatchObject({ budget: 1, value: 1 });
  const { stdout } = await run('why', 'c', path, ...'--objective coverage --target 1 --where ok=y'.split(' '));
  expect(stdout).toBe('c is filtered: its "ok" is "n", and only ok=y counts\n');
});

describe('--demand-where', () => {
  const sites = () => file('s.csv', 'id,items,x,y\na,p,0,0\nb,q,5,0\nc,r,9,0\n');

  it.each([
    ['--needs', 'list.csv', 'item,active\np,true\nq,false\n', 1],
    ['--needs', 'orders.csv', 'sku,active\np,true\nq,false\n', 1],
    ['--item-values', 'values.csv', 'sku,revenue,active\np,7,true\nq,,false\n', 7],
    ['--item-values', 'values.jsonl', '{"item":"p","revenue":7,"active":true}\n{"item":"q","active":false}', 7],
    ['--objective radius --within 1 --references', 'points.csv', 'x,y,active\n,,false\n0,0,true\n', 1],
    ['--objective radius --within 1 --references', 'points.jsonl', '{"active":false}\n{"x":0,"y":0,"active":true}', 1],
  ])('filters %s %s', async (flag, name, content, value) => {
    const solution = await solutionOf(sites(), `${flag} ${file(name, content)} --demand-where active=true`);
    expect(solution).toMatchObject({ elements: ['a'], value, status: 'met' });
  });

  it('finds its field in the values, for the needs', async () => {
    const values = file('v.csv', 'item,value,active\np,7,true\nq,1,false\n');
    const flags = `--needs ${file('n.txt', 'p\nq\n')} --item-values ${values} --demand-where active=true`;
    expect(await solutionOf(sites(), flags)).toMatchObject({ elements: ['a'], value: 7 });
  });

  it('filters vectors, which keep their numbers', async () => {
    const rows = file('rows.jsonl', lines([{ id: 'a', vector: [1, 0] }]));
    const points = file('refs.csv', 'v1,v2,split\n0,1,0\n1,0,1\n');
    const flags = `--objective facility-location --budget 1 --references ${points} --demand-where split=1 --assign -`;
    expect((await cover(rows, flags)).stdout).toBe('item,element,similarity\n2,a,1\n');
  });
});
