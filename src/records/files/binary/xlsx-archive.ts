import { Unzip, UnzipInflate } from 'fflate';
import { UsageError } from '../../../core/errors.js';
import { mebibytes } from '../bytes.js';
import type { TableFile } from '../tables/rows.js';
import { MAY_NEED_REPAIR, repaired } from './xlsx-repairs.js';

/** A workbook is held whole. Its cells are counted as the rectangle that each sheet's filled ones span. */
export const XLSX_LIMITS = { bytes: 256 * 1024 * 1024, cells: 30_000_000 } as const;
/** Deflate packs about a thousand to one at most, so one step unpacks 16 MiB or less. */
const STEP_BYTES = 16 * 1024;
const FILLED_CELL = /<(?:\w+:)?c [^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!\/)>/g;
const VALUELESS_CELL = /<c r="(\w+)"(?:[^<>]*? t="e"|(?![^<>]*"str")[^<>]*><f>[^<>]*<\/f><(?:v ?\/>|v><|\/c>))/;

const columnNumber = (letters: string): number =>
  [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);

/** An archive that is fit for the library. It is unpacked once without keeping, since its declared sizes may be false. */
export function checkedArchive({ name, note }: TableFile, archive: Buffer): Buffer {
  const tooLarge = (limit: string): UsageError =>
    new UsageError(`${name} unpacks past the limit of ${limit}; save its table as CSV or Parquet`);
  let [bytes, cells, isWorkbook, mayNeedRepair] = [0, 0, false, false];
  let valueless: string | undefined;
  const unzip = new Unzip((entry) => {
    isWorkbook ||= entry.name === 'xl/workbook.xml';
    if (!/\.(xml|rels)$/.test(entry.name)) return;
    if (bytes + (entry.originalSize ?? 0) > XLSX_LIMITS.bytes) throw tooLarge(mebibytes(XLSX_LIMITS.bytes));
    let [rows, widest, tail] = [0, 'A', ''];
    entry.ondata = (error, chunk, isLast) => {
      if (error) throw error;
      if ((bytes += chunk.length) > XLSX_LIMITS.bytes) throw tooLarge(mebibytes(XLSX_LIMITS.bytes));
      const text = tail + Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString('latin1');
      for (const [, column, row] of text.matchAll(FILLED_CELL)) {
        rows = Math.max(rows, Number(row));
        if (column!.length > widest.length || (column!.length === widest.length && column! > widest)) widest = column!;
      }
      tail = text.slice(-200);
      mayNeedRepair ||= MAY_NEED_REPAIR.test(text);
      valueless ??= VALUELESS_CELL.exec(text)?.[1];
      if (cells + rows * columnNumber(widest) > XLSX_LIMITS.cells)
        throw tooLarge(`${XLSX_LIMITS.cells.toLocaleString('en-US')} cells`);
      if (isLast) cells += rows * columnNumber(widest);
    };
    entry.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < archive.length; at += STEP_BYTES)
    unzip.push(archive.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= archive.length);
  if (!isWorkbook)
    throw new UsageError(
      `${name} is a zip archive, or a spreadsheet that is not xlsx; unpack it, or save it as xlsx or CSV`,
    );
  const fit = mayNeedRepair ? repaired(archive, (cell) => (valueless ??= cell)) : archive;
  if (valueless)
    note(
      `a cell with an error, or with a formula that was never run, is read as empty, as at ${valueless}; to run formulas, recalculate the workbook in a spreadsheet and save it`,
    );
  return fit;
}
