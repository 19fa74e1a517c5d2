import { expect, it } from 'vitest';
import { logDet } from '../../../src/objectives/log-det.js';
import { spaceOf } from '../../../src/objectives/radius/space.js';
import { readPlaces, readReferenceVectors } from '../../../src/records/files/side-tables.js';
import { readWantedItems } from '../../../src/records/files/side/wanted.js';
import { scratchFolder } from '../../cli/folder.js';

const file = scratchFolder();
const wanted = (text, options = {}) => readWantedItems(file('wanted', text), { demandFields: {}, ...options });

const LIST = [{ id: 'a' }, { id: 'b' }];
const NEEDS = [
  { id: 'a', need: 2 },
  { id: 'b', need: 1.5 },
];
const VALUES = NEEDS.map(({ id, need }) => ({ id, value: need }));
const BOTH = [
  { id: 'a', value: 5, need: 2, group: 'north' },
  { id: 'b', value: 1, group: 'south' },
];
const OWN = { demandFields: { id: 'code', value: 'price', need: 'times' }, groupBy: 'region' };

it.each([
  ['a\nb\n', LIST],
  ['item\na\nb\n', LIST],
  ['["a", "b"]', LIST],
  ['id,description\na,first\nb,second\n', LIST],
  ['{"id":"a"}\n{"id":"b","need":null}', LIST],
  ['a\nb\n', LIST, { demandFields: { value: 'price' } }],
  ['sku;qty\na;1\nb;1,5\na;1\nTotal;3,5\n', NEEDS],
  ['a,2\nb,1.5\n', NEEDS],
  ['{"a": 2, "b": 1.5}', NEEDS],
  ['[{"item":"a","count":2},{"item":"b","count":"1.5"}]', NEEDS],
  ['item,value\na,$2\nb,$1.50\n', VALUES],
  ['a,2\nb,1.5\n', VALUES, { numbers: 'values' }],
  ['{"a": 2, "b": 1.5}', VALUES, { demandFields: { value: 'price' } }],
  ['price,code,times,region\n5,a,2,north\n1,b,,south\n', BOTH, OWN],
  ['{"code":"a","price":5,"times":2,"region":"north"}\n{"code":"b","price":1,"region":"south"}', BOTH, OWN],
])('reads the wanted items of %j', async (text, expected, options?) => {
  expect(await wanted(text, options)).toEqual(expected);
});

it('says what it took unnamed numbers for', async () => {
  const notes = [];
  await wanted('sku,price\na,2\nb,3\n', { note: (note) => notes.push(note) });
  expect(notes).toEqual([expect.stringContaining('--numbers values')]);
});

it.each([
  ['item,value\na,1\na,2\n', /line 3: "a" has the values 1 and 2/],
  ['item,region\na,north\na,south\n', /line 3: "a" has the groups "north" and "south"/],
  ['item,region\na,north\nb,\n', /line 3: "" cannot name the group/],
  ['item,value\na,1\nb,\n', /line 3: column "value": .*an empty cell/],
  ['item,need\na,1\nb,-1\n', /line 3: the need of "b" must be/],
])('refuses %j', async (text, message) => {
  await expect(wanted(text, { groupBy: 'region' })).rejects.toThrow(message);
});

it.each([
  'times,code,x,y,price,region\n2,7,1,2,5,north\n,8,3,4,1,south\n',
  '{"code":7,"x":1,"y":2,"price":5,"times":2,"region":"north"}\n{"code":8,"x":3,"y":4,"price":1,"region":"south"}',
])("reads places under the topic's own field names from %j", async (text) => {
  expect(await readPlaces(file('places', text), spaceOf(1), OWN)).toEqual([
    { ...BOTH[0], id: '7', point: [1, 2], first: 'east' },
    { ...BOTH[1], id: '8', point: [3, 4], first: 'east' },
  ]);
});

it.each(['code,a,price,b\n7,1,5,2\n', '{"code":7,"vector":[1,2],"price":5}'])('and vectors from %j', async (text) => {
  const points = await readReferenceVectors(file('vectors', text), logDet(), { demandFields: OWN.demandFields });
  expect(points).toEqual([{ id: '7', point: [1, 2], value: 5 }]);
});
