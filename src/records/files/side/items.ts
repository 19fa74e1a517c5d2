import { nameOf } from '../../../core/element.js';
import { describeValue, RecordError, UsageError } from '../../../core/errors.js';
import { isFields, matchName } from '../../fields/field-path.js';
import { NumberReader } from '../numbers.js';
import { ColumnFinder } from '../tables/columns.js';
import { readCell, readNumber as readNumberCell, rehearse, type Row, type Table } from '../tables/rows.js';
import { eachRecord, type SideFile, type SideOptions, withSideFile } from './open.js';

export const ITEM_NAMES = ['item', 'id', 'name'];
/** The names that the column of numbers goes by. */
export const NUMBER_NAMES = {
  value: ['value', 'weight'],
  need: ['need', 'needs', 'count', 'quantity', 'qty', 'amount'],
};
const LIST_HEADER = /^((item|product|part|sku|ingredient|skill)([ _]?(id|name))?s?|ids?|names?|wanted|needs?)$/i;

type Noun = keyof typeof NUMBER_NAMES;
type Add = (item: unknown, number: unknown) => void;

export function readName(item: unknown): string {
  const name = nameOf(item);
  if (name) return name;
  throw new RecordError('invalid-row', `expected an item's name, not ${describeValue(item)}`);
}

export function readNumber(name: string, written: unknown, noun: Noun): number {
  const number = typeof written === 'string' && written.trim() !== '' ? Number(written) : written;
  if (typeof number === 'number' && Number.isFinite(number) && number >= 0) return number;
  throw new RecordError(
    'invalid-row',
    `the ${noun} of ${describeValue(name)} must be a number ≥ 0, not ${describeValue(written)}`,
  );
}

/** `{"a": 2, "b": 5}`, or a record such as `{"item": "a", "value": 2}` or `["a", 2]`. */
function addJson(record: unknown, noun: Noun, add: Add): void {
  if (Array.isArray(record) && record.length === 2) return add(record[0], record[1]);
  if (!isFields(record)) throw new RecordError('invalid-row', `expected an item and its ${noun}`);
  const keys = Object.keys(record);
  const [item, number] = [ITEM_NAMES, NUMBER_NAMES[noun]].map((names) =>
    names.map((name) => matchName(keys, name)).find(Boolean),
  );
  if (item && number) return add(record[item], record[number]);
  for (const key of keys) add(key, record[key]);
}

async function addRows(file: SideFile, noun: Noun, { decimal }: SideOptions, add: Add): Promise<void> {
  const table = file.table([...ITEM_NAMES, ...NUMBER_NAMES[noun]]);
  const finder = new ColumnFinder(file.name, table);
  let [item, number] = [ITEM_NAMES, NUMBER_NAMES[noun]].map((names) =>
    names.map((name) => finder.named(name)).find((index) => index !== undefined),
  );
  if (table.columns.filter(Boolean).length === 2) {
    item ??= number === 0 ? 1 : 0;
    number ??= 1 - item;
  }
  const advice = `a table of ${noun}s needs two columns, or ones named "item" and "${noun}"`;
  if (item === undefined || number === undefined) throw finder.missing(item === undefined ? 'item' : noun, advice);

  const [itemColumn, numberColumn] = [item, number];
  if (noun === 'need' && ![undefined, number].includes(finder.named('value'))) {
    file.note(
      'the column "value" is not read as part of the needs; to weigh items by it, give the file to --item-values too',
    );
  }
  const numbers = new NumberReader(decimal, table.pointIsUsual);
  const numberIn = (row: Row): number => readNumberCell(table, row, numberColumn, (cell) => numbers.readMoney(cell));
  rehearse(table, [numberIn]);
  const totals = { amountOf: numberIn, needed: [numberColumn] };
  await file.eachRow(table, (row) => add(readCell(table, row, itemColumn, String), numberIn(row)), totals);
}

/** What each item is worth, from a table or from JSON. */
export async function itemValuesIn(file: SideFile, options: SideOptions): Promise<Map<string, number>> {
  const values = new Map<string, number>();
  const add: Add = (item, written) => {
    const name = readName(item);
    const value = readNumber(name, written, 'value');
    if ((values.get(name) ?? value) !== value) {
      throw new RecordError('invalid-row', `${describeValue(name)} is worth both ${values.get(name)} and ${value}`);
    }
    values.set(name, value);
  };
  if (file.json) await eachRecord(file.json, (record) => addJson(record, 'value', add));
  else await addRows(file, 'value', options, add);
  if (values.size === 0) throw new UsageError(`${file.name} is empty: it has no values`);
  return values;
}

export const readItemValues = (path: string, options: SideOptions): Promise<Map<string, number>> =>
  withSideFile(path, options, (file) => itemValuesIn(file, options));

const isOfOneType = (list: unknown): list is unknown[] =>
  Array.isArray(list) && list.every((entry) => typeof entry === typeof list[0]);

/** A list has no header, unless its first line is a word such as "item". */
async function addWanted(file: SideFile, list: Table, { payload }: SideOptions, wanted: Set<string>): Promise<void> {
  let isFirst = true;
  await file.eachRow(list, ({ cells: [name = ''], line }) => {
    if (name.startsWith('# ')) return;
    if (isFirst && (LIST_HEADER.test(name) || (name === payload && !/^\d+$/.test(name))))
      file.note(`line ${line} is read as the header, not as the item ${describeValue(name)}`);
    else wanted.add(readName(name));
    isFirst = false;
  });
}

/** Each item's need, or a wanted list if the file has names alone. */
export async function needsIn(file: SideFile, options: SideOptions): Promise<Map<string, number> | Set<string>> {
  const needs = new Map<string, number>();
  const wanted = new Set<string>();
  let repeated: string | undefined;
  const add: Add = (item, written) => {
    const name = readName(item);
    if (needs.has(name)) repeated ??= name;
    needs.set(name, (needs.get(name) ?? 0) + readNumber(name, written, 'need'));
  };
  if (file.json) {
    // Only a file's one list holds names alone. Among several, [101, 2] is an item and its count.
    const isOneList = file.json.text.sample.replace(/"(?:[^"\\]|\\.)*"/g, '').split('[').length === 2;
    await eachRecord(file.json, (record) => {
      if (typeof record !== 'object') wanted.add(readName(record));
      else if (isOneList && isOfOneType(record)) for (const item of record) wanted.add(readName(item));
      else addJson(record, 'need', add);
    });
  } else {
    const list = file.table([], 0);
    const isList = 2 * list.sample.filter(({ cells }) => cells.slice(1).some(Boolean)).length < list.sample.length;
    await (isList ? addWanted(file, list, options, wanted) : addRows(file, 'need', options, add));
  }
  if (repeated !== undefined)
    file.note(`the counts of a repeated item, such as ${describeValue(repeated)}, are added up`);
  if (wanted.size > 0 && needs.size > 0)
    throw new UsageError(`${file.name} gives counts for some items and not for others`);
  if (wanted.size > 0) return wanted;
  if ([...needs.values()].some(Boolean)) return needs;
  throw new UsageError(`${file.name} asks for nothing: it has no item with a need above 0`);
}

export const readNeeds = (path: string, options: SideOptions = {}): ReturnType<typeof needsIn> =>
  withSideFile(path, options, (file) => needsIn(file, options));
