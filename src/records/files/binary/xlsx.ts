import { Unzip, UnzipInflate } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { describeValue, StreamcoverError, UsageError } from '../../../core/errors.js';
import { matchName } from '../../fields/field-path.js';
import { mebibytes, readWhole, type Bytes } from '../bytes.js';
import { findHeader, MAX_HEADER_ROW, settleHeader } from '../tables/header.js';
import { MAX_SAMPLE_ROWS, TypedRow, type Row, type Table, type TableFile } from '../tables/rows.js';
import { renderAsCsv } from '../tables/write.js';

/** A workbook is held whole. Its cells are counted as the rectangle that each sheet's filled ones span. */
export const XLSX_LIMITS = { bytes: 256 * 1024 * 1024, cells: 30_000_000 } as const;
/** Deflate packs about a thousand to one at most, so one step unpacks 16 MiB or less. */
const STEP_BYTES = 16 * 1024;
const FILLED_CELL = /<(?:\w+:)?c [^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!\/)>/g;
const VALUELESS_CELL = /<c r="(\w+)"(?:[^<>]*? t="e"|(?![^<>]*"str")[^<>]*><f>[^<>]*<\/f><(?:v ?\/>|v><|\/c>))/;
const ROWS_BETWEEN_PAUSES = 8192;

interface Sheet {
  readonly sheet: string;
  readonly data: readonly (readonly unknown[])[];
}

const columnNumber = (letters: string): number =>
  [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);

/** Unpacks without keeping, since the sizes that an archive declares may be false. */
function checkSize({ name, note }: TableFile, archive: Buffer): void {
  const tooLarge = (limit: string): UsageError =>
    new UsageError(`${name} unpacks past the limit of ${limit}; save its table as CSV or Parquet`);
  let [bytes, cells, isWorkbook] = [0, 0, false];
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
  if (valueless)
    note(`a cell with an error, or with a formula that was never run, is read as empty, as at ${valueless}`);
}

function* rowsOf({ data }: Sheet, limit = Infinity): Generator<Row> {
  for (let index = 0, found = 0; index < data.length && found < limit; index++) {
    const row = new TypedRow(data[index]!, index + 1);
    if (!row.cells.some(Boolean)) continue;
    found++;
    yield row;
  }
}

function namedSheet({ name, options }: TableFile, sheets: readonly Sheet[]): Sheet | undefined {
  if (options.sheet === undefined) return undefined;
  const names = sheets.map(({ sheet }) => sheet);
  const sheet = sheets[names.indexOf(matchName(names, options.sheet)!)] ?? sheets[Number(options.sheet) - 1];
  if (sheet) return sheet;
  throw new UsageError(
    `${name} has no sheet ${describeValue(options.sheet)} for --sheet; it has ${names.map(describeValue).join(', ')}`,
  );
}

/** Gives a way to open the sheet whose header has the most of some wanted names. */
export async function openWorkbook(
  file: TableFile,
  bytes: Bytes,
): Promise<(wanted: readonly string[], headerLine?: number) => Table> {
  const archive = await readWhole(file.name, bytes.chunks, XLSX_LIMITS.bytes, 'a workbook');
  let sheets: Sheet[];
  try {
    checkSize(file, archive);
    sheets = await readWorkbook(archive);
  } catch (error) {
    if (error instanceof StreamcoverError) throw error;
    throw new UsageError(`${file.name} cannot be read as an xlsx workbook: ${(error as Error).message}`, {
      cause: error,
    });
  }
  const given = namedSheet(file, sheets);
  const filled = (given ? [given] : sheets).filter((sheet) => !rowsOf(sheet).next().done);
  if (filled.length === 0) throw new UsageError(`${file.name} is empty${given ? ' in that sheet' : ''}`);

  return (wanted, headerLine) => {
    const found = filled
      .map((sheet) => ({
        sheet,
        ...findHeader([...rowsOf(sheet, MAX_HEADER_ROW + (headerLine ?? 0))], wanted, headerLine),
      }))
      .reduce((best, next) => (next.names > best.names ? next : best));
    const { sheet } = found;
    if (filled.length > 1)
      file.note(`of ${filled.length} sheets, only ${describeValue(sheet.sheet)} is read; --sheet names another`);
    const { columns, header, isRecord } = settleHeader(
      file,
      { ...file, options: { ...file.options, headerLine } },
      found,
    );
    return {
      columns,
      hasHeader: header !== undefined,
      pointIsUsual: true,
      sample: [...rowsOf(sheet, MAX_SAMPLE_ROWS)].filter(isRecord),
      render: renderAsCsv(file, header?.cells),
      async eachRow(visit) {
        for (const row of rowsOf(sheet)) {
          if (isRecord(row)) visit(row);
          if (row.line % ROWS_BETWEEN_PAUSES === 0) await bytes.pace((archive.length * row.line) / sheet.data.length);
        }
      },
    };
  };
}
