import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from './folder.js';
import { solutionOf } from './in-process.js';

const file = scratchFolder();
const IDS = ['=1+1', '+a', '@b', "'=c", '-5', '007'];
const RECORDS = IDS.map((id, at) => ({ id, weight: 1.5, items: [`=i${at}`], more: { n: -3.5 } }));
const table = (mark: string): string =>
  [['id', 'weight', 'items', 'n'], ...RECORDS.map(({ id, items }) => [id, 1.5, items[0], -3.5])]
    .map((cells) => `${cells.join(mark)}\n`)
    .join('');

describe('--output', () => {
  it.each([
    ['in.csv', table(','), 'out.csv', ','],
    ['in.csv', table(','), 'out.tsv', '\t'],
    ['in.tsv', table('\t'), 'out.csv', ','],
    ['in.json', JSON.stringify(RECORDS), 'out.csv', ','],
  ])('keeps text as text and numbers as numbers, from %s', async (name, content, outName, delimiter) => {
    const out = file(outName);
    await solutionOf(file(name, content), `--output ${out}`);
    const rows = parse(readFileSync(out), { delimiter, from: 2 }) as string[][];
    expect(rows.map(([id]) => id)).toEqual(["'=1+1", "'+a", "'@b", "''=c", '-5', '007']);
    expect(rows.map((cells) => cells[3])).toEqual(IDS.map(() => '-3.5'));
    const { elements, explanation } = await solutionOf(out, '--explain');
    expect(elements).toEqual(IDS);
    expect(explanation.map(({ items }) => items)).toEqual(RECORDS.map(({ items }) => items));
  });

  it('gives the exact bytes with --verbatim', async () => {
    await solutionOf(file('in.csv', table(',')), `--verbatim --output ${file('exact.csv')}`);
    expect(readFileSync(file('exact.csv'), 'utf8')).toBe(table(','));
  });

  it.each([
    ['table.xlsx', 'out.csv'],
    ['table.parquet', 'out.csv'],
    ['table.parquet', 'out.parquet'],
    ['coverage-py.json', 'out.csv'],
    ['name-to-list.json', 'out.json'],
    ['name-to-list.json', 'out.csv'],
    ['pandas-to-json.json', 'out.json'],
    ['wrapped-list.json', 'out.json'],
    ['psql-aligned.txt', 'out.csv'],
    ['matrix-transposed.csv', 'out.csv', '--transpose'],
    ['long-table-met.csv', 'out.csv', '', '--id supplier --items part'],
    ['vectors.npy', 'out.csv', '', '--objective log-det --budget 2'],
  ])('writes the chosen of %s as %s, which gives the same answer', async (name, outName, once = '', flags = '') => {
    const path = join(import.meta.dirname, '../fixtures/inputs', name);
    const { value, weight, elements } = await solutionOf(path, `${once} ${flags} --output ${file(outName)}`);
    expect(await solutionOf(file(outName), flags)).toMatchObject({ value: expect.closeTo(value), weight, elements });
  });
});
