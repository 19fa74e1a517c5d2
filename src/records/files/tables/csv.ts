import { pipeline } from 'node:stream/promises';
import { CsvError, parse, type Options } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { UsageError } from '../../../core/errors.js';
import { foldName } from '../../fields/field-path.js';
import { RECORD_LIMITS } from '../../fields/limits.js';
import { isComment, type Lines } from '../lines.js';
import { looksNumeric } from '../numbers.js';
import type { FileOptions } from '../options.js';
import { faultAt } from '../reading.js';
import type { Row, Table } from './rows.js';

const DELIMITERS = [',', '\t', ';', '|'];
const MAX_HEADER_ROW = 50;
const MAX_SAMPLE_ROWS = 2000;

interface Parsed {
  record: string[];
  raw: string;
}

interface Layout {
  delimiter: string;
  rows: Row[];
  header: Row | undefined;
  /** How many wanted names the header has. */
  names: number;
  /** Higher is likelier. */
  score: number;
}

const parserOptions = (delimiter: string): Options => ({
  delimiter,
  record_delimiter: ['\r\n', '\n', '\r'],
  raw: true,
  ltrim: true,
  relax_quotes: true,
  relax_column_count: true,
});

/** Numbers the parser's records by their first line, and drops the blank ones. */
class RowMaker {
  line = 1;

  make({ record, raw }: Parsed): Row | undefined {
    const { line } = this;
    const original = raw.replace(/\r?\n?$/, '');
    this.line += 1 + (original.match(/\r\n?|\n/g)?.length ?? 0);
    // With spaces after its closing quote, the parser leaves a cell's quotes on.
    const cells = record.map((cell) => (cell.startsWith('"') ? cell.replace(/^"(.*)"\s+$/s, '$1') : cell).trim());
    return cells.some(Boolean) && original !== '```' ? { cells, line, original } : undefined;
  }
}

function sampleRows(sample: string, delimiter: string, count: number): Row[] {
  const options = { ...parserOptions(delimiter), skip_records_with_error: true, to: count };
  const maker = new RowMaker();
  return (parseAll(sample, options) as unknown as Parsed[]).flatMap((parsed) => maker.make(parsed) ?? []);
}

const filled = (row: Row): number => row.cells.filter(Boolean).length;

/** A row that is half numbers is data, unless they count up, as years do and as pandas numbers unnamed columns. */
function isData(row: Row): boolean {
  const numbers = row.cells.filter(looksNumeric).map(Number);
  const countsUp = numbers.length > 2 && numbers.every((value, index) => value === numbers[0]! + index);
  return 2 * numbers.length >= filled(row) && !(countsUp && (numbers[0] === 0 || numbers.length < filled(row)));
}

/** The header is the row that holds the most wanted names, or failing that the first one as wide as the table. */
function findLayout(sample: string, delimiter: string, wanted: readonly string[], headerLine?: number): Layout {
  const rows = sampleRows(sample, delimiter, MAX_HEADER_ROW + (headerLine ?? 0));
  const namesIn = (row: Row): number => {
    const names = new Set(row.cells.map(foldName));
    return wanted.filter((name) => !looksNumeric(name) && names.has(foldName(name))).length;
  };
  const width = rows.map(filled).sort((a, b) => a - b)[rows.length >> 1] ?? 0;
  const isWide = (row: Row): boolean => filled(row) > 0.7 * width;
  const mostNames = Math.max(0, ...rows.map(namesIn));
  const firstWide = rows.find((row) => isWide(row) && !isComment(row.original));
  // One wanted name alone may be a word in a title, or a value.
  const isSure = (row: Row): boolean =>
    mostNames > 1 || row === firstWide || (isWide(row) && !row.cells.some(looksNumeric));
  let header = rows.find((row) => mostNames > 0 && namesIn(row) === mostNames && isSure(row));
  const names = header ? mostNames : 0;
  header ??= firstWide;
  if (headerLine !== undefined) header = rows.find((row) => row.line === headerLine);
  const columns = (header ?? rows[0])?.cells.length ?? 0;
  const fitting = rows.filter(({ cells }) => columns > 1 && cells.length === columns).length;
  // Decimal commas can split every row evenly too, but they leave the true delimiter inside the cells.
  const strays = rows.at(-1)?.cells.some((cell) => /[\t;]/.test(cell)) ? 0.5 : 0;
  return { delimiter, rows, header, names, score: 2 * names + (fitting - strays) / (rows.length + 1) };
}

/** Finds a table's delimiter and header. `wanted` are the column names that the caller hopes for. */
export function openCsv(reading: Lines & { options: FileOptions }, wanted: readonly string[]): Table {
  const { text, options } = reading;
  const declared = options.delimiter ?? /^"?sep=(.)"?\r?\n/i.exec(text.sample)?.[1];
  const delimiters = declared ? [declared] : options.format === 'tsv' ? ['\t', ...DELIMITERS] : DELIMITERS;
  const layout = delimiters
    .map((delimiter) => findLayout(text.sample, delimiter, wanted, options.headerLine))
    .reduce((best, next) => (next.score > best.score ? next : best));
  const { delimiter } = layout;
  if (options.headerLine && !layout.header) throw faultAt(text, options.headerLine, 'there is no header on this line');
  const first = layout.header ?? layout.rows[0];
  if (!first) {
    const reason = text.sample.includes('"') ? 'a quote in its first row is never closed' : 'it has no rows';
    throw new UsageError(`${text.name} cannot be read as a table: ${reason}`);
  }
  const header = options.headerLine === undefined && layout.names === 0 && isData(first) ? undefined : layout.header;
  const firstLine = header ? header.line + 1 : first.line;
  if (
    options.headerLine === undefined &&
    (first !== layout.rows[0] || (layout.names === 0 && header?.cells.some(looksNumeric)))
  ) {
    reading.note(
      `line ${first.line} is read as the ${header ? 'header' : 'first row'}; --header-line names another, or 0 for none`,
    );
  }
  // Files that were joined repeat their header.
  const repeated = layout.names > 1 ? header?.original : undefined;
  const isRecord = (row: Row): boolean => row.line >= firstLine && row.original !== repeated;
  const lineEnd = text.sample.includes('\r\n') ? '\r\n' : '\n';

  return {
    columns: header?.cells ?? first.cells.map((_, index) => String(index + 1)),
    hasHeader: header !== undefined,
    pointIsUsual: delimiter !== ';',
    sample: sampleRows(text.sample, delimiter, MAX_SAMPLE_ROWS).filter(isRecord),
    render: (texts) =>
      (text.needsMark() ? '\ufeff' : '') +
      [...(header ? [header.original] : []), ...texts].map((row) => row + lineEnd).join(''),
    eachRow: (visit) => eachCsvRow(reading, delimiter, (row) => isRecord(row) && visit(row)),
  };
}

async function eachCsvRow({ text, options }: Lines, delimiter: string, visit: (row: Row) => void): Promise<void> {
  const limit = (options.limits ?? RECORD_LIMITS).maxRecordBytes;
  const maker = new RowMaker();
  const parser = parse({
    ...parserOptions(delimiter),
    max_record_size: limit,
    on_record(parsed) {
      const row = maker.make(parsed as unknown as Parsed);
      if (row) visit(row);
      return null;
    },
  });
  try {
    await pipeline(text.chunks, parser.resume());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === 'CSV_QUOTE_NOT_CLOSED') throw faultAt(text, maker.line, 'a quote in this row is never closed');
    const tooLong = `the row is longer than the limit of ${limit} bytes, or a quote in it is never closed`;
    throw faultAt(text, maker.line, error.code === 'CSV_MAX_RECORD_SIZE' ? tooLong : error.message);
  }
}
