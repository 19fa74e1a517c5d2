import { UsageError } from '../../../core/errors.js';
import type { Lines } from '../lines.js';
import { eachCsvRow, parseRows } from './csv-rows.js';
import { findHeader, MAX_HEADER_ROW, settleHeader, type FoundHeader } from './header.js';
import { MAX_SAMPLE_ROWS, type Row, type Table, type TableFile } from './rows.js';
import { askedDelimiter, csvLine, guard, isFormula, unguard } from './write.js';

const DELIMITERS = [',', '\t', ';', '|'];
/** The header that R's write.table gives by default. */
const QUOTED_BETWEEN_SPACES = /^"[^"\r\n]*"(?:( )"[^"\r\n]*")+\r?\n/;

interface Dialect extends FoundHeader {
  delimiter: string;
  /** Higher is likelier. */
  score: number;
}

function tryDelimiter(sample: string, delimiter: string, wanted: readonly string[], headerLine?: number): Dialect {
  const found = findHeader(parseRows(sample, delimiter, MAX_HEADER_ROW + (headerLine ?? 0)), wanted, headerLine);
  const { rows, header, names } = found;
  const columns = (header ?? rows[0])?.cells.length ?? 0;
  const fitting = rows.filter(({ cells }) => columns > 1 && cells.length === columns).length;
  // Decimal commas can split every row evenly too, but they leave the true delimiter inside the cells.
  const strays = rows.at(-1)?.cells.some((cell) => /[\t;]/.test(cell)) ? 0.5 : 0;
  return { ...found, delimiter, score: 2 * names + (fitting - strays) / (rows.length + 1) };
}

/** Finds a table's delimiter and header. `wanted` are the column names that the caller hopes for. */
export function openCsv(reading: Lines & TableFile, wanted: readonly string[]): Table {
  const { text, options } = reading;
  const declared =
    options.delimiter ?? /^"?sep=(.)"?\r?\n/i.exec(text.sample)?.[1] ?? QUOTED_BETWEEN_SPACES.exec(text.sample)?.[1];
  const delimiters = declared ? [declared] : options.format === 'tsv' ? ['\t', ...DELIMITERS] : DELIMITERS;
  const dialect = delimiters
    .map((delimiter) => tryDelimiter(text.sample, delimiter, wanted, options.headerLine))
    .reduce((best, next) => (next.score > best.score ? next : best));
  const { delimiter } = dialect;
  if (dialect.rows.length === 0) {
    const reason = text.sample.includes('"') ? 'a quote in its first row is never closed' : 'it has no rows';
    throw new UsageError(`${text.name} cannot be read as a table: ${reason}`);
  }
  const { columns: names, header, isRecord } = settleHeader(reading, dialect);
  const sample = parseRows(text.sample, delimiter, MAX_SAMPLE_ROWS).filter(isRecord);
  const quotesText = header?.original === names.map((name) => `"${name}"`).join(delimiter);
  // write.table leaves out the cell above the rows' names.
  const hasRowNames =
    quotesText &&
    sample.length > 0 &&
    sample.every(({ cells, original }) => cells.length === names.length + 1 && original.startsWith('"')) &&
    sample.some(({ cells }) => cells.at(-1));
  const columns = hasRowNames ? ['', ...names] : names;

  // A file with a bare formula was not written with guards, so its apostrophes are its own.
  const isGuarded = !options.verbatim && !sample.some(({ cells }) => cells.some(isFormula));
  const unguarded = (row: Row): Row =>
    isGuarded && row.original.includes("'") ? { ...row, cells: row.cells.map(unguard) } : row;
  const guarded = (original: string, mark: string): string => {
    const { cells } = parseRows(original, delimiter, 1)[0]!;
    const safe = cells.map((cell) => guard(isGuarded ? unguard(cell) : cell));
    const isAsItWas = mark === delimiter && safe.every((cell, at) => cell === cells[at]);
    return options.verbatim || isAsItWas ? original : csvLine(safe, mark);
  };
  const lineEnd = text.sample.includes('\r\n') ? '\r\n' : '\n';

  return {
    columns: isGuarded ? columns.map(unguard) : columns,
    hasHeader: header !== undefined,
    pointIsUsual: delimiter !== ';',
    quotesText,
    sample: sample.map(unguarded),
    render(texts, path) {
      if (/\.(xlsx?|parquet)$/i.test(path ?? '')) reading.note(`${path} is written as CSV`);
      const asked = askedDelimiter(text.name, path) ?? delimiter;
      // Semicolons are CSV too, to those who have them.
      const mark = asked === ',' && delimiter !== '\t' ? delimiter : asked;
      const rows = [...(header ? [header.original] : []), ...texts].map((row) => guarded(row, mark) + lineEnd);
      return (text.needsMark() ? '\ufeff' : '') + rows.join('');
    },
    eachRow: (visit) => eachCsvRow(reading, delimiter, (row) => isRecord(row) && visit(unguarded(row))),
    check: (row) => text.checkEncoding(row.original),
  };
}
