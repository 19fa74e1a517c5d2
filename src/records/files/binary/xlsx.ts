import readWorkbook from 'read-excel-file/node';
import { describeValue, UsageError } from '../../../core/errors.js';
import { matchName } from '../../fields/field-path.js';
import { readWhole, type Bytes } from '../bytes.js';
import { EmptyFileError } from '../errors.js';
import { blamingFile } from '../file-errors.js';
import { findHeader, MAX_HEADER_ROW, settleHeader } from '../tables/header.js';
import { MAX_SAMPLE_ROWS, TypedRow, type Row, type Table, type TableFile } from '../tables/rows.js';
import { renderAsCsv } from '../tables/write.js';
import { checkedArchive, XLSX_LIMITS } from './xlsx-archive.js';

const ROWS_BETWEEN_PAUSES = 8192;

interface Sheet {
  readonly sheet: string;
  readonly data: readonly (readonly unknown[])[];
}

/** Excel counts a time with no date from here. */
const DAY_ZERO = Date.UTC(1899, 11, 30);
const HOUR = 3_600_000;

/** A time as the spreadsheet shows it. One with no date may run past 24 hours. */
function shown(value: unknown): unknown {
  if (!(value instanceof Date) || Number.isNaN(value.getTime())) return value;
  // The library rounds down, so a whole second may come a millisecond early. Midnight is always exact.
  const time = new Date(value.getTime() + Number(/(?<!23:59:59)\.999Z/.test(value.toISOString())));
  const hours = Math.floor((time.getTime() - DAY_ZERO) / HOUR);
  if (hours < 0 || hours >= 48) return time;
  return time
    .toISOString()
    .replace(/^.*T\d\d/, String(hours).padStart(2, '0'))
    .replace(/(\.000)?Z/, '');
}

function* rowsOf({ data }: Sheet, limit = Infinity): Generator<Row> {
  for (let index = 0, found = 0; index < data.length && found < limit; index++) {
    const row = new TypedRow(data[index]!.map(shown), index + 1);
    // The values keep their spaces for the output.
    row.cells.forEach((cell, at) => (row.cells[at] = cell.trim()));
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
  const sheets: Sheet[] = await blamingFile(`${file.name} cannot be read as an xlsx workbook`, () =>
    readWorkbook(checkedArchive(file, archive), { trim: false }),
  );
  const given = namedSheet(file, sheets);
  const filled = (given ? [given] : sheets).filter((sheet) => !rowsOf(sheet).next().done);
  if (filled.length === 0) throw new EmptyFileError(`${file.name} is empty${given ? ' in that sheet' : ''}`);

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
    const { columns, header, isRecord } = settleHeader({ ...file, options: { ...file.options, headerLine } }, found);
    return {
      columns,
      hasHeader: header !== undefined,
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
