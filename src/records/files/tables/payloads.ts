import { RecordError, tryOut, UsageError } from '../../../core/errors.js';
import { holdsNames, payloadKindOf } from '../../../core/payload-kind.js';
import { joinedName } from '../../fields/joined.js';
import { foldName } from '../../fields/field-path.js';
import { CellReader } from '../cells/cell-reader.js';
import { ItemValues } from '../cells/item-values.js';
import { mayBeLiteral } from '../cells/literals.js';
import { Marks } from '../cells/marks.js';
import { Nulls } from '../cells/nulls.js';
import { looksNumeric, type NumberReader } from '../numbers.js';
import { spaceOfSites } from '../points.js';
import { cellLimit, type Reading } from '../reading.js';
import { matrixReader } from './matrix.js';
import type { Parts } from './parts.js';
import { pointReader } from './points.js';
import { isNested, readCell, readNumber, sampleOf, type Row, type Table } from './rows.js';
import { COLUMN_NAMES, spanOf } from './usual-names.js';

type ReadPayload = (row: Row) => unknown;

const MAX_SURVEYED_LISTS = 200;
/** So many items of rows that give nothing are kept, to say which of them no other row gives. */
const MAX_LACKING_ITEMS = 100_000;

const mayBeList = (cell: string): boolean => /[|;,]|^[[{]/.test(cell);

/** The one item that a row names in these columns, if it names any. */
function itemReader(reading: Reading, table: Table, columns: readonly number[]): (row: Row) => string | undefined {
  reading.layout.holdsPairs = true;
  const nulls = new Nulls(reading, sampleOf(table, columns[0]!), table);
  const listed = columns.length > 1 ? columns.find((at) => sampleOf(table, at).some(mayBeList)) : undefined;
  if (listed !== undefined)
    reading.note(`each cell of ${spanOf([table.columns[listed]!])} is read as one name, not as a list`);
  const readPart = (row: Row, at: number): string =>
    readCell(table, row, at, (cell) => {
      if (isNested(row.values?.[at]))
        throw new RecordError('invalid-row', "expected an item's name, not a list or a map");
      return cell;
    });
  return (row) => {
    const parts = columns.map((at) => readPart(row, at));
    if (parts.every((part) => part === '' || nulls.has(part, row))) return undefined;
    return parts.length === 1 ? parts[0] : joinedName(parts);
  };
}

/** A row for each pair: a name, and beside it an amount, a mark or a distance. */
function pairReader(
  reading: Reading,
  table: Table,
  item: readonly number[],
  quantity: number,
  numbers: NumberReader,
): ReadPayload {
  const itemIn = itemReader(reading, table, item);
  const marks = new Marks(reading, numbers, sampleOf(table, quantity), !cellLimit(reading.options));
  const amountOf = (cell: string): number => marks.amountOf(cell);
  const lacking = (reading.layout.items = new Set<string>());
  return (row) => {
    const name = itemIn(row);
    if (name === undefined) return marks.payloadOf([], () => 0);
    const amount = readCell(table, row, quantity, amountOf);
    if (amount === 0 && lacking.size < MAX_LACKING_ITEMS) lacking.add(name);
    return marks.payloadOf([name], () => amount);
  };
}

function cellReader(reading: Reading, table: Table, index: number, numbers: NumberReader): ReadPayload {
  const { objective, idsRepeat = false, listSeparator } = reading.options;
  const limit = cellLimit(reading.options);
  const sample = sampleOf(table, index);
  const kind = payloadKindOf(objective);
  const nulls = holdsNames(kind) ? new Nulls(reading, sample, table) : undefined;
  const cells = new CellReader(kind, reading, numbers, sample, idsRepeat && table.columns[index] !== objective.field);
  const valueOf = (row: Row, cell: string): unknown => {
    const value = row.values?.[index];
    if (isNested(value)) return value;
    return nulls?.has(cell, row) ? [] : cells.read(cell);
  };
  if (!nulls) return (row) => readCell(table, row, index, (cell) => valueOf(row, cell));

  reading.layout.holdsPairs =
    listSeparator === 'none' || !sample.some((cell) => /^[[{]/.test(cell) && mayBeLiteral(cell));
  const { latitude, longitude, quantity, distance } = COLUMN_NAMES;
  const isMeasure = [latitude, longitude, quantity, distance].some((name) =>
    name.test(foldName(table.columns[index]!)),
  );
  if (isMeasure && !limit && sample.every((cell) => /^\d*$/.test(cell))) {
    const advice = 'name the items with --items, and counts or distances with --quantity';
    reading.note(`the numbers in ${spanOf([table.columns[index]!])} are read as items' names; ${advice}`);
  }
  const values = table.sample.slice(0, MAX_SURVEYED_LISTS).map((row, at) => tryOut(() => valueOf(row, sample[at]!)));
  if (limit && reading.layout.holdsPairs && !sample.some((cell) => /^[\d.]+[\s|;,]/.test(cell))) {
    throw new UsageError(
      `${reading.name}: ${limit.flag} needs ${limit.cells}, in several columns (--items first..last) or in one (--quantity)`,
    );
  }
  const items = new ItemValues(reading, numbers, values);
  return (row) => readCell(table, row, index, (cell) => items.read(valueOf(row, cell)));
}

/** Reads a row's payload, unchecked, from the columns that hold it. */
export function payloadReader(
  reading: Reading,
  table: Table,
  { payload, isJoined, quantity }: Parts,
  numbers: NumberReader,
): ReadPayload {
  const { options } = reading;
  const kind = payloadKindOf(options.objective);
  const space = spaceOfSites(options.objective);
  if (space) return pointReader(reading, table, payload, space, numbers);
  if (quantity !== undefined) return pairReader(reading, table, payload, quantity, numbers);
  if (isJoined) {
    const limit = cellLimit(options);
    if (limit)
      throw new UsageError(`${reading.name}: ${limit.flag} needs ${limit.cells}; name their column with --quantity`);
    const itemIn = itemReader(reading, table, payload);
    return (row) => [itemIn(row) ?? []].flat();
  }
  if (payload.length === 1) return cellReader(reading, table, payload[0]!, numbers);
  if (holdsNames(kind)) return matrixReader(reading, table, payload, numbers);
  // An interval's ends may be times, which its objective reads.
  const read = (cell: string): unknown => (kind === 'interval' && !looksNumeric(cell) ? cell : numbers.read(cell));
  return (row) => payload.map((index) => readNumber(table, row, index, read));
}
