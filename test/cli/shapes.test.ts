import { describe, expect, it } from 'vitest';
import { scratchFolder } from './folder.js';
import { cover, solutionOf } from './in-process.js';

const file = scratchFolder();
/** A slash stands for the end of a line. */
const lines = (text: string): string => `${text.replaceAll(' / ', '\n')}\n`;
const json = JSON.stringify;

// In each of these, l and r cover four items for a weight of 5, and big for 9.
const IDS = ['big', 'l', 'r'];
const WEIGHTS = [9, 2, 3];
const LISTS = ['abcd', 'ab', 'cd'].map((letters) => [...letters]);
const RECORDS = IDS.map((id, at) => ({ id, weight: WEIGHTS[at], items: LISTS[at] }));
const byId = (values: unknown[]) => Object.fromEntries(IDS.map((id, at) => [id, values[at]]));
const inCells = (...cells: string[]): string =>
  `id,weight,items\n${cells.map((cell, at) => `${IDS[at]},${WEIGHTS[at]},"${cell.replaceAll('"', '""')}"\n`).join('')}`;
const marked = (yes: unknown, no: unknown) =>
  RECORDS.map(({ items, ...parts }) => ({
    ...parts,
    ...Object.fromEntries(LISTS[0].map((item) => [item, items.includes(item) ? yes : no])),
  }));
const R_TABLE = '"weight" "a" "b" "c" "d" / "big" 9 TRUE TRUE TRUE TRUE / "l" 2 TRUE TRUE NA FALSE / "r" 3 F F T T';

describe('one problem in many shapes', () => {
  it.each([
    ['unsorted pairs', lines('id,weight,items / l,2,a / big,9,a / r,3,c / big,9,d / l,2,b / r,3,d')],
    ['pairs in JSON', json(RECORDS.flatMap((record) => record.items.map((items) => ({ ...record, items }))))],
    ['an index with no name', lines(',weight,items / big,9,a|b|c|d / l,2,a|b / r,3,c|d')],
    ['a matrix with its ids last', lines('a,b,c,d,weight,who / 1,1,1,1,9,big / 1,1,0,0,2,l / 0,0,1,1,3,r')],
    ["R's write.table", lines(R_TABLE)],
    ["R's write.table with tabs", lines(R_TABLE).replaceAll(' ', '\t')],
    ["R's vectors", inCells('c(1, 2, 3, 4, NA)', '1:2', 'c(3L, 4L)')],
    ["PostgreSQL's arrays", inCells('{"a a",b,"NULL",NA,NULL}', '[0:1]={"a a",b}', '{"NULL",NA}')],
    ["NumPy's arrays", inCells('[ 1.  2.  3.  4. nan]', 'array([1, 2])', '[np.int64(3), np.int64(4)]')],
    ["Python's sets", inCells("{'a', 'b', 'c', 'NA'}", "('a', 'b', None)", "frozenset({'c', 'NA'})")],
    ['euros', lines('id;weight;items / big;1.009,00 €;a|b|c|d / l;2,00 €;a|b / r;3,00 €;c|d')],
    ['marks as words in JSON', json(marked('Yes', 'No'))],
    ['marks beside nulls in JSON', json(marked('X', null))],
    [
      "pandas's JSON of a matrix",
      json({
        weight: byId(WEIGHTS),
        a: byId([1, 1, 0]),
        b: byId([1, 1, 0]),
        c: byId([1, 0, 1]),
        d: byId([1, 0, 1]),
      }),
    ],
    [
      "pandas's split",
      json({ columns: ['weight', 'items'], index: IDS, data: LISTS.map((l, at) => [WEIGHTS[at], l]) }),
    ],
    ['a wrapped map', json({ sets: byId(RECORDS.map(({ weight, items }) => ({ weight, items }))) })],
    ['a response with an id', json({ id: 'response', items: RECORDS })],
    ['two wrappers', json({ meta: { count: 3 }, data: { results: RECORDS } })],
    ['counts', lines('id,weight,aa,bb,cc,dd / big,9,4,1,2,2 / l,2,3,3,0,0 / r,3,0,0,7,1'), '--items aa..dd'],
    [
      'a turned matrix',
      lines('s,big,l,r / cost,9,2,3 / a,x,x, / b,x,x, / c,x,,x / d,x,,x'),
      '--transpose --weight cost',
    ],
    ['times', lines('id,weight,a,b,c,d / big,9,1,1,1,1 / l,2,0,15,NA,16 / r,3,Inf,,2,3'), '--within 15'],
    [
      'pairs with times',
      lines('id,weight,to,km / l,2,a,1 / l,2,b,1 / l,2,c,9 / r,3,c,2 / r,3,d,2'),
      '--items to --within 5',
    ],
  ])('%s', async (_, content, flags = '') => {
    expect(await solutionOf(file('input', content), flags)).toMatchObject({
      value: 4,
      weight: 5,
      elements: ['l', 'r'],
    });
  });
});

describe('a matrix whose columns are named by numbers', () => {
  it.each([
    [',101,205,309 / 101,0,10,30 / 205,10,0,12 / 309,30,12,0', '--within 12'],
    ['site,7,3,90 / 101,0,10,30 / 205,10,0,12 / 309,30,12,0', '--within 12'],
  ])('%s', async (text, flags) => {
    expect(await solutionOf(file('matrix.csv', lines(text)), flags)).toMatchObject({ value: 3, elements: ['205'] });
  });

  it.each(['site,17,3,90 / a,1,0,0 / b,1,1,0 / c,0,0,1', '1.0e+00 1.0e+00 0.0e+00 / 0.0e+00 0.0e+00 1.0e+00'])(
    '%s',
    async (text) => {
      const path = file('matrix.txt', lines(text).replaceAll('.0e', '.000000e'));
      expect(await solutionOf(path)).toMatchObject({ value: 3, weight: 2 });
    },
  );
});

describe('what could be misread', () => {
  const PAIRS = '--id w --items p';
  it.each([
    ['A,bolt / B,nut / A,nut', '--id 1 --items 2', /line 1 is read as the header/],
    ['w,p,qty / A,bolt,4 / B,nut,0', PAIRS, /"qty" is not read, so a row with 0 counts/],
    ['w,p,qty / A,bolt,4 / B,nut,2', '--id w --items qty', /numbers in column "qty" are read as items' names/],
    ['id,cost,items / A,7,a', '', /--weight names one, such as "cost"/],
    ['{"id":"a","items":[48.85,2.35]}', '', /"48.85" and the like .* radius/],
    ['id,b1,b2 / s,10 min,25 min', '--items b1..b2', /"10 min" and the like .*--within/],
    ['id,in,out / s,8:00,16:00', '--items in,out', /"8:00" and the like .* intervals/],
    ['id,items / a,1:4 / b,3', '', /R's range/],
    ['{"a":{"x":1,"y":0},"b":{"x":0,"y":1}}', '', /give --transpose/],
    ['{"id":"a","items":["caf\\u00e9","cafe\\u0301"]}', '', /Unicode form/],
  ])('gets a note: %s', async (text, flags, note) => {
    expect((await solutionOf(file('input', lines(text)), flags)).notes.join('\n')).toMatch(note);
  });

  const INTERVALS = '--objective intervals';
  it.each([
    ['id,chrom,start,end / a,1,10,20 / b,2,10,20', INTERVALS, /line 3: .*--group-by "chrom"/],
    ['chr1\t10\t20 / chr2\t10\t20', `${INTERVALS} --payload 2,3 --skip-invalid`, /line 2: .*--group-by "1"/],
    ['{"id":1,"chr":1,"interval":[1,2]} / {"id":2,"chr":2,"interval":[1,2]}', INTERVALS, /line 2: .*--group-by/],
    ['id,cost,b1,b2 / s,4,10,20', '--within 15', /"cost" looks like weights.*--weight/],
    ['s,ann,bob / cost,5,2 / sql,1,0', '--transpose', /line 2: "cost" looks like weights.*--weight/],
    ['id,weight,items / A,5,a / B,,b', '', /line 3: column "weight".*--skip-invalid/],
    ['id,items / A,a|b / A,c', '', /line 3: .*line 2.*--repeats/],
  ])('is refused: %s', async (text, flags, error) => {
    expect(await cover(file('input', lines(text)), flags)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(error),
    });
  });

  it('keeps NA as a name in a format that has a null', async () => {
    const pairs = ['NA', '1', null].map((items) => ({ id: 'a', items }));
    expect(await solutionOf(file('pairs.json', json(pairs)))).toMatchObject({ value: 2 });
  });

  it("takes the name of the items' column as a wanted list's header", async () => {
    const [stock, wanted] = [file('stock.csv', lines('w,p / A,x / B,y')), file('wanted.csv', lines('p / y'))];
    expect(await solutionOf(stock, `${PAIRS} --needs ${wanted}`)).toMatchObject({ status: 'met', elements: ['B'] });
  });
});

describe('a repeated id', () => {
  it.each([
    ['first', { value: 2, weight: 11 }],
    ['last', { value: 3, weight: 3 }],
    ['merge', { value: 4, weight: 11 }],
  ])('is settled by --repeats %s', async (rule, answer) => {
    const path = file('repeats.csv', lines('id,weight,items / A,10,a / B,1,z / A,2,b|c'));
    expect(await solutionOf(path, `--repeats ${rule}`)).toMatchObject(answer);
  });
});

it('says what it read, what is left uncovered and what each element alone provides', async () => {
  const path = file('stock.csv', lines('w,cost,p / A,1,x / A,1,y / B,2,y / B,2,z / C,9,far'));
  const { stdout, stderr } = await cover(path, '--id w --weight cost --items p --target 3 --explain');
  expect(stderr).toContain(
    `read 3 elements with 4 distinct items in 5 records of ${path}: id from column "w", weight from column "cost", items from column "p"`,
  );
  expect(stdout).toContain(
    'uncovered: 1 item: far\n  1. A weighs 1, adds 2 to make 2, and alone provides 1: x\n  2. B weighs 2, adds 1 to make 3, and alone provides 1: z\n',
  );
});
