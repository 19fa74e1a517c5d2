import { describe, expect, it } from 'vitest';
import { frame } from '../../../../src/records/messages/registry/framing.js';
import { Dice, FUZZ_SCALE, PathComparison, watching } from '../support/fuzz.js';
import { failure, hex, readerOf, recordSchema, Schemas } from '../support/messages.js';

const VALUE = '{"zip":1,"items":[]}';
const TABLE = { mode: 'table' } as const;
const BY_ZIP = { idFromKey: true, fields: { id: 'zip' } };

const registry = new Schemas();
const siteKey = registry.writer(recordSchema('Key', { zip: 'string', shard: ['null', 'long'] }));
const wrapped = (payload: string, schema = '{"type":"struct"}') => `{"schema":${schema},"payload":${payload}}`;
const DECIMAL_ID = `{"type":"struct","fields":[{"type":"bytes","name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"0"},"field":"id"}]}`;
const long = (value: bigint) => hex(BigInt.asUintN(64, value).toString(16).padStart(16, '0'));

const KEYS = [
  ['00501', '00501'],
  ['café', 'café'],
  ['"00501"', '00501'],
  ['{braces}', '{braces}'],
  ['123e4567-e89b-12d3-a456-426614174000', '123e4567-e89b-12d3-a456-426614174000'],
  ['{"code":1234567890123456789}', '1234567890123456789'],
  ['{ "code": "a" }', 'a'],
  ['{"code":{"scale":0,"value":"BNI="}}', '1234'],
  ['{"scale":0,"value":"BNI="}', '1234'],
  [wrapped('{"code":7}'), '7'],
  [wrapped('"a"', '{"type":"string"}'), 'a'],
  [wrapped('{"id":"BNI="}', DECIMAL_ID), '1234'],
  [registry.writer('string')('00501'), '00501'],
  [registry.writer('long')(1234567890123456789n), '1234567890123456789'],
  [registry.writer(recordSchema('Key', { code: 'int' }))({ code: 0 }), '0'],
  [frame(registry.add('{}', 'JSON'), Buffer.from('"a"')), 'a'],
  [long(42n), '0x000000000000002a'],
  [long(1_767_225_600_000n), '0x0000019b76daa800'],
  [long(-1n), '0xffffffffffffffff'],
  [hex('000004d2'), '0x000004d2'],
  [hex('00001234'.repeat(4)), `0x${'00001234'.repeat(4)}`],
  [Buffer.from('café', 'latin1'), '0x636166e9'],
] as const;

const COMPOSITES = [
  '{"shard":1,"zip":"00501"}',
  '{"zip": "00501", "shard": 1}',
  wrapped('{"zip":"00501","shard":1}'),
  siteKey({ zip: '00501', shard: 1 }),
];

describe('the id from the key', () => {
  it.each(KEYS)('is the same for a row and its tombstone, in either mode, for key %#', async (key, id) => {
    expect(await readerOf(BY_ZIP, registry)(VALUE, { key })).toHaveProperty('id', id);
    expect(await readerOf(TABLE, registry)(VALUE, { key })).toHaveProperty('id', id);
    expect(await readerOf(TABLE, registry)(null, { key })).toEqual({ kind: 'delete', id });
  });

  it.each(COMPOSITES)('is all of composite key %#, unless a field of it is named', async (key) => {
    const idWith = async (input) => (await readerOf(input, registry)(VALUE, { key })).id;
    for (const input of [TABLE, { ...TABLE, fields: { id: 'zip' } }, { idFromKey: true }]) {
      expect(await idWith(input)).toBe('{"shard":1,"zip":"00501"}');
    }
    for (const input of [BY_ZIP, { ...BY_ZIP, ...TABLE }]) expect(await idWith(input)).toBe('00501');
  });

  it('is the field named id in events mode, but not in a table, where two rows may share it', async () => {
    const key = '{"tenant":"a","id":7}';
    expect(await readerOf({ idFromKey: true })(VALUE, { key })).toHaveProperty('id', '7');
    expect(await readerOf(TABLE)(VALUE, { key })).toHaveProperty('id', '{"id":7,"tenant":"a"}');
  });

  it('may be mapped through the wrapper by hand', async () => {
    const read = readerOf({ idFromKey: true, fields: { id: 'payload.zip' } });
    expect(await read(VALUE, { key: COMPOSITES[2] })).toHaveProperty('id', '00501');
  });

  it.each([
    [[hex('000004d2'), Buffer.from('1234'), long(1234n), Buffer.from('00001234')]],
    [['{"a":"x,y","b":"z"}', '{"a":"x","b":"y,z"}', '{"a":"x\\",\\"b\\":\\"y","b":null}', '{"a":"x","b":"y"}']],
    [Array.from({ length: 64 }, (_, bit) => long(1n << BigInt(bit)))],
  ])('differs between the keys of set %#', async (keys) => {
    const read = readerOf(TABLE);
    const ids = await Promise.all(keys.map(async (key) => (await read(null, { key })).id));
    expect(new Set(ids.filter(Boolean)).size).toBe(keys.length);
  });

  it('follows input.keyFormat whatever the bytes look like', async () => {
    const idOf = async (keyFormat, key) => (await readerOf({ ...TABLE, keyFormat }, registry)(VALUE, { key })).id;
    const framed = registry.writer('int')(100_000);
    expect(await idOf('integer', framed)).toBe(String(framed.readBigInt64BE()));
    expect(await idOf('integer', long(42n))).toBe('42');
    expect(await idOf('integer', long(-(2n ** 63n)))).toBe('-9223372036854775808');
    expect(await idOf('integer', '1234')).toBe('825373492');
    expect(await idOf('integer', hex('fffe'))).toBe('-2');
    expect(await idOf('binary', 'ab')).toBe('0x6162');
  });

  it.each([
    [null, {}, 'missing-field', 'no key'],
    ['', {}, 'invalid-id', 'key: the id must be a non-empty string'],
    ['{"a":1,"b":2}', {}, 'missing-field', 'key: it has no value in "zip"'],
    ['{}', {}, 'missing-field', 'key: it has no fields'],
    [wrapped('null', 'null'), {}, 'missing-field', 'key: it is null'],
    [Buffer.alloc(3000, 0xff), {}, 'limit-exceeded', 'key: the id is longer'],
    [frame(99, hex('00')), {}, 'unknown-schema', 'id 99; if the keys have no schema, set input.keyFormat'],
    ['abc', { keyFormat: 'integer' }, 'invalid-id', 'takes 2, 4 or 8 bytes, not 3'],
  ])('gives a reason for bad key %#', async (key, input, code, text) => {
    expect(await readerOf({ ...BY_ZIP, ...TABLE, ...input }, registry)(VALUE, { key })).toEqual(failure(code, text));
  });
});

it.each([
  [TABLE, registry],
  [TABLE, undefined],
  [BY_ZIP, registry],
  [{ ...TABLE, keyFormat: 'integer' }, registry],
])('a key is never turned down on its bytes if its id is watched or bad, with settings %#', async (input, registry) => {
  const dice = new Dice(5);
  const watched = watching();
  const [paths, read] = [new PathComparison({ input, registry, watched }), readerOf(input, registry)];
  for (const original of [...KEYS.map(([key]) => key), ...COMPOSITES]) {
    for (let round = 0; round < 15 * FUZZ_SCALE; round++) {
      const key = dice.chance(0.7) ? dice.damage(Buffer.from(original)) : original;
      const { id = '' } = await read(VALUE, { key });
      // The first teaches the fast path the key's shape.
      await paths.check({ key, value: VALUE });
      watched.add(id);
      await paths.check({ key, value: dice.pick([VALUE, null]) });
      watched.delete(id);
    }
  }
  expect(Math.min(...Object.values(paths.counts))).toBeGreaterThan(15);
});
