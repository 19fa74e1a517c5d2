// The wanted items of a file in which one record holds all of an item: its value, its need, its group and other fields.
import { nameOf } from '../../../core/element.js';
import { describeValue, RecordError, tryOut, UsageError } from '../../../core/errors.js';
import { type Fields, foldName, isFields } from '../../fields/field-path.js';
import { groupNameOf } from '../../fields/mapping.js';
import { recordText, RecordParser } from '../json/record-parser.js';
import { streamedRecords } from '../json/values.js';
import type { Lines } from '../lines.js';
import { looksLikeMoney, looksNumeric, NumberReader } from '../numbers.js';
import { ColumnFinder } from '../tables/columns.js';
import { cellsReader } from '../tables/fields.js';
import { readNumber as readNumberCell, rehearse, type Row, sampleOf } from '../tables/rows.js';
import { DemandRows, type Extras } from './demand-rows.js';
import { ITEM_NAMES, itemValuesIn, needsIn, NUMBER_NAMES, readName, readNumber } from './items.js';
import { columnNamed, eachRecord, fieldNamed, type SideFile, type SideOptions, withSideFile } from './open.js';

export interface WantedItem extends Extras {
  readonly id: string;
  readonly value?: number;
  readonly need?: number;
  readonly group?: string;
}

export interface WantedOptions extends SideOptions {
  /** What a file's numbers are, where no name says. */
  readonly numbers?: 'needs' | 'values';
  /** What the file was given as, and so what its one unnamed column of numbers is. */
  readonly role?: 'need' | 'value';
  /** By item, the fields that another file has for it. */
  readonly records?: ReadonlyMap<string, Fields>;
}

/** Takes an item's id, value, need and group, unchecked. */
type Add = (found: readonly unknown[], extras: Extras) => void;

interface WantedReading {
  readonly options: WantedOptions;
  readonly rows: DemandRows;
  readonly add: Add;
}

const withOtherFile = ({ records }: WantedOptions, id: unknown, own: unknown): unknown =>
  records ? { ...records.get(nameOf(id) ?? ''), ...(own as Fields) } : own;

/** The names that the id, the value, the need and the group may go by. */
function namesOfParts({ demandFields: own, groupBy }: SideOptions): string[][] {
  const usual = [ITEM_NAMES, NUMBER_NAMES.value, NUMBER_NAMES.need, []];
  return [own?.id, own?.value, own?.need, groupBy].map((name, at) => [...(name ? [name] : []), ...usual[at]!]);
}

/** False if the file is a list, or a map from items to numbers. */
async function addRecords(json: Lines, { options, rows, add }: WantedReading): Promise<boolean> {
  const finders = namesOfParts(options).map(fieldNamed);
  const partsOf = (record: unknown): unknown[] => finders.map((find) => (isFields(record) ? find(record) : undefined));
  const sample: unknown[] = [];
  await streamedRecords(json).each((bytes, start, end) => {
    const text = recordText(bytes, start, end);
    if (text !== undefined) sample.push(tryOut(() => new RecordParser(json).parse(text)));
  }, 2);
  const [id, value, need] = tryOut(() => partsOf(sample[0])) ?? [];
  // A lone {"id": 2, "b": 5} is a map.
  const isNamed = id !== undefined && (sample.length > 1 || typeof id === 'string' || (value ?? need) !== undefined);
  const visit = (record: unknown): void => {
    const found = partsOf(record);
    const extras = rows.ofRecord(withOtherFile(options, found[0], record));
    if (!extras) return;
    // With no name to go by, the one number that nothing else reads is what the file was given for.
    const spare = options.role && (found[1] ?? found[2]) === undefined ? spareNumbers(record as Fields) : [];
    if (spare.length === 1) found[options.role === 'value' ? 1 : 2] = spare[0];
    add(found, extras);
  };
  const taken = [...namesOfParts(options).flat(), ...rows.asked].map(foldName);
  const spareNumbers = (record: Fields): unknown[] =>
    Object.entries(record).flatMap(([key, one]) =>
      typeof one === 'number' && !taken.includes(foldName(key)) ? one : [],
    );
  if (isNamed) await eachRecord(json, visit);
  return isNamed;
}

/** False if the file is a list, or has two columns whose names do not say what the numbers are. */
async function addRows(file: SideFile, { options, rows, add }: WantedReading): Promise<boolean> {
  const names = namesOfParts(options);
  const table = file.table([...names.flat(), ...rows.asked]);
  const finder = new ColumnFinder(file.name, table);
  const [named, namedValue, namedNeed, group] = names.map((some) => columnNamed(finder, some));
  const asked = rows.askedColumns(finder).filter((at) => at !== undefined);
  const spare = [...table.columns.keys()].filter(
    (at) => table.columns[at] && ![named, namedValue, namedNeed, group, ...asked].includes(at),
  );
  const saysMore = (namedValue ?? namedNeed ?? group ?? asked[0]) !== undefined;
  const id = named ?? (saysMore ? spare.shift() : undefined);
  const numeric = spare.filter((at) => sampleOf(table, at).some((cell) => looksNumeric(cell) || looksLikeMoney(cell)));
  if (id === undefined || (!saysMore && spare.length <= Math.min(1, numeric.length))) return false;
  const sole = (namedValue ?? namedNeed) === undefined && numeric.length === 1 ? numeric[0] : undefined;
  const value = namedValue ?? (options.role === 'value' ? sole : undefined);
  const need = namedNeed ?? (options.role === 'need' ? sole : undefined);
  if (options.role === 'value' ? value === undefined : options.role && need === undefined && numeric.length > 1)
    throw finder.missing(options.role!, `name the column of the items' ${options.role}s so`);
  if (options.role === 'need' && value !== undefined && !options.records)
    file.note(
      'the column of values is not read as part of the needs; to weigh items by it, give the file to --item-values too',
    );
  if ((value ?? need) === undefined && numeric.length > 0) {
    const example = describeValue(table.columns[numeric[0]!]);
    file.note(`each item is wanted once and is worth 1; demand.fields.need or value names a column such as ${example}`);
  }

  const numbers = new NumberReader(options.decimal, table.pointIsUsual);
  const numberIn = (row: Row, at: number | undefined): number | undefined =>
    at === undefined ? undefined : readNumberCell(table, row, at, (cell) => numbers.readMoney(cell));
  const valueIn = (row: Row): number | undefined => numberIn(row, value);
  const needIn = (row: Row): number | undefined => (row.cells[need ?? -1] ? numberIn(row, need) : undefined);
  rehearse(table, [valueIn, needIn]);
  const groupIn = (row: Row): unknown => (group === undefined ? undefined : (row.cells[group] ?? ''));
  const totals = { amountOf: (row: Row) => (needIn(row) ?? valueIn(row))!, needed: [need ?? value ?? id] };
  const cellsOf = options.records && cellsReader(table);
  const extrasOf = cellsOf
    ? (row: Row) => rows.ofRecord(withOtherFile(options, row.cells[id], cellsOf(row)))
    : rows.rowReader(table, finder, numbers);
  const visit = (row: Row): void => {
    const extras = extrasOf(row);
    if (extras) add([row.cells[id], valueIn(row), needIn(row), groupIn(row)], extras);
  };
  await file.eachRow(table, visit, totals);
  return true;
}

/** As in a file of needs, the counts of a repeated item add up. As in one of values, its values must agree. */
function merged(item: WantedItem, earlier: WantedItem): WantedItem {
  const [now, before] = [item, earlier].map(({ value, group, fields }): Fields => ({ value, group, ...fields }));
  const part = Object.keys(now!).find((name) => now![name] !== before![name]);
  if (part === undefined) return item.need === undefined ? earlier : { ...item, need: item.need + (earlier.need ?? 0) };
  const both = `${describeValue(before![part])} and ${describeValue(now![part])}`;
  const fault = `${describeValue(item.id)} has the ${part}s ${both}, and an item can have only one`;
  throw new RecordError('invalid-row', fault);
}

async function readUnnamed(file: SideFile, options: WantedOptions): Promise<WantedItem[]> {
  const { value, need } = options.demandFields ?? {};
  const numbers =
    options.numbers ??
    (options.role && `${options.role}s`) ??
    (value === undefined ? need && 'needs' : need ? undefined : 'values');
  const isList = !file.json && file.table([], 0).sample.every(({ cells }) => !cells.slice(1).some(Boolean));
  if (numbers === 'values' && !isList)
    return [...(await itemValuesIn(file, options))].map(([id, worth]) => ({ id, value: worth }));
  const needs = await needsIn(file, options);
  if (needs instanceof Set) return [...needs].map((id) => ({ id }));
  if (!numbers) file.note('the numbers are read as needs; --numbers values reads them as what each item is worth');
  return [...needs].map(([id, count]) => ({ id, need: count }));
}

/** Reads any file of needs or of items' values, and one that has both. */
export function readWantedItems(path: string, options: WantedOptions): Promise<WantedItem[]> {
  return withSideFile(path, options, async (file) => {
    const items = new Map<string, WantedItem>();
    let repeated: string | undefined;
    const add: Add = ([name, value, need, given], extras) => {
      const id = readName(name);
      const group = groupNameOf(given);
      if (group === undefined && given !== undefined)
        throw new RecordError('invalid-group', `${describeValue(given)} cannot name the group of an item`);
      const numberOf = (written: unknown, noun: 'value' | 'need'): number | undefined =>
        written === undefined || (written === null && noun === 'need') ? undefined : readNumber(id, written, noun);
      const item = { id, value: numberOf(value, 'value'), need: numberOf(need, 'need'), group, ...extras };
      if (items.has(id) && item.need !== undefined) repeated ??= id;
      items.set(id, items.has(id) ? merged(item, items.get(id)!) : item);
    };
    const rows = new DemandRows(file, options);
    const reading = { options, rows, add };
    const isNamed = !options.numbers && (await (file.json ? addRecords(file.json, reading) : addRows(file, reading)));
    for (const { id, ...numbers } of isNamed ? [] : await readUnnamed(file, options)) {
      const extras = rows.ofRecord(withOtherFile(options, id, { item: id, ...numbers }), () => undefined);
      if (extras) items.set(id, { id, ...numbers, ...extras });
    }
    rows.end();
    if (items.size === 0) throw new UsageError(`${file.name} is empty: it has no items`);
    if (repeated !== undefined)
      file.note(`the counts of a repeated item, such as ${describeValue(repeated)}, are added up`);
    return [...items.values()];
  });
}
