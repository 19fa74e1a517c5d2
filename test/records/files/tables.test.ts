import { describe, expect, it } from 'vitest';
import { cut } from '../../../src/objectives/cut.js';
import { features } from '../../../src/objectives/features.js';
import { elementsOf, read } from './helpers.js';

const SITES = [
  ['00501', 1234.5, ['a', 'b c']],
  ['__proto__', 2, ['d']],
];

it.each(
  Object.entries({
    'lists with |': 'id,weight,items\n00501,1234.5,a|b c|a\n__proto__,2,d',
    'lists with ;': 'id,weight,items\n00501,1234.5,a; b c\n__proto__,2,d',
    'lists with commas': 'id,weight,items\n00501,1234.5,"a,b c"\n__proto__,2,d',
    'JSON lists': 'id,weight,items\n00501,1234.5,"[""a"",""b c""]"\n__proto__,2,"[""d""]"',
    "Python's lists": `,id,weight,items\n0,00501,1234.5,"['a', 'b c']"\n1,__proto__,2,['d']`,
    tabs: 'id\tweight\titems\n00501\t1234.5\ta|b c\n__proto__\t2\td',
    'semicolons and decimal commas': 'id;weight;items\n00501;1.234,5;"a;b c"\n__proto__;2;d',
    'thousands commas': 'id,weight,items\n00501,"1,234.5",a|b c\n__proto__,2,d',
    'loose headers and spaces': ' Items , ID ,WEIGHT\n "a|b c" , 00501, 1234.5\nd,__proto__,2e0',
    'a title and empty rows': 'Sites,,\nExported: 1,2\n,,\nid,weight,items\n00501,1234.5,a|b c\n,,\n__proto__,2,d\n,,',
    "Excel's separator line": 'sep=;\nid;weight;items;\n00501;1234,5;a|b c;\n__proto__;2;d;',
    'two files joined': 'id,weight,items\n00501,1234.5,a|b c\nid,weight,items\n__proto__,2,d',
    'a row of totals': 'id,weight,items\n00501,1234.5,a|b c\n__proto__,2,d\nTotal,1236.5,',
  }),
)('reads %s', async (_, text) => expect(await elementsOf(text)).toEqual(SITES));

it('keeps an element that is only named Total', async () => {
  expect(await elementsOf('id,weight,items\na,1,x\nTotal,5,y')).toHaveLength(2);
});

it('maps columns by name or by number', async () => {
  const fields = { id: 'zip code', weight: '2', payload: 'serves', group: 'region' };
  const found = await read('Zip_Code,rent,serves,region\n7,3,a,north', { fields });
  expect(found).toMatchObject({ elements: [['7', 3, ['a']]], groups: ['north'] });
  expect(await elementsOf('x,a|b', { headerLine: 0, fields: { id: '1', payload: '2' } })).toEqual([
    ['x', 1, ['a', 'b']],
  ]);
});

it('reads items from several columns, as marks or as names', async () => {
  const options = { fields: { payload: 'p..r' } };
  expect(await elementsOf('id,p,q,r\na,1,0,1', options)).toEqual([['a', 1, ['p', 'r']]]);
  expect(await elementsOf('id,p,q,r\na,tea,,jam', options)).toEqual([['a', 1, ['tea', 'jam']]]);
});

it('reads edges as names or as a JSON object', async () => {
  const elements = await elementsOf('id,edges\na,b|c\nb,"{""a"":1.5}"', { objective: cut() });
  expect(elements.map(([, , edges]) => edges)).toEqual([['b', 'c'], { a: 1.5 }]);
});

describe('vectors', () => {
  const vectorsOf = async (text, payload?) =>
    (await elementsOf(text, { objective: features(), fields: { payload } })).map(([, , vector]) => vector);

  it.each([
    ['id,features\na,1|2.5', undefined],
    ['id,features\na,"[1, 2.5]"', undefined],
    ['id,features\na,[1. 2.5]', undefined],
    ['id;features\na;1|2,5', undefined],
    ['Block 2,Block 1,Class\n2.5,1,7', undefined],
    ['id,weight,x,y\na,9,1,2.5', undefined],
    ['1,2.5', undefined],
    ['1;2,5\n', undefined],
    ['id,lat,alt,lon\na,1,9,2.5', 'lat,lon'],
    ['id,k,p_a,p_b\na,9,1,2.5', 'p_*'],
    ['id,k,x,y\na,9,1,2.5', 'x..4'],
  ])('reads %j with --payload %s', async (text, payload) => expect(await vectorsOf(text, payload)).toEqual([[1, 2.5]]));

  it('does not take one column of numbers for a vector', () =>
    expect(vectorsOf('id,name,cost\na,x,3')).rejects.toThrow(/no column "features".*\n.*--payload/));

  it('refuses a gap', () => expect(vectorsOf('id,features\na,1||2')).rejects.toThrow(/line 2: column "features"/));
});

describe('a number such as 1.234', () => {
  const weightOf = async (text, options?) => (await elementsOf(text, options))[0][1];

  it("goes by the file's other numbers, later ones too", async () => {
    expect(await weightOf('id;weight;items\na;1.234;x\nb;0,5;y')).toBe(1234);
    expect(await weightOf('id;weight;items\na;1.234;x\nb;0.5;y')).toBe(1.234);
    expect(await weightOf('id,weight,items\na,1.234,x')).toBe(1.234);
  });

  it('otherwise needs --decimal, and is never skipped', async () => {
    const text = 'id;weight;items\na;1,234;x\nb;2;y';
    await expect(read(text, { skipInvalid: true })).rejects.toThrow(/line 2: column "weight": .*--decimal/);
    expect(await weightOf(text, { decimal: 'comma' })).toBe(1.234);
    expect(await weightOf(text, { decimal: 'point' })).toBe(1234);
  });
});

it.each([
  ['id,weight,items\n"a\r\nb",1,x\n\nc,n/a,y', /line 5: column "weight": expected a number, not "n\/a"/],
  ['id,weight,items\na,,x', /line 2: column "weight": expected a number, not an empty cell/],
  ['id,Weight,items\na,-1,x', /line 2: field "Weight": .*≥ 0/],
  ['id,weight,items\n,1,x', /line 2: field "id"/],
  ['id,weight,items\na,1,5,x', /line 2: the row has 4 cells and the header 3/],
  ['id,weight,items\na,1', /line 2: column "items": the row ends after 2 of 3 cells/],
  ['id,weight,items\na,1,x\nb,1,"y\nc,1,z', /line 3: a quote in this row is never closed/],
  ['id,items\na,"[""x"", y"', /line 2: column "items": expected a JSON list/],
  ['id,items\na,x|y;z', /line 2: .*--list-separator/],
  ['id,weight,itms\na,1,x', /no column "items"; its columns are "id", "weight", "itms"\n {2}did you mean "itms"/],
  ['name,items\na,x', /no column "id".*\n.*--number-rows/],
  ['id,items,items\na,x,y', /columns 2 and 3 are both named "items"/],
  ['id,weight,items\n', /is empty/],
  ['1 2 3\n4 5\n', /--format baskets/],
])('refuses %j', (text, message) => expect(read(text)).rejects.toThrow(message));

it('says when it assumes a weight of 1 beside a column that might be one', async () => {
  expect((await read('id,cost,items\na,5,x')).notes).toEqual([expect.stringContaining('--weight')]);
  expect((await read('id,items\na,x')).notes).toEqual([]);
});

it('writes chosen rows whole under their header', async () => {
  const { render } = await read('\ufeffTitle\r\n\r\nid;items;note\r\na;x;"two\r\nlines; ""q"""\r\nb;y;\r\n');
  expect(render(0)).toBe('\ufeffid;items;note\r\na;x;"two\r\nlines; ""q"""\r\n');
});

it('refuses a sparse ARFF row with an index out of range', () =>
  expect(read('@relation r\n@attribute a {0,1}\n@attribute b {0,1}\n@data\n{2 1}')).rejects.toThrow(
    /line 5: .*below 2/,
  ));
