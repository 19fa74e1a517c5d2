import { describe, expect, it } from 'vitest';
import { cut } from '../../../src/objectives/cut.js';
import { elementsOf, read } from './helpers.js';

const payloadsOf = async (text, options) => (await elementsOf(text, options)).map(([, , payload]) => payload);

describe('baskets', () => {
  const options = { format: 'baskets' };

  it.each([
    ['1 2  2\t3 \n4', [['1', '2', '3'], ['4']]],
    ['whole milk,tea,,\njam', [['whole milk', 'tea'], ['jam']]],
    ['# a comment\n#tea #jam', [['#tea', '#jam']]],
    ['Sales in May\n\n1 2\n3', [['1', '2'], ['3']]],
    ['tea\n1 2', [['tea'], ['1', '2']]],
  ])('reads %j', async (text, expected) => expect(await payloadsOf(text, options)).toEqual(expected));

  it('asks which of two marks separates', () => expect(read('a,b;c', options)).rejects.toThrow('--delimiter'));

  it('has no field to take a weight from', () =>
    expect(read('a', { ...options, fields: { weight: 'w' } })).rejects.toThrow('no named fields'));
});

describe('edge lists', () => {
  const snap = { format: 'snap', objective: cut() };
  const gset = { format: 'gset', objective: cut() };

  it.each(['1 2\n2 3', '1\t2\n2\t1\n2\t3\n3\t2', 'Source,Target\n1,2\n2,3', '% c\n1;2\n2; 3'])(
    'reads %j as an undirected path',
    async (text) => expect(await payloadsOf(text, snap)).toEqual([['2'], ['1', '3'], ['2']]),
  );

  it('does not take a first edge for a title', async () => {
    expect(await payloadsOf('hub 1\n1 2', snap)).toEqual([['1'], ['hub', '2'], ['1']]);
  });

  it('keeps directions on request', async () => {
    expect(await payloadsOf('a b 2\nb a 3', { ...snap, directed: true })).toEqual([{ b: 2 }, { a: 3 }]);
    await expect(read('a b 2\nb a 3', snap)).rejects.toThrow(/line 2: .*--directed/);
  });

  it('reads weights with a decimal comma, and a vertex named __proto__', async () => {
    const [first] = await payloadsOf('a;__proto__;1,5', snap);
    expect(Object.entries(first)).toEqual([['__proto__', 1.5]]);
  });

  it('gives closed neighbourhoods for coverage', async () => {
    expect(await payloadsOf('1 1\n1 2', { format: 'snap' })).toEqual([
      ['1', '2'],
      ['2', '1'],
    ]);
  });

  it.each([
    ['2 1\n1 2 -1', gset, /line 2: .*negative weight -1; .*not submodular/],
    ['2 1\n1 3 1', gset, /line 2: expected a vertex from 1 to 2/],
    ['3 2\n1 2 1', gset, /announces 2 edges and holds 1/],
    ['999999999999 1', gset, /more than 5000000 vertices/],
    ['2 1\n1 2 1', snap, /line 2: .*--format gset/],
    ['1 2\n3', snap, /line 2: expected two vertices/],
  ])('refuses %j', (text, options, message) => expect(read(text, options)).rejects.toThrow(message));

  it("writes the chosen vertices' edges, each once", async () => {
    expect((await read('4 3\n1 2 1\n2 3 5\n3 4 1', gset)).render(0, 1)).toBe('4 2\n1 2 1\n2 3 5\n');
  });
});

describe('OR-Library', () => {
  const SCP = '2 3\n5 7\n9 2 1\n2 2 2 3';
  const RAIL = '2 3 5 1 1 7 2\n1 2 9 1 2';

  it('reads both layouts alike, wherever lines break', async () => {
    const expected = [
      ['1', 5, ['1']],
      ['2', 7, ['1', '2']],
      ['3', 9, ['2']],
    ];
    expect(await elementsOf(SCP, { format: 'orlib-scp' })).toEqual(expected);
    expect(await elementsOf(RAIL, { format: 'orlib-rail' })).toEqual(expected);
  });

  it.each([
    [SCP, 'orlib-rail', /line 2: .*--format orlib-scp/],
    [SCP.slice(0, -2), 'orlib-scp', /ends before one of the columns of row 2/],
    [`${RAIL} 4`, 'orlib-rail', /line 2: expected the end of the file/],
    ['1 1\nfree 1 1', 'orlib-rail', /line 2: the cost of column 1: expected a number/],
    ['999999999999 999999999999 1', 'orlib-scp', /ends before the cost of column 2/],
  ])('refuses %j as %s', (text, format, message) => expect(read(text, { format })).rejects.toThrow(message));

  it.each([
    [SCP, 'orlib-scp'],
    [RAIL, 'orlib-rail'],
  ])('writes chosen columns as a file that it reads', async (text, format) => {
    const written = (await read(text, { format })).render(1, 2);
    expect(await elementsOf(written, { format })).toEqual([
      ['1', 7, ['1', '2']],
      ['2', 9, ['2']],
    ]);
  });
});
