import { describeValue, UsageError } from '../../../core/errors.js';
import type { Reading } from '../reading.js';
import { ColumnFinder } from './columns.js';
import {
  holdsNoWords,
  indexColumn,
  isIndex,
  labelColumn,
  onlyColumnOfWords,
  looksLikeWeights,
  spannedColumns,
  usualQuantity,
} from './guesses.js';
import type { Table } from './rows.js';
import { spanOf } from './usual-names.js';

/** The positions of an element's parts in a row. With no id, rows are numbered. */
export interface Parts {
  id: number | undefined;
  weight: number | undefined;
  group: number | undefined;
  payload: number[];
  /** In a table of pairs: the column that says how much of the item a row gives, or how far away it is. */
  quantity: number | undefined;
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
  if (id === undefined && payload.length <= 1 && objective.field === 'items') id = indexColumn(table);
  if (id === undefined && isFree(0)) id = labelColumn(reading, table, payload);
  if (id === undefined && payload.length === 0) id = onlyColumnOfWords(reading, table, isFree);

  if (payload.length > 1) payload = [...new Set(payload)].filter(isFree);
  if (payload.length === 0) {
    const isRestPayload = isBarePayload === true || !table.hasHeader || (id !== undefined && weight !== undefined);
    payload = spannedColumns(reading, table, [...table.columns.keys()].filter(isFree), isRestPayload);
    if (payload.length === 0) throw finder.missing(objective.field, advice);
    const span = spanOf(payload.map((index) => table.columns[index]!));
    const role = transpose ? 'elements' : objective.field;
    reading.note(`${span} ${payload.length === 1 ? 'is' : 'are'} the ${role}; --payload names others`);
  }
  if (id === undefined && !numberRows) {
    if (payload.length === 1 && table.hasHeader)
      throw finder.missing('id', "name the id's column with --id, or give --number-rows");
    reading.note('there is no id column, so rows are numbered from 1; --id names one');
  }

  const inPayload = new Set(payload);
  const spare = (): number[] =>
    [...table.columns.keys()].filter((at) => !isIndex(table, at) && isFree(at) && !inPayload.has(at));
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
    const likely = spare().find((at) => looksLikeWeights(table, at));
    const example = likely === undefined ? '' : `, such as ${describeValue(table.columns[likely])}`;
    reading.note(`there is no weight column, so each row weighs 1; --weight names one${example}`);
  }
  return { id: numberRows ? undefined : id, weight: transpose ? undefined : weight, group, payload, quantity };
}
