import { UsageError } from '../../../core/errors.js';
import { payloadKindOf } from '../../../core/payload-kind.js';
import { foldName } from '../../fields/field-path.js';
import { mayBeLiteral } from '../cells/literals.js';
import { kindOfMark } from '../cells/marks.js';
import { looksLikeMoney, looksNumeric } from '../numbers.js';
import { spaceOfSites } from '../points.js';
import { cellLimit, takesAmounts, type Reading } from '../reading.js';
import { holdsOnlyMarks } from './matrix.js';
import { pointColumns } from './points.js';
import { sampleOf, type Table } from './rows.js';
import { COLUMN_NAMES, spanOf } from './usual-names.js';
import { vectorColumns } from './vectors.js';

// The columns that no flag names, told by their headers and their cells.

const { latitude, longitude, start, end } = COLUMN_NAMES;

/** By its kind: the columns that make its payload. */
const USUAL_PAYLOADS = new Map([
  ['point', [latitude, longitude]],
  ['interval', [start, end]],
]);

/** Each row is then a vector of its similarities, which gives an answer, but to another question. */
export function noteSquareMatrix(reading: Reading, table: Table, id: number, payload: readonly number[]): void {
  const names = new Set(payload.map((at) => table.columns[at]));
  const ids = sampleOf(table, id);
  // Vectors' columns and their rows are often both just numbered.
  if (ids.length < 2 || !ids.every((name) => names.has(name)) || ids.every(looksNumeric)) return;
  reading.note(
    "the columns have the rows' names, but each row is read as a vector; --objective coverage reads a matrix, of similarities with --min-similarity or of distances with --within",
  );
}

/** The longest run of names that differ only in a number, such as x0 … x63, in the order of those numbers. */
function numberedRun(columns: readonly string[], free: readonly number[]): number[] {
  const runs = new Map<string, [number, number][]>();
  for (const index of free) {
    const match = /^(\D*)(\d+)(\D*)$/.exec(foldName(columns[index]!));
    if (!match) continue;
    const stem = `${match[1]}#${match[3]}`;
    if (!runs.has(stem)) runs.set(stem, []);
    runs.get(stem)!.push([Number(match[2]), index]);
  }
  const [run, rival] = [...runs.values()].filter(({ length }) => length > 1);
  return run && !rival ? run.sort(([a], [b]) => a - b).map(([, index]) => index) : [];
}

const holdsNumbers = (table: Table, index: number): boolean =>
  table.sample.length === 0 || table.sample.some(({ cells }) => looksNumeric(cells[index] ?? ''));

export const holdsNoWords = (table: Table, index: number): boolean =>
  sampleOf(table, index).every((cell) => kindOfMark(cell) !== 'other');

const isNamed = (table: Table, index: number, pattern: RegExp): boolean =>
  pattern.test(foldName(table.columns[index]!));

export const isIndex = (table: Table, index: number): boolean => isNamed(table, index, COLUMN_NAMES.index);

export const looksLikeWeights = (table: Table, index: number): boolean =>
  isNamed(table, index, COLUMN_NAMES.weight) &&
  sampleOf(table, index).some((cell) => kindOfMark(cell) === 'number' || looksLikeMoney(cell));

/** The columns of a payload that nothing names, if the table leaves no doubt. */
export function spannedColumns(reading: Reading, table: Table, free: number[], isRestPayload: boolean): number[] {
  const { objective, format, transpose, cells, otherFields = [] } = reading.options;
  const limit = cellLimit(reading.options);
  const kind = payloadKindOf(objective);
  const isCallers = (index: number): boolean =>
    table.noun === 'field' && otherFields.map(foldName).includes(foldName(table.columns[index]!));
  const named = free.filter((index) => !isIndex(table, index) && !isCallers(index));
  const usual = USUAL_PAYLOADS.get(kind)?.map((name) => named.find((index) => isNamed(table, index, name)));
  if (usual?.every((index) => index !== undefined)) return usual;
  const point = kind === 'point' && pointColumns(table, named, spaceOfSites(objective)?.isSphere ?? false);
  if (point) return point;
  if (['vector', 'features', 'point', 'interval'].includes(kind)) {
    const numeric = named.filter((index) => holdsNumbers(table, index));
    const run = numberedRun(table.columns, numeric);
    const spanned = run.length > 0 || !isRestPayload ? run : numeric;
    return kind === 'vector' || kind === 'features' ? vectorColumns(reading, table, named, spanned) : spanned;
  }
  if (format === 'arff') return free;
  if (kind !== 'items') return [];
  if (transpose) return named;
  const costs = named.find((index) => looksLikeWeights(table, index));
  if (costs !== undefined && named.length > 2) {
    throw new UsageError(
      `${reading.name}: ${spanOf([table.columns[costs]!])} looks like weights, not like an item; ` +
        'name it with --weight, or name the columns of the items with --items',
    );
  }
  if (cells) return named;
  const mayBeNumbers = limit !== undefined || takesAmounts(objective);
  const isMatrix = mayBeNumbers ? named.every((at) => holdsNoWords(table, at)) : holdsOnlyMarks(reading, table, named);
  return isMatrix && named.length > 1 ? named : [];
}

/** True if the first column numbers the rows, under a name that is unlike those of the others. */
function startsWithCodes(table: Table): boolean {
  const [first = '', ...others] = table.columns;
  const cells = sampleOf(table, 0);
  if (/\d/.test(first) || new Set(cells).size < cells.length || !cells.every((cell) => /^\d+$/.test(cell)))
    return false;
  return isNamed(table, 0, COLUMN_NAMES.label) || others.every((name) => /\d/.test(name));
}

/** A matrix has its ids in its first column, whatever stands above them. */
export function labelColumn({ options }: Reading, table: Table, payload: readonly number[]): number | undefined {
  const isNewShape = payload.length === 0 || options.transpose === true || cellLimit(options) !== undefined;
  if (payloadKindOf(options.objective) !== 'items' || options.format === 'arff' || !isNewShape || payload.includes(0))
    return undefined;
  return payload.length > 0 || table.columns[0] === '' || !holdsNoWords(table, 0) || startsWithCodes(table)
    ? 0
    : undefined;
}

/** A matrix's ids, where they are not in its first column. */
export function onlyColumnOfWords(reading: Reading, table: Table, isFree: (at: number) => boolean): number | undefined {
  const { objective, format, transpose, cells } = reading.options;
  if (payloadKindOf(objective) !== 'items' || format === 'arff' || transpose || cells) return undefined;
  const isWords = (at: number): boolean => sampleOf(table, at).every((cell) => kindOfMark(cell) === 'other');
  const [words, rival] = [...table.columns.keys()].filter((at) => isFree(at) && isWords(at));
  return rival === undefined ? words : undefined;
}

/** pandas and R write the rows' names under no name. Numbers there only count the rows. */
export function indexColumn(table: Table): number | undefined {
  const last = table.columns.length - 1;
  return [0, last].find((at) => isIndex(table, at) && (at === 0 || table.columns[at]) && !holdsNoWords(table, at));
}

/** The column of pandas' index, be it of names or of numbers. */
export function anyIndexColumn(table: Table): number | undefined {
  if (table.index) return table.index.length === 1 ? table.index[0] : undefined;
  return table.hasHeader && isIndex(table, 0) ? 0 : undefined;
}

/** Beside a column with one name in each cell, the column of the amounts or distances, if the table leaves no doubt. */
export function usualQuantity(
  { options, note }: Reading,
  table: Table,
  item: number,
  spare: readonly number[],
): number | undefined {
  const { objective, idsRepeat } = options;
  const limit = cellLimit(options);
  if (sampleOf(table, item).some((cell) => /[|;]/.test(cell) || mayBeLiteral(cell))) return undefined;
  const numeric = spare.filter((index) => holdsNoWords(table, index));
  const named = (pattern: RegExp): number | undefined => numeric.find((index) => isNamed(table, index, pattern));
  if (limit)
    return numeric.length === 1
      ? numeric[0]
      : named(options.within === undefined ? COLUMN_NAMES.similarity : COLUMN_NAMES.distance);
  const countsItems = payloadKindOf(objective) === 'items' && takesAmounts(objective);
  const quantity = named(COLUMN_NAMES.quantity);
  if (quantity === undefined || idsRepeat || countsItems) return quantity;
  if (sampleOf(table, quantity).some((cell) => kindOfMark(cell) === 'no'))
    note(`${spanOf([table.columns[quantity]!])} is not read, so a row with 0 counts too; --quantity reads it`);
  return undefined;
}
