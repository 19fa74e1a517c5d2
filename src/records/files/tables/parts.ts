import { describeValue, UsageError } from '../../../core/errors.js';
import { payloadKindOf } from '../../../core/payload-kind.js';
import { splitJoined } from '../../fields/joined.js';
import { namedFields, type Reading } from '../reading.js';
import { noteUnused } from '../unused.js';
import { columnOfField } from './asked.js';
import { ColumnFinder } from './columns.js';
import {
  anyIndexColumn,
  holdsNoWords,
  indexColumn,
  isIndex,
  labelColumn,
  noteSquareMatrix,
  onlyColumnOfWords,
  looksLikeWeights,
  spannedColumns,
  usualQuantity,
} from './guesses.js';
import { INDEX, sampleOf, type Table } from './rows.js';
import { spanOf } from './usual-names.js';

/** The positions of an element's parts in a row. With no id, rows are numbered. */
export interface Parts {
  id: number | undefined;
  weight: number | undefined;
  group: number | undefined;
  payload: number[];
  /** True if the payload's columns name one item together. */
  isJoined: boolean;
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

/** The columns of `file+line`, unless a column has that very name. */
function joinedColumns(finder: ColumnFinder, selection: string | undefined, advice: string): number[] | undefined {
  const names = splitJoined(selection ?? '');
  if (names.length === 0 || finder.named(selection!) !== undefined) return undefined;
  return names.map((name) => finder.require(name, advice));
}

/** In a row for each edge, the weight is far more likely the edge's than its first vertex's. */
function checkEdgeWeight(reading: Reading, table: Table, edges: number, weight: number): void {
  if (sampleOf(table, edges).some((cell) => /[|;,[{]/.test(cell)) || table.columns[edges] === 'edges') return;
  const column = table.columns[weight]!;
  reading.note(
    `${spanOf([column])} is read as each vertex's weight, and each edge weighs 1; --quantity ${describeValue(column)} reads it as the edge's`,
  );
}

export function findParts(reading: Reading, table: Table): Parts {
  const { objective, fields = {}, numberRows, isBarePayload, transpose, idsRepeat, weights } = reading.options;
  const kind = payloadKindOf(objective);
  const finder = new ColumnFinder(reading.name, table);
  const required = (given: string | undefined, name: string, flag: string): number | undefined =>
    given === undefined ? undefined : finder.require(given, `name the ${name}'s column with ${flag}`);

  const advice = `name the column of the ${objective.field} with --payload, or several as "x,y" or "first..last"`;
  const named = finder.named(objective.field);
  const joined = kind === 'items' ? joinedColumns(finder, fields.payload, advice) : undefined;
  let payload =
    joined ??
    (fields.payload === undefined ? (named === undefined ? [] : [named]) : finder.select(fields.payload, advice));
  const index = anyIndexColumn(table);
  let id = fields.id === INDEX ? (finder.named(INDEX) ?? index) : undefined;
  id ??= required(numberRows ? undefined : fields.id, 'id', '--id') ?? finder.named('id');
  let quantity = required(fields.quantity, 'quantity', '--quantity');
  const usualWeight = (): number | undefined => [finder.named('weight')].find((index) => index !== quantity);
  const weight = transpose
    ? finder.named(fields.weight ?? 'weight')
    : (required(fields.weight, 'weight', '--weight') ?? usualWeight());
  const group = required(fields.group, 'group', '--group-by');
  const asked = namedFields(reading.options).map((name) => columnOfField(finder, name));
  const isOther = (index: number): boolean => ![id, weight, group, quantity].includes(index);
  const isFree = (index: number): boolean => isOther(index) && !asked.includes(index);
  if (id === undefined && (joined || payload.length <= 1) && kind === 'items') id = indexColumn(table);
  if (id === undefined && isFree(0)) id = labelColumn(reading, table, payload);
  if (id === undefined && payload.length === 0) id = onlyColumnOfWords(reading, table, isFree);

  // A range passes over a column that a rule reads, but a list of names means each of them.
  const isRange = /\.\.|\*/.test(fields.payload ?? '');
  if (payload.length > 1 && !joined) payload = [...new Set(payload)].filter(isRange ? isFree : isOther);
  const isGuessedList = kind === 'features' && payload.length === 0;
  if (payload.length === 0) {
    const isRestPayload = isBarePayload === true || !table.hasHeader || (id !== undefined && weight !== undefined);
    payload = spannedColumns(reading, table, [...table.columns.keys()].filter(isFree), isRestPayload);
    if (payload.length === 0) throw finder.missing(objective.field, advice);
    const span = spanOf(payload.map((index) => table.columns[index]!));
    const role = transpose ? 'elements' : objective.field;
    reading.note(`${span} ${payload.length === 1 ? 'is' : 'are'} the ${role}; --payload names others`);
  }
  if (id === undefined && !numberRows) {
    const needsId = (!!joined || payload.length === 1) && table.hasHeader;
    if (needsId) id = [table.index ? index : indexColumn(table)].find((at) => !payload.includes(at!));
    const how = table.index?.length === 0 || index !== undefined ? `, and --id ${INDEX} takes pandas' index` : '';
    if (id === undefined && needsId && kind !== 'vector' && !isGuessedList)
      throw finder.missing('id', `name the id's column with --id, or give --number-rows${how}`);
    if (id === undefined) reading.note(`there is no id column, so rows are numbered from 1; --id names one${how}`);
  }

  if (kind === 'vector' && id !== undefined) noteSquareMatrix(reading, table, id, payload);

  const inPayload = new Set(payload);
  const spare = (): number[] =>
    [...table.columns.keys()].filter((at) => !isIndex(table, at) && isFree(at) && !inPayload.has(at));
  const mayHoldPairs = (!!joined || payload.length === 1) && ['items', 'edges', 'features'].includes(kind);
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
  const weighsVertices = kind === 'edges' && mayHoldPairs && (quantity ?? fields.weight) === undefined;
  if (weighsVertices && weight !== undefined) checkEdgeWeight(reading, table, payload[0]!, weight);
  const lacksWeights = !transpose && weight === undefined && !weights && spare().length > 0;
  const likely = lacksWeights ? spare().find((at) => looksLikeWeights(table, at)) : undefined;
  const unused = spare().filter((at) => at !== unread && at !== likely);
  const unusedNames = unused.map((at) => table.columns[at]!);
  noteUnused(reading, table.noun ?? 'column', unusedNames, (at) => sampleOf(table, unused[at]!));
  if (transpose) checkTurnedWeight(reading, table, weight);
  if (lacksWeights) {
    const example = likely === undefined ? '' : `, such as ${describeValue(table.columns[likely])}`;
    reading.note(`there is no weight column, so each row weighs 1; --weight names one${example}`);
  }
  return {
    id: numberRows ? undefined : id,
    weight: transpose ? undefined : weight,
    group,
    payload,
    isJoined: !!joined,
    quantity,
  };
}
