import { nameOf } from '../../core/element.js';
import { describeValue, RecordError, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { isFields, matchName } from '../fields/field-path.js';
import { parseJson } from '../messages/json/parse.js';
import { ColumnFinder } from './tables/columns.js';
import { openCsv } from './tables/csv.js';
import { detectFormat, isJson } from './formats.js';
import { readElements } from './index.js';
import { eachJsonValue } from './json/values.js';
import { recordText } from './json/records.js';
import { refusing, type Lines } from './lines.js';
import { NumberReader } from './numbers.js';
import type { FileOptions } from './options.js';
import { faultAt } from './reading.js';
import { openSource } from './source.js';
import { checkWidth, readCell, rehearse } from './tables/table.js';
import type { Row } from './tables/rows.js';
import { openText } from './text.js';

// The files that an objective takes beside its input.

const ITEM_NAMES = ['item', 'id', 'name'];
const VALUE_NAMES = ['value', 'weight'];
const MAX_JSON_BYTES = 256 * 1024 * 1024;

type AddValue = (item: unknown, value: unknown) => void;

/** What the flags for the input may settle for these files too. */
export type SideOptions = Pick<FileOptions, 'encoding' | 'decimal'> & { payload?: string };

/** `{"a": 2, "b": 5}`, or records such as `{"item": "a", "value": 2}` or `["a", 2]`. */
async function readJsonValues(reading: Lines, add: AddValue): Promise<void> {
  await eachJsonValue(reading, (bytes, start, end, line) =>
    refusing(reading, line, () => {
      const text = recordText(bytes, start, end);
      if (text === undefined) return;
      reading.text.checkEncoding(text);
      const record = parseJson(text);
      if (Array.isArray(record) && record.length === 2) return add(record[0], record[1]);
      if (!isFields(record)) throw new RecordError('invalid-row', 'expected an item and its value');
      const keys = Object.keys(record);
      const [item, value] = [ITEM_NAMES, VALUE_NAMES].map((names) =>
        names.map((name) => matchName(keys, name)).find(Boolean),
      );
      if (item && value) return add(record[item], record[value]);
      for (const key of keys) add(key, record[key]);
    }),
  );
}

async function readTableValues(reading: Lines, numberOptions: SideOptions, add: AddValue): Promise<void> {
  const table = openCsv(reading, [...ITEM_NAMES, ...VALUE_NAMES]);
  const finder = new ColumnFinder(reading.text.name, table);
  let [item, value] = [ITEM_NAMES, VALUE_NAMES].map((names) =>
    names.map((name) => finder.named(name)).find((index) => index !== undefined),
  );
  if (table.columns.filter(Boolean).length === 2) {
    item ??= value === 0 ? 1 : 0;
    value ??= 1 - item;
  }
  const advice = 'a table of values needs two columns, or ones named "item" and "value"';
  if (item === undefined || value === undefined) throw finder.missing(item === undefined ? 'item' : 'value', advice);

  const [itemColumn, valueColumn] = [item, value];
  const numbers = new NumberReader(numberOptions.decimal, table.pointIsUsual);
  const readValue = (row: Row): number => readCell(table, row, valueColumn, (cell) => numbers.read(cell));
  rehearse(table, [readValue]);
  const visit = (row: Row): void =>
    refusing(reading, row.line, () => {
      reading.text.checkEncoding(row.original);
      checkWidth(table, row);
      add(readCell(table, row, itemColumn, String), readValue(row));
    });
  await table.eachRow(visit);
}

/** What each item is worth, from a table or from JSON. */
export async function readItemValues(path: string, options: SideOptions = {}): Promise<Map<string, number>> {
  const text = await openText(await openSource(path), { encoding: options.encoding });
  const reading: Lines = {
    text,
    options: { limits: { maxRecordBytes: MAX_JSON_BYTES, maxDepth: 2 } },
    note: () => undefined,
    refuse(line, error) {
      throw faultAt(text, line, error.message);
    },
  };
  const values = new Map<string, number>();
  const add: AddValue = (item, written) => {
    const name = nameOf(item);
    if (!name) throw new RecordError('invalid-row', `expected an item's name, not ${describeValue(item)}`);
    const value = typeof written === 'string' && written.trim() !== '' ? Number(written) : written;
    if (typeof value !== 'number' || !Number.isFinite(value) || value < 0) {
      const found = describeValue(written);
      throw new RecordError('invalid-row', `the value of ${describeValue(name)} must be a number ≥ 0, not ${found}`);
    }
    if ((values.get(name) ?? value) !== value) {
      throw new RecordError('invalid-row', `${describeValue(name)} is worth both ${values.get(name)} and ${value}`);
    }
    values.set(name, value);
  };
  try {
    await (isJson(detectFormat(text)) ? readJsonValues(reading, add) : readTableValues(reading, options, add));
  } finally {
    text.close();
  }
  if (values.size === 0) throw new UsageError(`${path} is empty: it has no values`);
  return values;
}

/** The points in a file of vectors. They are looked for under the input's own field first, and then under `vector`. */
export async function readPoints(path: string, vectors: Objective, options: SideOptions = {}): Promise<number[][]> {
  let length: number | undefined;
  const parse = (raw: unknown, id: string): unknown => {
    const point = vectors.parse(raw, id) as number[];
    if (point.length === (length ??= point.length)) return point;
    throw new RecordError('invalid-payload', `this point has ${point.length} numbers, and the first has ${length}`);
  };
  const read = async (payload?: string): Promise<number[][]> => {
    const settings = { ...options, objective: { ...vectors, parse }, numberRows: true, isBarePayload: true };
    return (await readElements(path, { ...settings, fields: { payload } })).map((point) => point.payload as number[]);
  };
  return read(options.payload).catch((error: unknown) => {
    if (options.payload === undefined || length !== undefined) throw error;
    return read();
  });
}
