import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { writeParquet } from '../../src/records/files/binary/parquet-write.js';
import { scratchFolder } from './folder.js';
import { solutionOf } from './in-process.js';

const file = scratchFolder();
const fixture = (name: string): string => join(import.meta.dirname, '../fixtures/binary', `${name}.parquet`);
const bytesOf = (path: string): ArrayBuffer => new Uint8Array(readFileSync(path)).buffer;

/** With no annotation on its leaves, the library gives their bytes and counts as they are. */
function storedRows(path: string) {
  const metadata = parquetMetadata(bytesOf(path));
  metadata.schema = metadata.schema.map((element) =>
    element.type || element.converted_type === 'MAP'
      ? { ...element, converted_type: undefined, logical_type: undefined }
      : element,
  );
  return parquetReadObjects({
    file: bytesOf(path),
    metadata,
    utf8: false,
    parsers: { timestampFromNanoseconds: String },
  });
}

async function chosenFrom(name: string, output: string): Promise<string> {
  await solutionOf(fixture(name), `--output ${file(output)}`);
  return file(output);
}

describe('chosen rows of Parquet', () => {
  it.each([
    ['types', [0, 2]],
    ['int96', [0, 2]],
    ['interval', [0, 2]],
    ['images', [0, 1]],
  ])('come out as they went in: %s', async (name, chosen) => {
    const out = await chosenFrom(name, 'out.parquet');
    const rows = await storedRows(fixture(name));
    expect(await storedRows(out)).toEqual(chosen.map((at) => rows[at]));
    const [before, after] = [fixture(name), out].map((path) => parquetMetadata(bytesOf(path)));
    expect(after.key_value_metadata).toEqual(before.key_value_metadata);
    // An integer keeps only its older annotation.
    const expected = before.schema.map((element) =>
      element.logical_type?.type === 'INTEGER' ? { ...element, logical_type: undefined } : element,
    );
    expect(after.schema).toEqual(expected);
  });

  it("lose pandas' count of the rows, and nothing else of its metadata", async () => {
    const [before, after] = [fixture('pandas'), await chosenFrom('pandas', 'out.parquet')].map((path) =>
      Object.fromEntries(parquetMetadata(bytesOf(path)).key_value_metadata.map(({ key, value }) => [key, value])),
    );
    expect(before.pandas).toContain('"range"');
    expect(JSON.parse(after.pandas)).toEqual({ ...JSON.parse(before.pandas), index_columns: [] });
    expect(atob(after['ARROW:schema'])).toBe(atob(before['ARROW:schema']).replace(before.pandas, after.pandas));
  });

  it('keep every digit and byte in CSV', async () => {
    const [first, second] = parse(readFileSync(await chosenFrom('types', 'out.csv')), { columns: true, bom: true });
    expect(first).toMatchObject({
      binary: '\\xff00fe',
      decimal: '-12345678901234567890.000000000000000001',
      nanos: '2026-01-02T03:04:05.678901234Z',
      clock: '01:00:00.000000001',
      unsigned: '18446744073709551615',
      dates: '["2024-10-04T00:00:00.000Z",null]',
    });
    expect(second).toMatchObject({ decimal: '0.5', micros: '1969-12-31T23:59:59.999999Z', long: '9007199254740993' });
  });

  it('may hold lists in the older forms', async () => {
    const schema = [
      { name: 'root', num_children: 2 },
      { name: 'id', type: 'INT32', repetition_type: 'REQUIRED' },
      { name: 'items', repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
      { name: 'array', type: 'INT32', repetition_type: 'REPEATED' },
    ];
    const rows = [[7, 8], [], [9]].map((array, id) => [id, { array }]);
    const path = file('old.parquet', Buffer.from(await writeParquet({ schema, num_rows: 3n } as never, rows)));
    const found = await parquetReadObjects({ file: bytesOf(path) });
    expect(found.map(({ items }) => items)).toEqual([[7, 8], [], [9]]);
    expect(await solutionOf(path)).toMatchObject({ value: 3, elements: ['0', '2'] });
  });
});

describe("Parquet's decimals and bytes", () => {
  it.each([
    ['decimal-items', { value: 2, weight: 2 }],
    ['decimal-ids', { elements: ['248010'] }],
    ['binary-items', { value: 3, weight: 3 }],
  ])('stay exact as names: %s', async (name, expected) => {
    expect(await solutionOf(fixture(name))).toMatchObject(expected);
  });

  it('are numbers in a vector, however many digits they have', async () => {
    const bytes = parquetWriteBuffer({
      columnData: [{ name: 'features', data: [[4_000_000_000_000_000_001n]] }],
      schema: [
        { name: 'root', num_children: 1 },
        { name: 'features', repetition_type: 'REQUIRED', converted_type: 'LIST', num_children: 1 },
        { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
        { name: 'element', type: 'INT64', repetition_type: 'REQUIRED', converted_type: 'DECIMAL', scale: 18 },
      ],
    });
    const path = file('amounts.parquet', Buffer.from(bytes));
    expect(await solutionOf(path, '--objective features --budget 1 --number-rows')).toMatchObject({ value: 2 });
  });
});
