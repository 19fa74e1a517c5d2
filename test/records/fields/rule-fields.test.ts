// How messages give the rules their fields. test/cli/rule-fields.test.ts has the files.
import { describe, expect, it } from 'vitest';
import { coverage } from '../../../src/objectives/coverage.js';
import { DemandDecoder } from '../../../src/records/demand/decoder.js';
import { MessageDecoder } from '../../../src/records/messages/message-decoder.js';
import { frame } from '../../../src/records/messages/registry/framing.js';
import { CONVERTERS, debeziumTable } from '../../support/debezium.js';
import { decodeFully, hex, listOf, recordSchema, Schemas, spanOf } from '../messages/support/messages.js';

const registry = new Schemas();
const rules = { atLeast: { zone: 1 }, atMost: { 'owner.name': 1 }, bonus: { score: 1 } };

async function decode(message, input = {}, Decoder = MessageDecoder) {
  const decoder = new Decoder({ objective: coverage(), input: { rules, ...input }, registry });
  const decoded = await decodeFully(decoder, spanOf(message));
  return decoded.kind === 'element' ? decoded.element.fields : (decoded.error?.message ?? decoded.kind);
}

const ROW = { id: 'a', items: ['x'], zone: 7, owner: { name: 'Ash' }, score: 0.5 };
const FIELDS = { zone: '7', 'owner.name': 'Ash', score: '0.5' };
const AVRO = recordSchema('Row', {
  id: 'string',
  items: listOf('string'),
  zone: ['null', 'long'],
  owner: recordSchema('Owner', { name: { type: 'enum', name: 'Name', symbols: ['Elm', 'Ash'] } }),
  score: 'float',
});
const PROTO = `syntax = "proto3";
  message Row { string id = 1; repeated string items = 2; int32 zone = 3; Owner owner = 4; float score = 5; bool shut = 6; }
  message Owner { string name = 1; }`;
const protobuf = (more = '') => frame(registry.add(PROTO, 'PROTOBUF'), hex(`000a0161120178${more}`));

it.each([
  ['JSON', JSON.stringify(ROW)],
  ['JSON with other spellings', JSON.stringify({ id: 'a', items: ['x'], Zone: '7', 'owner.name': 'Ash', Score: '.5' })],
  ['Avro', registry.writer(AVRO)(ROW)],
  ['Protobuf', protobuf('180722050a034173682d0000003f')],
])('reads the same fields from %s', async (_, value) => {
  expect(await decode({ value })).toEqual(FIELDS);
});

it('takes what Protobuf leaves out as its default, which a filter can match', async () => {
  expect(await decode({ value: protobuf() }, { where: { shut: false } })).toEqual({
    zone: '0',
    'owner.name': null,
    score: '0',
  });
});

it.each([
  [{ score: -1 }, 'the score "score" must be a number from 0'],
  [{ score: 'high' }, 'not "high"'],
  [{ score: null }, 'the field "score", which bonus reads, is missing'],
  [{ score: undefined, scores: 1 }, 'did you mean "scores"?'],
  [{ zone: [1, 2] }, 'the field "zone" must be a text, a number, true or false'],
])('refuses %j', async (change, message) => {
  expect(await decode({ value: JSON.stringify({ ...ROW, ...change }) })).toContain(message);
});

describe.each(CONVERTERS)("Debezium's messages in %s", (converter) => {
  const columns = { id: 'int32', items: { array: 'string' }, zone: 'int64', owner: 'json', score: { decimal: 2 } };
  const create = async () => {
    const table = await debeziumTable({ converter, columns, register: (schema) => registry.add(schema) });
    return table.create({ ...ROW, id: 1, owner: '{"name":"Ash"}' });
  };

  it('give a decimal score, whose scale is never guessed', async () => {
    const unaided = await decode(await create(), { mode: 'table' });
    expect(unaided).toEqual(converter === 'json' ? expect.stringContaining('{score: SCALE}') : FIELDS);
    expect(await decode(await create(), { mode: 'table', decimals: { score: 2 } })).toEqual(FIELDS);
  });

  it("give the demand's part", async () => {
    const input = { mode: 'table', rules: { targetPer: 'zone' } };
    expect(await decode(await create(), input, DemandDecoder)).toEqual({ zone: '7' });
  });
});
