// The vector of a table or of JSON records, where no flag names it and no column is called so.
import { describeValue, UsageError } from '../../../core/errors.js';
import { isList } from '../../../objectives/quantities.js';
import { foldName } from '../../fields/field-path.js';
import { looksNumeric } from '../numbers.js';
import type { Reading } from '../reading.js';
import { sampleOf, type Table } from './rows.js';
import { COLUMN_NAMES, spanOf } from './usual-names.js';

const SURVEYED_ROWS = 20;
/** NumPy prints these dots for the middle of a long array, which the reader then refuses. */
const NUMBER_IN_LIST = /^([+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|\.\.\.)$/i;

/** 0 for anything but a list of numbers, typed or printed. */
function lengthOfList(value: unknown): number {
  if (isList(value)) return ['number', 'bigint'].includes(typeof value[0]) ? value.length : 0;
  if (typeof value !== 'string' || looksNumeric(value)) return 0;
  const words = value.replace(/^c\(|np\.float\d+|[[\](){}]/g, ' ').match(/[^\s,;|]+/g) ?? [];
  return words.every((word) => NUMBER_IN_LIST.test(word)) ? words.length : 0;
}

/** The length that most of these values have as lists of numbers, or 0. */
function usualLength(values: readonly unknown[]): number {
  const lengths = values.filter((value) => (value ?? '') !== '').map(lengthOfList);
  return lengths.find((length) => 2 * lengths.filter((other) => other === length).length > lengths.length) ?? 0;
}

/**
 * The position among `names` of the one that holds a list of numbers in each record. `spanned` is how many columns of
 * single numbers would be the vector otherwise.
 */
export function listAmong<Row>(
  { name: file, options: { objective } }: Reading,
  names: readonly string[],
  rows: readonly Row[],
  valueAt: (row: Row, at: number) => unknown,
  spanned = 0,
): number | undefined {
  // Where references from a file, or the settings, have fixed the vector's length, several columns stay the vector.
  if (spanned > 1 && !objective.demand?.table?.isChanging) return undefined;
  const surveyed = rows.slice(0, SURVEYED_ROWS);
  const lists = [...names.keys()].filter(
    (at) => usualLength(surveyed.map((row) => valueAt(row, at))) > Math.max(1, spanned),
  );
  const [named, rival] = lists.filter((at) => COLUMN_NAMES.embedding.test(foldName(names[at]!)));
  if (lists.length <= 1) return lists[0];
  if (named !== undefined && rival === undefined) return named;
  if (spanned > 1) return undefined;
  const [first, second] = lists.map((at) => describeValue(names[at]));
  throw new UsageError(`${file}: both ${first} and ${second} hold lists of numbers; name one with --vector`);
}

/** True for a column whose name says that its numbers describe a row, and do not place it. */
function isLabel({ columns }: Table, at: number): boolean {
  const name = foldName(columns[at]!);
  if (name === 'y') return !columns.some((other) => foldName(other) === 'x');
  return COLUMN_NAMES.annotation.test(name) || /[\s_.-]id$/i.test(columns[at]!) || /[a-z]I[dD]$/.test(columns[at]!);
}

function holdsMostlyNumbers(table: Table, at: number): boolean {
  const filled = sampleOf(table, at).slice(0, SURVEYED_ROWS).filter(Boolean);
  return 2 * filled.filter(looksNumeric).length > filled.length;
}

/** Of the free columns, those of the vector. `usual` is a run of numbered ones, or all where the rest has its parts. */
export function vectorColumns(reading: Reading, table: Table, free: readonly number[], usual: number[]): number[] {
  const names = free.map((at) => table.columns[at]!);
  const valueAt = ({ cells, values }: Table['sample'][number], at: number): unknown => (values ?? cells)[free[at]!];
  const list = listAmong(reading, names, table.sample, valueAt, usual.length);
  if (list !== undefined) return [free[list]!];

  const spanOfAll = (columns: number[]): string => spanOf(columns.map((at) => table.columns[at]!));
  if (usual.length > 0) {
    const label = table.hasHeader ? usual.find((at) => isLabel(table, at)) : undefined;
    if (label !== undefined)
      reading.note(`${spanOfAll([label])} may be a label, but counts as one of the numbers; --vector names them`);
    return usual;
  }
  const numeric = free.filter((at) => !table.index?.includes(at) && holdsMostlyNumbers(table, at));
  const numbers = numeric.filter((at) => !isLabel(table, at));
  if (numbers.length < 2) return [];
  for (const at of numeric.filter((one) => isLabel(table, one)))
    reading.note(`${spanOfAll([at])} is taken for a label, and not for one of the numbers; --vector names them`);
  const costs = numbers.find((at) => COLUMN_NAMES.weight.test(foldName(table.columns[at]!)));
  if (costs !== undefined)
    reading.note(`${spanOfAll([costs])} counts as one of the numbers; if it holds weights, name it with --weight`);
  return numbers;
}
