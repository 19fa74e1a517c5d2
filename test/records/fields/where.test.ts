import { describe, expect, it } from 'vitest';
import { coverage } from '../../../src/objectives/coverage.js';
import { DemandDecoder } from '../../../src/records/demand/decoder.js';
import { UNAVAILABLE } from '../../../src/records/fields/unavailable.js';
import { describeMismatch, Where } from '../../../src/records/fields/where.js';
import { MessageDecoder } from '../../../src/records/messages/message-decoder.js';
import { CONVERTERS, debeziumTable } from '../../support/debezium.js';
import { decodeFully, Schemas, spanOf } from '../messages/support/messages.js';

const counts = (wanted, value) => Where.of({ f: wanted })!.mismatch({ F: value }) === undefined;

it.each([
  ['open', ['open', ' Open ', ['shut', 'open'], '["open"]'], ['opened', '', null, undefined, [], { open: 1 }]],
  [true, [true, 'true', 'True'], [false, 1, 'yes']],
  ['1', [1, '1', '1.0', 1n], ['01', 10, true]],
  ['1.50', [1.5, '1.5'], ['15']],
  ['007', ['007'], [7]],
  ['2024-05-01', ['2024-05-01T00:00:00.000Z'], ['2024-05-01T10:00:00.000Z']],
  [null, [null, undefined, '', NaN, []], [0, false, 'null']],
])('matches %j in whichever way a format writes it', (wanted, alike, unlike) => {
  expect(alike.filter((value) => !counts(wanted, value))).toEqual([]);
  expect(unlike.filter((value) => counts(wanted, value))).toEqual([]);
});

it('needs one value of every field, and says which one failed', () => {
  const where = Where.of({ status: ['open', 'planned'], 'site.size': 2 })!;
  expect(where.mismatch({ status: 'planned', site: { size: 2 } })).toBeUndefined();
  expect(describeMismatch(where.mismatch({ status: 'shut' })!)).toBe(
    'its "status" is "shut", and only status=open,planned counts',
  );
  expect(describeMismatch(where.mismatch({ status: 'open' })!)).toContain('it has no "site.size"');
  expect(() => where.mismatch({ status: UNAVAILABLE })).toThrow('REPLICA IDENTITY FULL');
});

it('passes over an event that does not match, even if it is no valid element', () => {
  const decoder = new MessageDecoder({ objective: coverage(), input: { where: { status: 'open' } } });
  const decode = (record) => decoder.decode(spanOf({ value: JSON.stringify(record) }));
  expect(decode({ id: 1, status: 'open', items: ['x'] }).kind).toBe('element');
  expect(decode({ id: 2, status: 'shut' })).toMatchObject({ kind: 'turned-down', filtered: { id: '2' } });
  expect(decode([1]).kind).toBe('error');
});

describe.each(CONVERTERS)("Debezium's messages in %s", (converter) => {
  it.each([MessageDecoder, DemandDecoder])('delete a row that stops matching', async (Decoder) => {
    const registry = new Schemas();
    const columns = { id: 'int32', items: 'string', status: 'string' } as const;
    const table = await debeziumTable({ converter, columns, register: (schema) => registry.add(schema) });
    const input = { mode: 'table', where: { Status: ['open'] } } as const;
    const decoder = new Decoder({ objective: coverage(), input, registry });
    const row = { id: 7, items: '["x"]', status: 'open' };
    expect((await decodeFully(decoder, spanOf(table.create(row)))).kind).toBe('element');
    expect(await decodeFully(decoder, spanOf(table.update({ ...row, status: 'shut' }, row)))).toMatchObject({
      kind: 'delete',
      id: '7',
      filtered: { value: 'shut' },
    });
  });
});
