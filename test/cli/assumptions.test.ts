// Where a file could mean another question than the one that is answered, the run says so or stops.
import { describe, expect, it } from 'vitest';
import { RecordShape } from '../../src/cli/produce/messages.js';
import { elementParts } from '../../src/cli/produce/parts.js';
import { coverage } from '../../src/objectives/coverage.js';
import { FieldMapping } from '../../src/records/fields/mapping.js';
import { JsonFastPath } from '../../src/records/messages/json/fast-path.js';
import { elementsOf, read } from '../records/files/helpers.js';
import { scratchFolder } from './folder.js';
import { cover, solutionOf } from './in-process.js';

const file = scratchFolder();
const notesOf = async (text: string, flags = '') => (await solutionOf(file('input', text), flags)).notes.join('\n');

it.each([
  ['id,weight,items,colour,size\na,1,x,red,3\n', '', /^the columns "colour", "size" are not used$/],
  ['{"id":"a","items":["x"],"cost":{"eur":3}}\n', '', /^the field "cost" is not used$/],
  ['id,weight,items\na,1,x\n', '', /^$/],
  [',id,weight,items,\n0,a,1,x,\n', '', /^$/],
  ['{"id":"a","has":{"items":["x"]},"Weight":2}\n', '--items has.items', /^$/],
  ['{"id":"a","has":{"item":"x"}}\n', '--items has.item', /^$/],
  [
    '{"id":"a","room":1,"interval":[1,2]}\n{"id":"b","room":2,"interval":[1,2]}\n',
    '--objective intervals',
    /"room" is not used, .*--group-by "room"/,
  ],
  ['id,start,end\na,22:00,30:00\nb,06:00,22:00\n', '--objective intervals --interval start,end', /^$/],
  ['id,items\na,x + y\nb,z + w\n', '', /--list-separator '\+'/],
  ['id,items\na,x-y-z\nb,z-w\n', '', /--list-separator '-'/],
  ['id,items\na,2026-01-02\nb,2026-02-01\n', '', /^$/],
  ['id,items\na,src/x.py\na,src/y.py\n', '', /^rows that share an id[^\n]*$/],
  ['id,p,q\na,+,x\nb,x,+\n', '--items p,q', /every cell, .* is read as yes; --missing/],
  ['id,p,q\na,○,×\nb,×,○\n', '--items p,q', /^$/],
  ['id,item1,item2\na,x,y\nb,z,\n', '--items item1,item2', /^$/],
  ['id,weight,edges\na,5,b\nb,2,a\n', '--objective cut --budget 2', /^$/],
])('%j %s has the notes %s', async (text, flags, notes) => expect(await notesOf(text, flags)).toMatch(notes));

it.each([
  ['sets.gmt', 'a\tna\tx\ty\nb\tna\tx\n', '', 'GMT'],
  ['input', 'a\thttp://a\tx\ty\nb\thttp://b\tx\n', '--format baskets', 'GMT'],
  ['input', '<?xml version="1.0"?>\n<mutations>\n<mutation/>\n</mutations>\n', '', 'XML'],
  ['input', '<mutations><mutation detected="true"></mutation></mutations>', '', 'XML'],
  ['input', 'ID\tS1\tS2\nrs1\t0/1:10\t0/0:11\n', '--transpose --id ID --items S1..S2', 'more than a genotype'],
])('%s with %j is refused, and the recipe named', async (name, text, flags, what) => {
  const { code, stderr } = await cover(file(name, text), flags);
  expect([code, stderr]).toEqual([2, expect.stringMatching(new RegExp(`${what}.*"Any other format"`))]);
});

it('takes no unknown symbols for names', async () => {
  const path = file('input', 'id,p,q\na,🟢,🔴\nb,🔴,🟢\n');
  expect((await cover(path, '--items p,q')).stderr).toMatch(/error: .*--cells marks/);
  expect(await solutionOf(path, '--items p,q --cells marks --missing 🔴')).toMatchObject({ value: 2, weight: 2 });
});

it('still reads a VCF file of bare genotypes as a matrix', async () => {
  const header = '##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tFORMAT\tS1\tS2\n';
  const text = `${header}1\t5\trs1\tA\tG\tGT\t0/1\t0/0\n1\t9\trs2\tA\tG\tGT\t1/1\t0/1\n`;
  expect(await solutionOf(file('input', text), '--transpose --id ID --items S1..S2')).toMatchObject({
    value: 2,
    weight: 1,
  });
});

describe('an item named by several fields', () => {
  const fields = { payload: 'a+b' };
  const mapping = new FieldMapping(coverage(), { fields: { items: 'a+b' } });

  it('is the same from a table and from JSON, and distinct pairs never merge', async () => {
    const pairs = [
      ['x+y', 'z'],
      ['x', 'y+z'],
      ['"x', 'y"+z'],
      ['"x+y"', 'z'],
      ['x', '1'],
    ];
    const quote = (cell: string) => `"${cell.replaceAll('"', '""')}"`;
    const table = await elementsOf(`id,a,b\n${pairs.map((pair, id) => [id, ...pair.map(quote)].join()).join('\n')}`, {
      fields,
    });
    const json = await elementsOf(pairs.map(([a, b], id) => JSON.stringify({ id, a, b })).join('\n'), { fields });
    expect(json).toEqual(table);
    expect(new Set(table.flatMap(([, , items]) => items)).size).toBe(pairs.length);
  });

  it.each([
    ['{"id":"t","a":"x","b":1}\n{"id":"u","a":"x","b":2}\n{"id":"t","a":"x","b":2}\n', ''],
    ['{"id":"t","a":"x","b":[1,2]}\n{"id":"u","a":"x","b":[]}\n', ''],
    ['id,a,b,n\nt,x,1,1\nu,x,3,0\nt,x,2,4\n', '--quantity n'],
  ])('is gathered by id: %j', async (text, flags) => {
    expect(await solutionOf(file('input', text), `--items a+b ${flags}`)).toMatchObject({ value: 2, weight: 1 });
  });

  it('gives way to a column of that very name', async () => {
    expect((await read('id,a,b,a+b\nt,x,1,p|q', { fields })).elements).toEqual([['t', 1, ['p', 'q']]]);
  });

  it('is refused if two fields hold lists', () => {
    expect(() => mapping.read({ id: 't', a: ['x'], b: [1] })).toThrow(/only one may be a list/);
  });

  it('is produced so that it reads back', () => {
    const record = mapping.read({ id: 't', a: 'x', b: [1, 2] });
    expect(record.element.payload).toEqual(['x+1', 'x+2']);
    expect(mapping.read(new RecordShape(elementParts(mapping), false).record(record))).toEqual(record);
  });

  it('is never turned down unparsed', () => {
    const fastPath = new JsonFastPath(mapping, () => ({ mayStore: () => false, turnsDownItems: () => true }));
    const turnsDown = (text: string) => fastPath.turnsDown(Buffer.from(text), 0, text.length);
    expect([turnsDown('{"id":"t","a":["x"],"b":1}'), turnsDown('{"id":"t","a+b":["x+1"]}')]).toEqual([false, true]);
  });
});
