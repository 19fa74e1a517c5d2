import { describeValue, UsageError } from '../../../core/errors.js';
import { foldName } from '../../fields/field-path.js';
import { mayBeLiteral } from '../cells/literals.js';
import { kindOfMark } from '../cells/marks.js';
import { looksNumeric } from '../numbers.js';
import { takesAmounts, type Reading } from '../reading.js';
import { ColumnFinder } from './columns.js';
import { holdsOnlyMarks } from './matrix.js';
import { sampleOf, type Table } from './rows.js';
import { COLUMN_NAMES, spanOf } from './usual-names.js';

/** The positions of an element's parts in a row. With no id, rows are numbered. */
export interface Parts {
  id: number | undefined;
  weight: number | undefined;
  group: number | undefined;
  payload: number[];
  /** In a table of pairs: the column that says how much of the item a row gives, or how far away it is. */
  quantity: number | undefined;
}

const { latitude, longitude, start, end } = COLUMN_NAMES;

/** By the objective's field: sets of columns that make its payload. */
const USUAL_PAYLOADS = new Map([
  [
    'point',
    [
      [latitude, longitude],
      [/^x$/, /^y$/, /^z$/],
      [/^x$/, /^y$/],
    ],
  ],
  ['interval', [[start, end]]],
]);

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

const holdsNoWords = (table: Table, index: number): boolean =>
  sampleOf(table, index).every((cell) => kindOfMark(cell) !== 'other');

/** The columns of a payload that nothing names, if the table leaves no doubt. */
function spannedColumns(reading: Reading, table: Table, free: number[], isRestPayload: boolean): number[] {
  const { objective, format, within, transpose, cells } = reading.options;
  const named = free.filter((index) => table.columns[index] !== '');
  for (const patterns of USUAL_PAYLOADS.get(objective.field) ?? []) {
    const found = patterns.flatMap((name) => named.find((index) => name.test(foldName(table.columns[index]!))) ?? []);
    if (found.length === patterns.length) return found;
  }
  if (['vector', 'features', 'point', 'interval'].includes(objective.field)) {
    const numeric = named.filter((index) => holdsNumbers(table, index));
    const run = numberedRun(table.columns, numeric);
    return run.length > 0 || !isRestPayload ? run : numeric;
  }
  if (format === 'arff') return free;
  if (objective.field !== 'items') return [];
  if (transpose || cells) return named;
  const mayBeNumbers = within !== undefined || takesAmounts(objective);
  const isMatrix = mayBeNumbers ? named.every((at) => holdsNoWords(table, at)) : holdsOnlyMarks(reading, table, named);
  return isMatrix && named.length > 1 ? named : [];
}

/** A matrix has its ids in its first column, whatever stands above them. */
function labelColumn({ options }: Reading, table: Table, payload: readonly number[]): number | undefined {
  const isNewShape = payload.length === 0 || options.transpose === true || options.within !== undefined;
  if (options.objective.field !== 'items' || options.format === 'arff' || !isNewShape || payload.includes(0))
    return undefined;
  return payload.length > 0 || table.columns[0] === '' || !holdsNoWords(table, 0) ? 0 : undefined;
}

/** Beside a column with one name in each cell, the column of the amounts or distances, if the table leaves no doubt. */
function usualQuantity({ options }: Reading, table: Table, item: number, spare: readonly number[]): number | undefined {
  const { objective, within, idsRepeat } = options;
  if (sampleOf(table, item).some((cell) => /[|;]/.test(cell) || mayBeLiteral(cell))) return undefined;
  const numeric = spare.filter((index) => holdsNoWords(table, index));
  const named = (pattern: RegExp): number | undefined =>
    numeric.find((index) => pattern.test(foldName(table.columns[index]!)));
  if (within !== undefined) return numeric.length === 1 ? numeric[0] : named(COLUMN_NAMES.distance);
  const countsItems = objective.field === 'items' && takesAmounts(objective);
  return idsRepeat || countsItems ? named(COLUMN_NAMES.quantity) : undefined;
}

/** When the table is turned, a weight is a row, and a column of that name is of no use. */
function checkTurnedWeight(reading: Reading, table: Table, weight: number | undefined): void {
  if (weight === undefined) return;
  const message = `with --transpose the rows are items, so ${spanOf([table.columns[weight]!])} gives no element a weight`;
  if (reading.options.fields?.weight !== undefined)
    throw new UsageError(`${reading.name}: ${message}; --weights names a table of them`);
  reading.note(`${message}; --weights names a table of them`);
}

export function findParts(reading: Reading, table: Table): Parts {
  const { objective, fields = {}, numberRows, isBarePayload, transpose, idsRepeat, weights } = reading.options;
  const finder = new ColumnFinder(reading.name, table);
  const required = (given: string | undefined, name: string, flag: string): number | undefined =>
    given === undefined ? undefined : finder.require(given, `name the ${name}'s column with ${flag}`);

  const advice = `name the column of the ${objective.field} with --payload, or several as "x,y" or "first..last"`;
  const named = finder.named(objective.field);
  let payload =
    fields.payload === undefined ? (named === undefined ? [] : [named]) : finder.select(fields.payload, advice);
  let id = required(numberRows ? undefined : fields.id, 'id', '--id') ?? finder.named('id');
  const weight = transpose
    ? finder.named(fields.weight ?? 'weight')
    : (required(fields.weight, 'weight', '--weight') ?? finder.named('weight'));
  const group = required(fields.group, 'group', '--group-by');
  let quantity = required(fields.quantity, 'quantity', '--quantity');
  const isFree = (index: number): boolean => ![id, weight, group, quantity].includes(index);
  if (id === undefined && isFree(0)) id = labelColumn(reading, table, payload);

  if (payload.length > 1) payload = [...new Set(payload)].filter(isFree);
  if (payload.length === 0) {
    const isRestPayload = isBarePayload === true || !table.hasHeader || (id !== undefined && weight !== undefined);
    payload = spannedColumns(reading, table, [...table.columns.keys()].filter(isFree), isRestPayload);
    if (payload.length === 0) throw finder.missing(objective.field, advice);
    const span = spanOf(payload.map((index) => table.columns[index]!));
    reading.note(`${span} ${payload.length === 1 ? 'is' : 'are'} the ${objective.field}; --payload names others`);
  }
  if (id === undefined && !numberRows) {
    if (payload.length === 1 && table.hasHeader)
      throw finder.missing('id', "name the id's column with --id, or give --number-rows");
    reading.note('there is no id column, so rows are numbered from 1; --id names one');
  }

  const inPayload = new Set(payload);
  const spare = (): number[] =>
    [...table.columns.keys()].filter((at) => table.columns[at] !== '' && isFree(at) && !inPayload.has(at));
  const mayHoldPairs = payload.length === 1 && ['items', 'edges', 'features'].includes(objective.field);
  if (quantity !== undefined && !mayHoldPairs)
    throw new UsageError('--quantity needs one column of names beside it; name that with --payload');
  if (mayHoldPairs) quantity ??= usualQuantity(reading, table, payload[0]!, spare());
  const unread =
    idsRepeat && mayHoldPairs && quantity === undefined ? spare().find((at) => holdsNoWords(table, at)) : undefined;
  if (unread !== undefined) {
    const column = describeValue(table.columns[unread]);
    reading.note(
      `column ${column} is not read, so each row counts; --quantity reads it as amounts or marks, and with --within as distances`,
    );
  }
  if (transpose) checkTurnedWeight(reading, table, weight);
  else if (weight === undefined && !weights && spare().length > 0) {
    reading.note('there is no weight column, so each row weighs 1; --weight names one');
  }
  return { id: numberRows ? undefined : id, weight: transpose ? undefined : weight, group, payload, quantity };
}
