import { describe, expect, it } from 'vitest';
import { coverage } from '../../../src/objectives/coverage.js';
import { MessageDecoder } from '../../../src/records/messages/message-decoder.js';
import { frame } from '../../../src/records/messages/registry/framing.js';
import { decodeFully, hex, listOf, recordSchema, Schemas, spanOf } from './support/messages.js';

const ROW = { id: 'a', items: ['x'], name: 'Café "1"', address: { city: 'Basel' } };
const EVENT = { before: null, after: ROW, op: 'u', source: { lsn: 5 } };
const ROW_SCHEMA = recordSchema('Row', {
  id: 'string',
  items: listOf('string'),
  name: ['null', 'string'],
  address: recordSchema('Address', { city: 'string' }),
});
const EVENT_SCHEMA = recordSchema('Event', {
  before: 'null',
  after: ROW_SCHEMA,
  op: 'string',
  source: recordSchema('Source', { lsn: 'int' }),
});
const under = (path: string) => ({ id: `${path}.id`, items: `${path}.items` });
const wrapped = (payload: object) => JSON.stringify({ schema: null, payload });
const registry = new Schemas();

async function rowOf(value: Buffer | string, fields = {}, areWanted = true) {
  const decoder = new MessageDecoder({ objective: coverage(), input: { fields }, registry, rows: { areWanted } });
  const decoded = await decodeFully(decoder, spanOf({ value }));
  if (decoded.kind !== 'element') throw new Error(JSON.stringify(decoded));
  return decoded.element.row;
}

describe("an element's whole row", () => {
  it.for([
    ['JSON', JSON.stringify(ROW), {}],
    ["Connect's wrapper", wrapped(ROW), {}],
    ['a wrapper that is mapped by hand', wrapped(ROW), under('payload')],
    ['an event', JSON.stringify(EVENT), {}],
    ['an event that is mapped by hand', JSON.stringify(EVENT), under('after')],
    ['an event whose row is text', JSON.stringify({ ...EVENT, after: JSON.stringify(ROW) }), {}],
    ['a wrapped event', wrapped(EVENT), {}],
    ['a wrapped event that is mapped by hand', wrapped(EVENT), under('payload.after')],
    ['Avro', registry.writer(ROW_SCHEMA)(ROW), {}],
    ['an event in Avro', registry.writer(EVENT_SCHEMA)(EVENT), {}],
    ['an event in Avro that is mapped by hand', registry.writer(EVENT_SCHEMA)(EVENT), under('after')],
  ] as const)('has every column and no envelope, from %s', async ([, value, fields]) => {
    expect(await rowOf(value, fields)).toBe(JSON.stringify(ROW));
    expect(await rowOf(value, fields, false)).toBeUndefined();
  });

  it('has every field of Protobuf', async () => {
    const text = 'syntax = "proto3"; message Row { string id = 1; repeated string items = 2; int32 floors = 3; }';
    const value = frame(registry.add(text, 'PROTOBUF'), hex('000a01611201781807'));
    expect(await rowOf(value)).toBe('{"id":"a","items":["x"],"floors":7}');
  });

  it('keeps long whole numbers exact, and columns that are named like those of an event', async () => {
    const text = '{"id":"a","items":["x"],"serial":9007199254740993,"op":"u","after":{"n":1}}';
    expect(await rowOf(text)).toBe(text);
  });

  it("has a number for a decimal in Connect's schema", async () => {
    const price = {
      field: 'price',
      type: 'bytes',
      name: 'org.apache.kafka.connect.data.Decimal',
      parameters: { scale: '2' },
    };
    const value = { schema: { type: 'struct', fields: [price] }, payload: { ...ROW, price: 'BNI=' } };
    expect(JSON.parse((await rowOf(JSON.stringify(value)))!)).toEqual({ ...ROW, price: 12.34 });
  });
});
