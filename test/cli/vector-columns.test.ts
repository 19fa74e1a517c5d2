import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { logDet } from '../../src/objectives/log-det.js';
import { facilityLocation } from '../../src/objectives/facility-location.js';
import { readRecords } from '../../src/records/files/index.js';
import { openSource } from '../../src/records/files/source.js';
import { scratchFolder } from './folder.js';

const file = scratchFolder();
const fixture = (name: string): string => join(import.meta.dirname, '../fixtures/binary', `${name}.parquet`);

async function read(path: string, { id = undefined as string | undefined, objective = logDet() } = {}) {
  const rows: string[] = [];
  const notes: string[] = [];
  await readRecords(
    await openSource(path),
    { objective, fields: { id } },
    { element: ({ element }) => void rows.push(`${element.id}: ${element.payload}`), note: (text) => notes.push(text) },
  );
  return { rows, notes: notes.join('\n') };
}

const ROWS = ['a: 1,2', 'b: 3,4'];

describe('a vector that nothing names', () => {
  it.each([
    ['list.csv', 'id,label,embedding\na,7,"[1, 2]"\nb,8,[3. 4.]\n'],
    ['weighed.csv', 'id,weight,label,embedding\na,1,7,1|2\nb,1,8,3|4\n'],
    ['tokens.csv', 'id,tokens,e\na,[5],"[1,2]"\nb,"[5,6,7]","[3,4]"\n'],
    ['padded.csv', 'id,tokens,emb\na,"[5,0]","[1,2]"\nb,"[5,6]","[3,4]"\n'],
    ['list.jsonl', '{"id":"a","n":7,"m":1,"embedding":[1,2]}\n{"id":"b","n":8,"m":1,"embedding":[3,4]}\n'],
    ['columns.json', '{"id":{"0":"a","1":"b"},"embedding":{"0":[1,2],"1":[3,4]}}'],
    ['index.json', '{"a":{"label":7,"embedding":[1,2]},"b":{"label":8,"embedding":[3,4]}}'],
    ['numbers.csv', 'id,length,text,width\na,1,x,2\nb,3,2020,4\n'],
    ['numbers.jsonl', '{"id":"a","length":1,"width":2}\n{"id":"b","length":3,"width":4}\n'],
    ['xy.csv', 'id,x,y,user_id\na,1,2,7\nb,3,4,8\n'],
  ])('is found in %s', async (name, text) => {
    expect((await read(file(name, text))).rows).toEqual(ROWS);
  });

  it('leaves a label out and says so, but keeps it beside an id and a weight, as released', async () => {
    expect(await read(file('label.csv', 'id,p,q,label\na,1,2,7\nb,3,4,8\n'))).toEqual({
      rows: ROWS,
      notes: expect.stringContaining('column "label" is taken for a label'),
    });
    expect(await read(file('kept.csv', 'id,weight,p,label\na,1,1,2\nb,1,3,4\n'))).toEqual({
      rows: ROWS,
      notes: expect.stringContaining('column "label" may be a label, but counts as one of the numbers'),
    });
  });

  it('says so if one of its columns may hold weights', async () => {
    expect(await read(file('cost.csv', 'id,size,cost\na,1,2\nb,3,4\n'))).toEqual({
      rows: ROWS,
      notes: expect.stringContaining('column "cost" counts as one of the numbers; if it holds weights, name it'),
    });
  });

  it('is a longer list rather than numbered columns, unless those were read before', async () => {
    const path = file('both.csv', 'id,top1,top2,embedding\na,1,2,5|6|7\nb,3,4,7|8|9\n');
    expect((await read(path)).rows).toEqual(ROWS);
    expect((await read(path, { objective: facilityLocation({ references: [] }) })).rows[0]).toBe('a: 5,6,7');
  });

  it('is not guessed among two lists', async () => {
    await expect(read(file('two.csv', 'id,title,body,p,q\na,1|2,3|4,5,6\n'))).rejects.toThrow(
      'both "title" and "body" hold lists of numbers; name one with --vector',
    );
  });

  it('numbers records that have no id, and says so', async () => {
    expect(await read(file('bare.jsonl', '{"embedding":[1,2]}\n{"embedding":[3,4]}\n'))).toEqual({
      rows: ['1: 1,2', '2: 3,4'],
      notes: expect.stringContaining('they are numbered from 1'),
    });
  });
});

describe("pandas' index", () => {
  const rowsOf = (...ids: number[]) => ['1,0', '0.9,0.1', '0,1'].map((vector, at) => `${ids[at]}: ${vector}`);

  it('is the id beside a list, if it is stored', async () => {
    expect((await read(fixture('index-stored'))).rows).toEqual(rowsOf(7, 3, 5));
  });

  it.each([
    ['index-range', [10, 12, 14]],
    ['index-wide', [7, 3, 5]],
  ])('is the id of %s when asked for, which a note offers', async (name, ids) => {
    expect(await read(fixture(name))).toEqual({
      rows: rowsOf(1, 2, 3),
      notes: expect.stringContaining("rows are numbered from 1; --id names one, and --id index takes pandas' index"),
    });
    expect((await read(fixture(name), { id: 'index' })).rows).toEqual(rowsOf(...ids));
  });
});
