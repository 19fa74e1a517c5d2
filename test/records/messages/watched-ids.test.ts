import { describe, expect, it } from 'vitest';
import type { Objective } from '../../../src/core/objective.js';
import { coverage } from '../../../src/objectives/coverage.js';
import { MessageDecoder } from '../../../src/records/messages/message-decoder.js';
import { WatchedIds } from '../../../src/records/messages/watched-ids.js';
import { Dice, watching } from './support/fuzz.js';
import { decodeFully, failure, hex, listOf, outcomeOf, recordSchema, Schemas, spanOf } from './support/messages.js';

it('WatchedIds counts as a plain map does, and its filter agrees as it grows and empties', () => {
  const [dice, watched, counts] = [new Dice(1), new WatchedIds(), new Map<string, number>()];
  const ids = Array.from({ length: 1500 }, (_, at) => `${['', 'é', 'site-00000-'][at % 3]}${at}`);
  const mayHave = (id: string) => watched.mayHave(Buffer.from(`<${id}>`), 1, 1 + Buffer.byteLength(id));
  for (const addChance of [0.9, 0.5, 0.1, 0.1, 0.6]) {
    for (let step = 0; step < 3000; step++) {
      const id = dice.pick(ids);
      const count = counts.get(id) ?? 0;
      const isAdd = dice.chance(addChance);
      if (isAdd) watched.add(id);
      else if (watched.delete(id) !== count > 0) expect.fail(`delete is wrong for ${id}`);
      counts.set(id, isAdd ? count + 1 : Math.max(0, count - 1));
    }
    const expected = ids.filter((id) => counts.get(id));
    expect(ids.filter((id) => watched.has(id))).toEqual(expected);
    expect(ids.filter(mayHave)).toEqual(expected);
  }
});

describe('behind a screen that turns everything down', () => {
  const registry = new Schemas();
  const screenOf = () => ({ mayStore: () => false, turnsDownItems: () => true });
  const decode = async (message, input, watched?: WatchedIds) => {
    const decoder = new MessageDecoder({ objective: coverage() as Objective, input, registry, screenOf, watched });
    return outcomeOf(await decodeFully(decoder, spanOf(message)));
  };
  const avroWith = (type, id) =>
    registry.writer(recordSchema('R', { id: type, items: listOf('int') }))({ id, items: [] });
  const TURNED_DOWN = { kind: 'turned-down' };
  const TABLE = { mode: 'table' };

  it.each([
    ['a', '{"id":"a","items":[]}'],
    ['café', '{"id":"café","items":[]}'],
    ['café', '{"id":"caf\\u00e9","items":[]}'],
    ['-17', '{"id":-17,"items":[]}'],
    ['17', '{"id":17.0,"items":[]}'],
    ['a', avroWith('string', 'a')],
    ['1234567890123456789', avroWith('long', 1234567890123456789n)],
    ['B', avroWith({ type: 'enum', name: 'E', symbols: ['A', 'B'] }, 'B')],
    [
      'abababab-abab-abab-abab-abababababab',
      avroWith({ type: 'fixed', name: 'U', size: 16, logicalType: 'uuid' }, hex('ab'.repeat(16))),
    ],
  ])('the id %s in value %# comes through only if it is watched', async (id, value) => {
    expect(await decode({ value }, {}, watching(id))).toHaveProperty('id', id);
    expect(await decode({ value }, {}, watching('other'))).toEqual(TURNED_DOWN);
  });

  it('a tombstone is a delete, unless ids are watched and its own is not', async () => {
    const tombstone = { key: 'a', value: null };
    expect(await decode(tombstone, TABLE)).toEqual({ kind: 'delete', id: 'a' });
    expect(await decode(tombstone, TABLE, watching('a'))).toEqual({ kind: 'delete', id: 'a' });
    expect(await decode(tombstone, TABLE, watching('b'))).toEqual(TURNED_DOWN);
    expect(await decode(tombstone, { idFromKey: true }, watching('b'))).toEqual(
      failure('null-value', 'input.mode: table'),
    );
  });

  it.each([
    ['{"items":', 'invalid-json'],
    ['', 'invalid-json'],
    ['{"weight":-1,"items":[]}', 'invalid-weight'],
    [hex('00000003e700'), 'unknown-schema'],
    [`{"items":[]${' '.repeat(100)}}`, 'limit-exceeded'],
  ])('unusable update %# has its id, in a table only', async (value, code) => {
    const limits = { maxRecordBytes: 100, maxDepth: 9 };
    expect(await decode({ key: 'a', value }, { ...TABLE, limits }, watching('b'))).toEqual(failure(code, '', 'a'));
    expect(await decode({ key: 'a', value }, { idFromKey: true, limits })).toEqual(failure(code, ''));
  });

  it.each([null, '{"id":"a","items":[]}'])('a table refuses %s with no key', async (value) => {
    expect(await decode({ value }, TABLE, watching('b'))).toEqual(failure('missing-field', 'no key'));
  });
});
