import { describe, expect, it } from 'vitest';
import type { Objective } from '../../../../src/core/objective.js';
import { coverage } from '../../../../src/objectives/coverage.js';
import { frame } from '../../../../src/records/messages/registry/framing.js';
import { CONVERTERS, debeziumTable, recordedMessages, unscaledBytes } from '../../../support/debezium.js';
import { PathComparison } from '../support/fuzz.js';
import { failure, readerOf, Schemas } from '../support/messages.js';

const TABLE = { mode: 'table' } as const;
const DEPOTS = { ...TABLE, fields: { weight: 'rent', items: 'districts' } };
const POINTS = { ...coverage(), field: 'point', parse: (raw) => raw } as Objective;
const base64 = (value: number, scale = 0) => unscaledBytes(value, scale).toString('base64');
const keyed = (id: unknown) => ({ key: JSON.stringify({ id }) });
const NO_ITEMS = '{"items":[]}';

describe('decimals with no schema', () => {
  const [numericKey] = recordedMessages('numeric-key-base64');

  it("are read in a real connector's key, and in its tombstone", async () => {
    const read = readerOf({ ...DEPOTS, decimals: { id: 0, rent: 2 } });
    expect(await read(numericKey.value, numericKey)).toMatchObject({ id: '1', weight: 4901.5 });
    expect(await read(null, { key: numericKey.key })).toEqual({ kind: 'delete', id: '1' });
  });

  it.each([undefined, 2, { rent: 2 }])('make a dead letter of that key under the setting %j', async (decimals) => {
    const read = readerOf({ ...DEPOTS, decimals });
    expect(await read(numericKey.value, numericKey)).toEqual(
      failure('invalid-id', 'input.decimals, as {id: 0}', 'AQ=='),
    );
  });

  it("are read in a real connector's point", async () => {
    const [{ key, value }] = recordedMessages('unwrapped-schemaless-decimal');
    const read = (decimals) =>
      readerOf({ ...TABLE, fields: { weight: 'rent', point: 'lat,lon' }, decimals }, undefined, POINTS)(value, { key });
    expect(await read({ rent: 2, lat: 6, lon: 6 })).toMatchObject({ payload: [49.494586, 8.565375] });
    expect(await read(2)).toEqual(failure('invalid-payload', '{lat: SCALE, lon: SCALE}', '1'));
  });

  it.each([
    [false, TABLE],
    [true, TABLE],
    [false, {}],
    [false, { fields: { id: 'after.id', weight: 'after.weight', items: 'after.items' }, groupBy: 'after.zone' }],
  ])('give what a schema gives, flattened: %s, with %j', async (flatten, input) => {
    const whole = { decimal: 0 };
    const columns = {
      id: whole,
      zone: { decimal: 1 },
      weight: { decimal: 2 },
      items: { array: whole },
      value: 'numeric',
    };
    const outcomes = [];
    for (const converter of ['json', 'json-with-schema'] as const) {
      const table = await debeziumTable({ converter, columns, flatten, key: ['id', 'zone'] });
      const decimals = converter === 'json' ? { ID: 0, zone: 1, 'after.weight': 2, items: 0 } : { id: 5, weight: 5 };
      const read = readerOf({ groupBy: 'zone', ...input, decimals });
      const rows = [1, 300, 3_852_648].map((id) => ({ id, zone: 2.5, weight: 1234, items: [id, 7], value: 1 }));
      const messages = rows.flatMap((row) => [table.create(row), table.delete(row), table.tombstone(row)]);
      outcomes.push(await Promise.all(messages.map((message) => read(message.value, message))));
    }
    expect(outcomes[0]).toEqual(outcomes[1]);
    expect(outcomes[0][6]).toMatchObject({ group: '2.5', weight: 1234, payload: ['3852648', '7'] });
  });

  it("are read in a key that is one bare value, by the id's name", async () => {
    expect(await readerOf({ ...TABLE, decimals: { id: 0 } })(NO_ITEMS, { key: '"AQ=="' })).toHaveProperty('id', '1');
    expect(await readerOf(TABLE)(NO_ITEMS, { key: '"AQ=="' })).toHaveProperty('code', 'invalid-id');
  });

  it.each([
    ['{"id":"AQ==","items":[]}', {}, 'invalid-id'],
    ['{"op":"c","after":{"id":"a","zone":"AIA=","items":[]}}', { groupBy: 'zone' }, 'invalid-group'],
  ])('are refused in %s, even if it would be turned down', async (value, input, code) => {
    expect(await readerOf(input)(value)).toEqual(failure(code, 'input.decimals'));
    const paths = new PathComparison({ input });
    for (let round = 0; round < 20; round++)
      await paths.check({ value: round % 2 ? value : value.replace(/A..=/, 'b') });
    expect(paths.counts.error).toBe(10);
  });

  it.each([1, 100_000])('are refused in all keys from the first evident one, counting from %i', async (first) => {
    const read = readerOf(TABLE);
    const ids = [...Array.from({ length: 64 }, (_, step) => first + step), 3_852_648, 2 ** 45];
    const codes = [];
    for (const id of ids) codes.push((await read(NO_ITEMS, keyed(base64(id)))).code);
    expect(new Set(codes.slice(codes.indexOf('invalid-id')))).toEqual(new Set(['invalid-id']));
    // A row that came before that can still be deleted.
    expect(await read(null, keyed('Oslo'))).toEqual({ kind: 'delete', id: 'Oslo' });
  });

  it.each([undefined, 2])('are not seen in text, under the setting %j', async (decimals) => {
    const read = readerOf({ ...TABLE, decimals });
    await read(NO_ITEMS, keyed('AQ=='));
    const uuid = Buffer.alloc(16, 7).toString('base64');
    for (const id of ['Paris', 'ab12', 'Oslo', '1234', 'A/B1', 'Km/h', 'TCP/IPv4', uuid]) {
      expect(await read(NO_ITEMS, keyed(id))).toHaveProperty('id', id);
      expect(await read(NO_ITEMS, keyed(id))).toHaveProperty('group');
    }
  });

  it.each(['text', { id: 'text' }] as const)('are text under the setting %j', async (decimals) => {
    expect(await readerOf({ ...TABLE, decimals })(NO_ITEMS, keyed('AQ=='))).toMatchObject({ id: 'AQ==', weight: 1 });
  });

  it("are not seen in a plain record's random id", async () => {
    expect(await readerOf()('{"id":"EjRWeJq83vA=","items":[]}')).toHaveProperty('group');
  });
});

it("decimals from Connect's JSON Schema converter are read by their schema", async () => {
  const decimal = (scale: number) => ({
    type: 'number',
    title: 'org.apache.kafka.connect.data.Decimal',
    'connect.type': 'bytes',
    'connect.parameters': { scale: String(scale) },
  });
  const optional = (schema) => ({ 'connect.index': 0, oneOf: [{ type: 'null' }, schema] });
  const row = { properties: { weight: optional(decimal(2)), items: { type: 'array', items: optional(decimal(0)) } } };
  const registry = new Schemas();
  const writer = (schema) => {
    const id = registry.add(schema, 'JSON');
    return (value) => frame(id, Buffer.from(JSON.stringify(value)));
  };
  const key = writer({ properties: { id: decimal(0) } })({ id: base64(3_852_648) });
  const write = writer({ properties: { after: optional({ $ref: '#/definitions/row' }) }, definitions: { row } });
  const read = readerOf(TABLE, registry);
  // The second time, the fast paths know the layout.
  for (const weight of [12.34, 5, 0.01]) {
    const value = write({ op: 'c', after: { weight: base64(weight, 2), items: [base64(1)] } });
    expect(await read(value, { key })).toEqual({ group: 'default', id: '3852648', weight, payload: ['1'] });
  }
});

it.each(CONVERTERS)('a payload that is null in an update, in %s, may be a large column', async (converter) => {
  for (const flatten of [false, true]) {
    const registry = new Schemas();
    const table = await debeziumTable({
      converter,
      flatten,
      decimals: 'double',
      register: (schema) => registry.add(schema),
    });
    const read = (message) => readerOf(TABLE, registry)(message.value, message);
    const row = { id: 'a', weight: 1, items: null };
    expect(await read(table.update(row))).toEqual(failure('missing-field', 'REPLICA IDENTITY FULL', 'a'));
    if (!flatten) expect(await read(table.create(row))).toHaveProperty('message', 'the field "items" is null');
  }
});
