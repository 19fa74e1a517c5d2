import { describe, expect, it } from 'vitest';
import { coverage } from '../../../../src/objectives/coverage.js';
import { MessageDecoder } from '../../../../src/records/messages/message-decoder.js';
import { frame } from '../../../../src/records/messages/registry/framing.js';
import { CONVERTERS, debeziumTable, recordedMessages } from '../../../support/debezium.js';
import { decodeFully, hex, Schemas, spanOf, type TestMessage } from '../support/messages.js';

async function positionOf(message: TestMessage, registry?: Schemas) {
  const decoder = new MessageDecoder({ objective: coverage(), input: { mode: 'table' }, registry });
  const span = spanOf(message);
  await decodeFully(decoder, span);
  return decoder.positionOf(span);
}

describe("an event's position", () => {
  it('orders real messages of one millisecond', async () => {
    const positions = await Promise.all(recordedMessages('truncate-same-millisecond').map((one) => positionOf(one)));
    expect(positions).toEqual([35612376, 35623176, 35612200].map((lsn) => [0, lsn]));
  });

  it.each(CONVERTERS)('is found in %s', async (converter) => {
    const registry = new Schemas();
    const table = await debeziumTable({ converter, register: (schema) => registry.add(schema) });
    const row = { id: 'a', weight: 1, items: ['x'] };
    for (const message of [table.create(row), table.delete(row), table.truncate()]) {
      expect(await positionOf(message, registry)).toEqual([0, 24_023_184]);
    }
    expect(await positionOf(table.tombstone(row), registry)).toBeUndefined();
  });

  it('is found in Protobuf, where 0 is none', async () => {
    const registry = new Schemas();
    const text = 'syntax = "proto3"; message E { string op = 1; S source = 2; } message S { int64 lsn = 1; }';
    const id = registry.add(text, 'PROTOBUF');
    expect(await positionOf({ value: frame(id, hex('000a017412020807')) }, registry)).toEqual([0, 7]);
    expect(await positionOf({ value: frame(id, hex('000a01741200')) }, registry)).toBeUndefined();
  });

  it.each([
    ['{"op":"t","source":{"lsn":9007199254740993}}', [2 ** 21, 1]],
    ['{"op":"t","source":{"scn":"4294967298"}}', [1, 2]],
    ['{"op":"t","source":{"file":"mysql-bin.000012","pos":154,"row":3}}', [12, 154, 3]],
    ['{"id":1,"items":[],"__lsn":5}', [0, 5]],
    ['{"id":1,"items":[],"__source_file":"b.01","__source_pos":4}', [1, 4, 0]],
    ['{"op":"r","source":{"lsn":5,"snapshot":"incremental"}}', undefined],
    ['{"op":"t","source":{"lsn":null}}', undefined],
    ['{"op":"t","source":{"file":"b.01","pos":null}}', undefined],
    ['{"id":1,"items":[],"source":{"lsn":5}}', undefined],
    ['{"id":1,"items":[]}', undefined],
    ['{"source"', undefined],
  ])('of %s is %j', async (value, expected) => {
    expect(await positionOf({ key: 'a', value })).toEqual(expected);
  });
});
