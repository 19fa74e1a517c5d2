import { describeValue, RecordError, tryOut } from '../../../core/errors.js';
import { stringifyJson } from '../../messages/json/parse.js';
import type { FileFields } from '../options.js';
import type { ReadOptions, Render } from '../reading.js';

/** So many of a table's first rows settle how it is read. */
export const MAX_SAMPLE_ROWS = 2000;

/** As the id's column, this names pandas' index, unless a column is called so. */
export const INDEX = 'index';

export interface Row {
  /** Text files' cells are trimmed. */
  readonly cells: readonly string[];
  /** The cells as the file has typed them, if it has types. */
  readonly values?: readonly unknown[];
  readonly line: number;
  readonly original: string;
}

/** Rows under named columns, from any format that has them. */
export interface Table {
  /** With no header, they are named 1, 2, 3, …. */
  readonly columns: readonly string[];
  readonly hasHeader: boolean;
  /** False where semicolons separate the cells, so that 1.234 may well be a whole number. */
  readonly pointIsUsual?: boolean;
  /** True if text is in quotes even where it need not be. */
  readonly quotesText?: boolean;
  /** True if the format has a null of its own. */
  readonly hasNulls?: boolean;
  /** What its columns are to the user, if they are the fields of records. */
  readonly noun?: 'field';
  /** The parts that come from the file's shape, in words. */
  readonly parts?: FileFields;
  /** Set if pandas wrote the table: the columns of its index, which has none if it only counts the rows. */
  readonly index?: readonly number[];
  /** The first rows of data. */
  readonly sample: readonly Row[];
  readonly render: Render;
  eachRow(visit: (row: Row) => void): Promise<void>;
  /** Throws a RecordError for a row that the file's format rules out. */
  check?(row: Row): void;
}

/** What it takes to open a table, be it the input or one of an objective's files. */
export interface TableFile {
  readonly name: string;
  readonly options: Partial<ReadOptions>;
  readonly note: (text: string) => void;
  /** If a row of bare numbers is one payload: what to call it. */
  readonly payloadName?: string;
}

/** Stands in `cells` for a list or a map, which only `values` holds. */
const NESTED = '[…]';

export const isNested = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !(value instanceof Date);

export function cellOf(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value === null || value === undefined || Number.isNaN(value)) return '';
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? '' : value.toISOString();
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- no object gets this far
  return isNested(value) ? NESTED : String(value);
}

/** A row of typed values. Its text is a JSON list of its cells, for `renderAsCsv`. */
export class TypedRow implements Row {
  readonly cells: string[];

  constructor(
    readonly values: readonly unknown[],
    readonly line: number,
  ) {
    this.cells = values.map(cellOf);
  }

  get original(): string {
    return textOfValues(this.values);
  }
}

export const textOfValues = (values: readonly unknown[]): string =>
  JSON.stringify(values.map((value) => (isNested(value) ? stringifyJson(value) : cellOf(value))));

/** Reads one cell, and names its column in any RecordError. */
export function readCell<Value>(table: Table, row: Row, index: number, read: (cell: string) => Value): Value {
  try {
    const cell = row.cells[index];
    if (cell !== undefined) return read(cell);
    throw new RecordError('missing-field', `the row ends after ${row.cells.length} of ${table.columns.length} cells`);
  } catch (error) {
    if (error instanceof RecordError) error.message = `column ${describeValue(table.columns[index])}: ${error.message}`;
    throw error;
  }
}

/** Like `readCell`, but a number that the file has typed is taken as it is. */
export function readNumber<Value>(
  table: Table,
  row: Row,
  index: number,
  read: (cell: string) => Value,
): Value | number {
  const value = row.values?.[index];
  return typeof value === 'number' && !Number.isNaN(value) ? value : readCell(table, row, index, read);
}

/** One column's cells in the sample. */
export const sampleOf = (table: Table, index: number): string[] => table.sample.map(({ cells }) => cells[index] ?? '');

export function checkRow(table: Table, row: Row): void {
  table.check?.(row);
  const { columns } = table;
  const { cells } = row;
  if (cells.length <= columns.length) return;
  const named = columns.findLastIndex(Boolean) + 1;
  if (cells.slice(named).every((cell) => cell === '')) return;
  const message = `the row has ${cells.length} cells and the header ${named}; put a cell that holds the delimiter in quotes`;
  throw new RecordError('invalid-row', message);
}

/** Reads the sample once, so that a number early in the file is read with the evidence of later ones. */
export function rehearse(table: Table, reads: readonly ((row: Row) => unknown)[]): void {
  for (const row of table.sample) for (const read of reads) tryOut(() => read(row));
}
