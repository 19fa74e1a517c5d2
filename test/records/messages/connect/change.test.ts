import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import type { Objective } from '../../../../src/core/objective.js';
import { coverage } from '../../../../src/objectives/coverage.js';
import { CONVERTERS, debeziumTable } from '../../../support/debezium.js';
import { failure, listOf, readerOf, recordSchema, Schemas } from '../support/messages.js';

const ROW = { id: 'a', weight: 12.34, items: ['x', 'y'] };
const ELEMENT = { group: 'default', id: 'a', weight: 12.34, payload: ['x', 'y'] };
const TABLE = { mode: 'table' };
const UNAVAILABLE = '__debezium_unavailable_value';
const COLUMNS = { id: 'string', weight: 'double', items: { array: 'string' } };

/** The table's builders, and a reader of their messages. JSON with no schema needs its decimals in another form. */
async function setUp(converter, options = {}, input = {}, objective?: Objective) {
  const registry = new Schemas();
  const decimals = converter === 'json' ? 'double' : 'precise';
  const table = await debeziumTable({ converter, decimals, register: (schema) => registry.add(schema), ...options });
  const read = readerOf(input, registry, objective);
  return { table, read: ({ key, value }) => read(value, { key }) };
}

describe.each(CONVERTERS)("Debezium's messages in %s", (converter) => {
  it('change a table', async () => {
    const { table, read } = await setUp(converter, {}, TABLE);
    for (const message of [table.snapshot(ROW), table.create(ROW), table.update(ROW, { ...ROW, weight: 1 })]) {
      expect(await read(message)).toEqual(ELEMENT);
    }
    expect(await read(table.delete(ROW))).toEqual({ kind: 'delete', id: 'a' });
    expect(await read(table.tombstone(ROW))).toEqual({ kind: 'delete', id: 'a' });
    expect(await read(table.truncate())).toEqual({ kind: 'truncate' });
    expect(await read(table.heartbeat())).toEqual({ kind: 'turned-down' });
    expect(await read(table.message())).toEqual({ kind: 'turned-down' });
    expect(await read(table.update({ ...ROW, items: null }))).toEqual(failure('missing-field', '"items" is null', 'a'));
    expect(await read({ ...table.delete(ROW), key: null })).toEqual(failure('missing-field', 'no key'));
  });

  it('are events, of which a delete and a truncate are dead letters', async () => {
    const { table, read } = await setUp(converter);
    expect(await read(table.create(ROW))).toEqual(ELEMENT);
    expect(await read(table.heartbeat())).toEqual({ kind: 'turned-down' });
    for (const message of [table.delete(ROW), table.tombstone(ROW), table.truncate()]) {
      expect(await read(message)).toEqual(failure('null-value', 'set input.mode: table'));
    }
  });

  it('may be flattened', async () => {
    const { table, read } = await setUp(converter, { flatten: true }, TABLE);
    expect(await read(table.update(ROW))).toEqual(ELEMENT);
    expect(await read(table.delete(ROW))).toEqual({ kind: 'delete', id: 'a' });
  });

  it.each([{}, TABLE])('may be mapped by hand, with %j', async (mode) => {
    const outer = converter === 'json-with-schema' ? 'payload.' : '';
    const fields = Object.fromEntries(['id', 'weight', 'items'].map((part) => [part, `${outer}after.${part}`]));
    const { table, read } = await setUp(converter, {}, { ...mode, fields, groupBy: `${outer}source.table` });
    expect(await read(table.update(ROW))).toEqual({ ...ELEMENT, group: 'sites' });
    expect(await read(table.delete(ROW))).toMatchObject(mode === TABLE ? { kind: 'delete' } : { code: 'null-value' });
    expect(await read(table.truncate())).toMatchObject(mode === TABLE ? { kind: 'truncate' } : { code: 'null-value' });
  });

  it('name the columns when one is missing', async () => {
    const { table, read } = await setUp(converter, {}, { fields: { items: 'serves' } });
    expect(await read(table.create(ROW))).toEqual(failure('missing-field', 'the record has "id", "weight", "items"'));
  });

  it("may have columns named like the envelope's fields, and JSON columns", async () => {
    const columns = { id: 'int64', op: 'string', source: 'double', payload: 'json' };
    const input = { fields: { weight: 'source', items: 'payload.serves' }, groupBy: 'op' };
    const { table, read } = await setUp(converter, { columns }, input);
    const row = { id: 7, op: 't', source: 2, payload: { serves: ['x'] } };
    expect(await read(table.create(row))).toEqual({ group: 't', id: '7', weight: 2, payload: ['x'] });
    expect(await read(table.update({ ...row, payload: UNAVAILABLE }))).toEqual(failure('invalid-payload', 'REPLICA'));
  });

  it.each([
    ['string', [UNAVAILABLE]],
    ['string', [Buffer.from(UNAVAILABLE).toString('base64')]],
    ['string', [javaNameUuid(UNAVAILABLE)]],
    ['int32', [...Buffer.from(UNAVAILABLE)]],
  ])('never give the placeholder of an unchanged column as items %#', async (array, items) => {
    const { table, read } = await setUp(converter, { columns: { ...COLUMNS, items: { array } } }, TABLE);
    expect(await read(table.update({ ...ROW, items }))).toEqual(
      failure('invalid-payload', 'REPLICA IDENTITY FULL', 'a'),
    );
  });

  // As base64, 1234 is -26,258.96 and 0x10 is -29,414.36, at a scale of 2.
  const WEIGHTS = [0, 0.01, 1.28, 12.34, 327.68, 1234, 99_999_999.99];
  const KINDS = [{ decimal: 2 }, 'numeric'].flatMap((weight) =>
    ['precise', 'double', 'string'].map((mode) => [weight, mode]),
  );

  it.each(KINDS)('give the exact weight from a column of %j in the mode %s', async (weight, decimals) => {
    const setting = { precise: 2, string: 'text' }[decimals];
    const input = converter === 'json' ? { decimals: setting } : {};
    const { table, read } = await setUp(converter, { columns: { ...COLUMNS, weight }, decimals }, input);
    for (const weight of WEIGHTS) expect(await read(table.create({ ...ROW, weight }))).toEqual({ ...ELEMENT, weight });
    for (const weight of [-26_258.96, -29_414.36]) {
      expect(await read(table.create({ ...ROW, weight }))).toEqual(failure('invalid-weight', `not ${weight}`));
    }
  });

  it('give a point from two decimal columns, and an id from a third', async () => {
    const columns = { id: 'numeric', lat: { decimal: 6 }, lon: 'numeric' };
    const objective = { ...coverage(), field: 'point', parse: (raw) => raw } as Objective;
    const { table, read } = await setUp(converter, { columns }, { fields: { point: 'lat,lon' } }, objective);
    const row = { id: 501, lat: 40.815401, lon: -73.04 };
    expect(await read(table.create(row))).toMatchObject({ id: '501', payload: [row.lat, row.lon] });
  });
});

/** Java's UUID.nameUUIDFromBytes. */
function javaNameUuid(text: string): string {
  const bytes = createHash('md5').update(text).digest();
  bytes[6] = (bytes[6]! & 0x0f) | 0x30;
  bytes[8] = (bytes[8]! & 0x3f) | 0x80;
  return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

describe('a weight in quotes, with no schema', () => {
  const layouts = [
    (row) => ({ op: 'c', after: row }),
    (row) => ({ ...row, __deleted: 'false' }),
    (row) => ({ schema: null, payload: row }),
  ];
  const weigh = (layout, weight, input = {}) => readerOf(input)(JSON.stringify(layout({ ...ROW, weight })));

  it.each(layouts)('is refused if it could be base64, in layout %#', async (layout) => {
    expect(await weigh(layout, '1234')).toEqual(
      failure('invalid-weight', '"1234" may be a number or a decimal in base64'),
    );
    for (const text of ['1234', '0x10', 'BNI=']) {
      expect(await weigh(layout, text)).toEqual(failure('invalid-weight', 'decimal.handling.mode=double'));
    }
    for (const text of ['12.5', '123', '12345'])
      expect(await weigh(layout, text)).toHaveProperty('weight', Number(text));
  });

  it('is a number in a plain record, unless input.decimals gives a scale', async () => {
    expect(await weigh((row) => row, '1234')).toHaveProperty('weight', 1234);
    expect(await weigh((row) => row, 'BNI=')).toEqual(
      failure('invalid-weight', "input.decimals to the column's scale"),
    );
    expect(await weigh((row) => row, 'BNI=', { decimals: 2 })).toHaveProperty('weight', 12.34);
  });
});

describe('a plain record', () => {
  it.each([
    { payload: { items: ['z'] } },
    { schema: { type: 'struct' }, payload: null },
    { op: 'u', after: { id: 'b', items: ['z'] } },
    { op: 'd', before: null, after: null, source: {} },
    { op: 't', ts_ms: 1, __deleted: false },
  ])('may have %j beside its own fields', async (rest) => {
    expect(await readerOf(TABLE)(JSON.stringify({ ...ROW, ...rest }), { key: 'a' })).toEqual(ELEMENT);
  });

  it('may have them in Avro', async () => {
    const registry = new Schemas();
    const write = registry.writer(
      recordSchema('R', { op: 'string', after: 'null', id: 'string', weight: 'double', items: listOf('string') }),
    );
    expect(await readerOf({}, registry)(write({ ...ROW, op: 'd', after: null }))).toEqual(ELEMENT);
  });

  it.each([
    ['{"id":"a","op":"t"}', 'missing-field', 'the field "items" is missing'],
    ['{"op":"x","after":null}', 'unsupported-format', 'op is "x"'],
    ['{"op":"u","after":null}', 'missing-field', 'no row in "after"'],
  ])('that lacks its payload is no truncate: %s', async (value, code, text) => {
    expect(await readerOf(TABLE)(value, { key: 'a' })).toEqual(failure(code, text, 'a'));
  });

  it.each(['null', '{"schema":null,"payload":null}'])(
    'is deleted by %s, as older converters write a tombstone',
    async (value) => {
      expect(await readerOf(TABLE)(value, { key: 'a' })).toEqual({ kind: 'delete', id: 'a' });
    },
  );
});
