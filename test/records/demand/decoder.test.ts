import { describe, expect, it } from 'vitest';
import { coverage } from '../../../src/objectives/coverage.js';
import { facilityLocation } from '../../../src/objectives/facility-location.js';
import { radius } from '../../../src/objectives/radius.js';
import { ALL_GROUPS, DemandDecoder, demandEntryOf } from '../../../src/records/demand/decoder.js';
import { demandOptionsSchema, demandTable } from '../../../src/records/demand/options.js';
import { frame } from '../../../src/records/messages/registry/framing.js';
import { CONVERTERS, debeziumTable } from '../../support/debezium.js';
import { decodeFully, failure, hex, outcomeOf, Schemas, spanOf } from '../messages/support/messages.js';

const RADIUS = radius({ references: [[0, 0]], within: '5km' });
const LON_LAT = { fields: { point: 'lon,lat', value: 'households' } };

function readerOf(objective, settings = {}, groupBy?: string, registry?: Schemas) {
  const input = demandTable({ demand: demandOptionsSchema.parse({ topic: 't', ...settings }), input: { groupBy } })!;
  const decoder = new DemandDecoder({ objective, input, registry });
  return async (message) => {
    const given = 'key' in message ? message : { key: 'a', value: JSON.stringify(message) };
    const decoded = await decodeFully(decoder, spanOf(given));
    if (decoded.kind !== 'element') return outcomeOf(decoded);
    return { ...(groupBy && { group: decoded.group }), ...demandEntryOf(decoded.element) };
  };
}

it('reads items, points and vectors from the fields of those names', async () => {
  expect(await readerOf(coverage())({ weight: 'heavy' })).toEqual({ id: 'a', value: 1 });
  expect(await readerOf(coverage())({ Value: '2.5', need: 3 })).toEqual({ id: 'a', value: 2.5, need: 3 });
  expect(await readerOf(RADIUS)({ point: 'POINT (2 1)', need: 2 })).toEqual({
    id: 'a',
    value: 1,
    need: 2,
    point: [1, 2],
  });
  const vectors = readerOf(facilityLocation({ references: [[1, 0]] }));
  expect(await vectors({ vector: '[3, 4]', value: 0, need: 'x' })).toEqual({ id: 'a', value: 0, vector: [3, 4] });
});

it('tells a record with no field of groups from one whose group is unusable', async () => {
  const read = readerOf(coverage(), {}, 'region');
  expect(await read({ region: 7 })).toMatchObject({ group: '7' });
  expect(await read({})).toMatchObject({ group: ALL_GROUPS });
  expect(await read({ region: null })).toEqual(failure('missing-field', '"region" (the group) is null', 'a'));
  expect(await read({ region: '' })).toEqual(failure('invalid-group', 'field "region"', 'a'));
});

it.each([
  [{ lat: 1, lon: 2 }, 'missing-field', 'the field "households" (the value) is missing'],
  [{ lat: 1, lon: 2, households: -1 }, 'invalid-weight', 'field "households": the value must be'],
  [{ lat: 1, lon: 2, households: 1e200 }, 'invalid-weight', 'field "households": the value must be'],
  [{ lat: 1, lon: 2, households: 1, need: 'two' }, 'invalid-payload', 'field "need": the need must be'],
  [
    { lat: 1, lon: 2, households: 1, need: 'Ag==' },
    'invalid-payload',
    "demand.decimals to the column's scale, as {need",
  ],
  [{ lat: 91, lon: 2, households: 1 }, 'invalid-payload', 'the latitude 91'],
  [[1, 2], 'missing-field', 'a record must be an object'],
])('refuses %j, with its id', async (record, code, text) => {
  expect(await readerOf(RADIUS, LON_LAT)(record)).toEqual(failure(code, text, 'a'));
});

describe.each(CONVERTERS)("Debezium's messages in %s", (converter) => {
  const DECIMALS = { lat: 4, lon: 4, households: 1, need: 0 };
  const ROW = { id: 7, lat: 59.9139, lon: 10.7522, households: 2.5, need: 2, region: 'east' };
  const numbers = Object.fromEntries(Object.entries(DECIMALS).map(([name, decimal]) => [name, { decimal }]));

  it.each([
    ['points', RADIUS, LON_LAT, { value: 2.5, point: [ROW.lat, ROW.lon] }, false],
    ['flattened points', RADIUS, LON_LAT, { value: 2.5, point: [ROW.lat, ROW.lon] }, true],
    ['items', coverage(), {}, { value: 1 }, false],
    ['flattened items', coverage(), { fields: { value: 'households' } }, { value: 2.5 }, true],
  ])('change a table of %s', async (_, objective, settings, expected, flatten) => {
    const registry = new Schemas();
    const columns = { id: 'int32', ...numbers, region: 'string' } as const;
    const table = await debeziumTable({ converter, columns, flatten, register: (schema) => registry.add(schema) });
    const decimals = converter === 'json' ? DECIMALS : undefined;
    const read = readerOf(objective, { ...settings, decimals }, 'region', registry);
    for (const message of [table.snapshot(ROW), table.create(ROW), table.update(ROW, { ...ROW, need: 1 })])
      expect(await read(message)).toEqual({ id: '7', group: 'east', need: 2, ...expected });
    for (const message of [table.delete(ROW), table.tombstone(ROW)])
      expect(await read(message)).toEqual({ kind: 'delete', id: '7' });
    expect(await read(table.heartbeat())).toEqual({ kind: 'turned-down' });
    if (flatten) return;
    expect(await read(table.truncate())).toEqual({ kind: 'truncate' });
    expect(await read(table.message())).toEqual({ kind: 'turned-down' });
  });
});

it('reads Protobuf, under an integer key', async () => {
  const registry = new Schemas();
  const id = registry.add('syntax = "proto3"; message Want { int32 value = 1; int32 need = 2; }', 'PROTOBUF');
  const read = readerOf(coverage(), { keyFormat: 'integer' }, undefined, registry);
  const message = { key: hex('00000011'), value: frame(id, hex('0008051003')) };
  expect(await read(message)).toEqual({ id: '17', value: 5, need: 3 });
});
