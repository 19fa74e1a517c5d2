import { expect, test } from 'vitest';
import { radius } from '../../../src/objectives/radius.js';
import { elementsOf, read } from './helpers.js';

const options = { name: 'in.csv', minSimilarity: 0.8 };

test('a cell of at least the limit covers its column, and a missing one does not', async () => {
  const { elements, notes } = await read('id,a,b,c\na,1,0.8,-0.9\nb,0.8,1.0,NA\nc,0,0.79,1\n', options);
  expect(elements.map(([, , items]) => items)).toEqual([['a', 'b'], ['a', 'b'], ['c']]);
  expect(notes.join()).toContain('read as not similar');
});

test('pairs and JSON objects hold similarities too', async () => {
  const pairs = await elementsOf('id,item,rank,score\na,x,1,0.9\nb,y,2,0.1\n', {
    ...options,
    fields: { payload: 'item' },
  });
  const objects = await elementsOf('{"id":"a","items":{"x":0.9,"y":0.1}}\n', { ...options, name: 'in.jsonl' });
  expect([...pairs, ...objects].map(([, , items]) => items)).toEqual([['x'], [], ['x']]);
});

test('says when such a matrix is read as vectors', async () => {
  const asVectors = { name: 'in.csv', objective: radius({ minSimilarity: 0.8 }) };
  expect((await read('id,a,b\na,1,0.8\nb,0.8,1\n', asVectors)).notes.join()).toContain('reads a matrix');
  for (const vectors of ['id,a,b\na,1,0.8\nc,0.8,1\n', 'id,0,1\n0,1,0.8\n1,0.8,1\n'])
    expect((await read(vectors, asVectors)).notes.join()).not.toContain('reads a matrix');
});

test('refuses a limit on both sides', async () => {
  await expect(read('id,a,b\na,1,0\n', { ...options, within: 3 })).rejects.toThrow('either within or minSimilarity');
});
