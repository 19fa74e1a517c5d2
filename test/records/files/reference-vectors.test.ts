import { expect, it } from 'vitest';
import { logDet } from '../../../src/objectives/log-det.js';
import { readReferenceVectors } from '../../../src/records/files/side-tables.js';
import { scratchFolder } from '../../cli/folder.js';

const file = scratchFolder();
const read = (text, options = {}) => readReferenceVectors(file('points', text), logDet({}), options);

it.each([
  ['a,value,weight,label,b\n1,5,9,7,2\n3,0.5,9,8,4'],
  ['id;Label;Value;vector\np;7;5;[1, 2]\nq;8;0,5;[3, 4]'],
  ['label,a,value,b\n7,1,5,2\n8,3,0.5,4', 'a..b'],
  [
    '@relation r\n@attribute a real\n@attribute b real\n@attribute value real\n@attribute label {7,8}\n@data\n1,2,5,7\n3,4,0.5,8',
  ],
  ['{"vector":[1,2],"value":5,"weight":9,"label":7}\n{"vector":[3,4],"value":"0.5","label":"8"}', 'embedding'],
])('the value and the group are none of the numbers in %j', async (text, payload?) => {
  expect(await read(text, { groupBy: 'label', payload })).toMatchObject([
    { point: [1, 2], value: 5, group: '7' },
    { point: [3, 4], value: 0.5, group: '8' },
  ]);
});

it.each([['a,weight,b\n1,9,2'], ['1,2'], ['[[1,2]]'], ['{"value":[1,2]}', 'value']])(
  'a point in %j is worth 1, and all groups share it',
  async (text, payload?) => {
    const notes = [];
    const points = await read(text, { groupBy: 'label', payload, note: (note) => notes.push(note) });
    expect(points).toEqual([{ id: '1', point: [1, 2], value: 1 }]);
    expect(notes).toEqual([expect.stringContaining('all groups share')]);
  },
);

it.each([
  ['{"vector":[1]}\n{"vector":[1],"value":-1}', /line 2: a point's value must be/],
  ['{"vector":[1]}\n{"vector":[1],"label":"a"}', /line 2: only some points have the field "label"/],
  ['a,b,value\n1,2,3\n1,2,much', /line 3: column "value"/],
  ['{"vector":[1]}\n{"vector":[1,2]}', /line 2: this point has 2 numbers/],
  ['<?xml version="1.0"?>\n<points/>', /is XML or HTML, which has no reader/],
])('%j is refused', async (text, message) => {
  await expect(read(text, { groupBy: 'label' })).rejects.toThrow(message);
});

it('says that a row of totals is no point', async () => {
  const notes = [];
  const points = await read('id,a,b,value\np,1,2,5\nq,3,4,6\nTotal,,,11', { note: (note) => notes.push(note) });
  expect(points).toHaveLength(2);
  expect(notes).toEqual([expect.stringContaining('row of totals')]);
});

it.each([
  ['a,ID,b\n1,7,2\n3,8,4', ['7', '8']],
  ['word,a,b\ntotal,1,2\nsea,3,4', ['total', 'sea']],
  ['{"name":"p","vector":[1]}\n{"id":7,"vector":[2]}\n{"vector":[3]}', ['p', '7', '3']],
  ['id,a,b\np,1,2\np,3,4', ['p', 'p (point 2)']],
  ['a,b,label\n1,2,x\n3,4,y', ['1', '2']],
])('the points in %j have the ids %j', async (text, ids) => {
  expect((await read(text, { groupBy: 'label' })).map(({ id }) => id)).toEqual(ids);
});
