import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it, onTestFinished } from 'vitest';
import { PARQUET_LIMITS } from '../../src/records/files/binary/row-groups.js';
import { XLSX_LIMITS } from '../../src/records/files/binary/xlsx-archive.js';
import { scratchFolder } from './folder.js';
import { cover, solutionOf } from './in-process.js';

const file = scratchFolder();
const fixture = (name: string): string => join(import.meta.dirname, '../fixtures/inputs', name);
const refusal = (pattern: RegExp) => ({ code: 2, stderr: expect.stringMatching(pattern) });

/** The fixture's workbook with one more row. */
function workbookWith(row: string): string {
  const parts = unzipSync(readFileSync(fixture('table.xlsx')));
  const sheet = 'xl/worksheets/sheet1.xml';
  parts[sheet] = strToU8(strFromU8(parts[sheet]).replace('</sheetData>', `${row}</sheetData>`));
  return file('book.xlsx', Buffer.from(zipSync(parts)));
}

describe('a packed table', () => {
  it.each([
    ['table.xlsx', XLSX_LIMITS, 'bytes'],
    ['table.parquet', PARQUET_LIMITS, 'bytes'],
    ['table.parquet', PARQUET_LIMITS, 'values'],
  ])('is refused past its limit: %s %j %s', async (name, limits, key) => {
    const before = { ...limits };
    onTestFinished(() => void Object.assign(limits, before));
    // The workbook itself is smaller than this.
    Object.assign(limits, { [key]: name.endsWith('xlsx') ? 6000 : 10 });
    expect(await cover(fixture(name))).toMatchObject(refusal(/unpacks past the limit/));
  });

  it('is refused for one cell so far away that the sheet would fill the memory', async () => {
    const path = workbookWith('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>');
    expect(await cover(path)).toMatchObject(refusal(/limit of 30,000,000 cells/));
  });

  it.each(['table.xlsx', 'table.parquet', 'vectors.npy'])('is refused when cut short: %s', async (name) => {
    const path = file(name, readFileSync(fixture(name)).subarray(0, -30));
    expect(await cover(path, name.endsWith('npy') ? '--objective log-det --budget 2' : '')).toMatchObject(
      refusal(/cannot be read|cut short/),
    );
  });

  it.each(['<c r="C9" t="e"><v>#REF!</v></c>', '<c r="C9"><f>A2</f><v /></c>'])('notes the cell %s', async (cell) => {
    const path = workbookWith(`<row r="9"><c r="A9"><v>7</v></c><c r="B9"><v>1</v></c>${cell}</row>`);
    expect((await solutionOf(path)).notes.join()).toMatch(/read as empty, as at C9/);
  });

  it("joins pairs across Parquet's row groups", async () => {
    const columnData = [
      { name: 'id', data: ['a', 'b', 'a', 'c', 'a'] },
      { name: 'items', data: ['x', 'x', 'y', 'z', 'z'] },
    ];
    const path = file('pairs.parquet', Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 2 })));
    expect(await solutionOf(path)).toMatchObject({ value: 3, elements: ['a'] });
  });

  it("keeps all the digits of a NumPy array's long integers", async () => {
    const header = "\x93NUMPY\x01\x00\x46\x00{'descr': '<i8', 'fortran_order': False, 'shape': (1, 3), }".padEnd(79);
    const numbers = Buffer.from(BigInt64Array.of(2n ** 53n + 1n, 4n, 9n).buffer);
    const path = file('long.npy', Buffer.concat([Buffer.from(`${header}\n`, 'latin1'), numbers]));
    const { stdout } = await cover(path, '--objective features --budget 1 --id 1 --payload 2..3 --output -');
    expect(stdout).toBe('9007199254740993,4,9\n');
  });

  it("counts Parquet's times of day in seconds", async () => {
    const logical_type = { type: 'TIME', unit: 'MICROS', isAdjustedToUTC: false } as const;
    const names = ['start', 'end'];
    const bytes = parquetWriteBuffer({
      columnData: names.map((name, at) => ({ name, data: [BigInt(8 + at) * 3_600_000_000n] })),
      schema: [
        { name: 'root', num_children: 2 },
        ...names.map((name) => ({ name, type: 'INT64', repetition_type: 'REQUIRED', logical_type }) as const),
      ],
    });
    const path = file('shifts.parquet', Buffer.from(bytes));
    expect(await solutionOf(path, '--objective intervals')).toMatchObject({ value: 3600 });
  });
});
