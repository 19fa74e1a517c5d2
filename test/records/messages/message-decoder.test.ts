import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import type { Objective } from '../../../src/core/objective.js';
import { coverage } from '../../../src/objectives/coverage.js';
import { MessageDecoder } from '../../../src/records/messages/message-decoder.js';
import { FRAME_LENGTH, frame } from '../../../src/records/messages/registry/framing.js';
import { Dice, FUZZ_SCALE } from './support/fuzz.js';
import { decodeFully, failure, hex, listOf, readerOf, recordSchema, Schemas, spanOf } from './support/messages.js';

const RECORD = { id: 'café', weight: 2, items: ['x'] };
const TEXT = JSON.stringify(RECORD);
const ELEMENT = { group: 'default', id: 'café', weight: 2, payload: ['x'] };
const SITE = recordSchema('Site', { id: 'string', weight: 'double', items: listOf('string') });

afterEach(() => vi.useRealTimers());

describe('JSON values', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a byte-order mark', Buffer.from(`\uFEFF${TEXT}\r\n`)],
    ['UTF-16LE', Buffer.from(TEXT, 'utf16le')],
    ['UTF-16LE with a byte-order mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(TEXT, 'utf16le').swap16()],
    ['UTF-16BE with a byte-order mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()],
    ['a frame', frame(1, Buffer.from(TEXT))],
    ['a frame with a byte-order mark', frame(1, Buffer.from(`\uFEFF${TEXT}`))],
  ])('are read in %s, with a registry and without', async (_, value) => {
    const registry = new Schemas();
    registry.add('{}', 'JSON');
    expect(await readerOf({}, registry)(value)).toEqual(ELEMENT);
    expect(await readerOf()(value)).toEqual(ELEMENT);
  });

  it.each([
    [null, 'null-value', 'no value'],
    ['', 'invalid-json', 'not valid JSON'],
    ['not json', 'invalid-json', 'not valid JSON'],
    [TEXT.slice(0, -3), 'invalid-json', 'not valid JSON'],
    [TEXT + TEXT, 'invalid-json', 'not valid JSON'],
    [Buffer.from(TEXT, 'latin1'), 'invalid-encoding', 'not valid UTF-8 after "{\\"id\\":\\"caf"'],
    [' '.repeat(201), 'limit-exceeded', '201 bytes, above the limit of 200'],
    ['{"a":[[[]]]}', 'limit-exceeded', 'limit of 3 levels'],
  ])('give a reason for bad value %#', async (value, code, text) => {
    expect(await readerOf({ limits: { maxRecordBytes: 200, maxDepth: 3 } })(value)).toEqual(failure(code, text));
  });
});

describe('other formats', () => {
  it.each([
    ['Protobuf', hex('0a02653111000000000000f03f1a0178')],
    ['MessagePack', hex('82a26964a26531a56974656d7390')],
    ['CBOR', hex('a2626964626531656974656d7380')],
    ['XML', Buffer.from('<site id="a"/>')],
    ['gzip', gzipSync(TEXT)],
    ['an Avro container file', hex('4f626a010414')],
    ['perhaps Avro with no schema id', new Schemas().writer(SITE)(RECORD).subarray(FRAME_LENGTH)],
  ])('are named: %s', async (name, value) => {
    expect(await readerOf()(value)).toEqual(failure('unsupported-format', name));
  });

  it("are named from the registry's answer", async () => {
    const registry = new Schemas();
    const value = frame(registry.add('<schema/>', 'XSD'), hex('000a026531'));
    expect(await readerOf({}, registry)(value)).toEqual(failure('unsupported-format', 'schema 1 is XSD'));
  });

  it('never give anything but a dead letter, whatever the bytes', async () => {
    const [dice, registry] = [new Dice(3), new Schemas()];
    registry.add(SITE);
    const read = readerOf({ idFromKey: true }, registry);
    const openings = ['', '', '0000000001', '00', '7b00', 'fffe', '007b00', '0a', '08', '82'].map(hex);
    const noise = () => Buffer.concat([dice.pick(openings), dice.bytes(dice.below(20))]);
    for (let round = 0; round < 2000 * FUZZ_SCALE; round++) {
      const headers = dice.chance(0.2) ? { [dice.pick(['__value_schema_id', '__key_schema_id'])]: noise() } : {};
      expect(await read(noise(), { key: dice.chance(0.7) ? 'k' : noise(), headers })).toHaveProperty('code');
    }
  });
});

describe('Avro values', () => {
  it('keep their meaning as the schema evolves, and each schema is fetched once', async () => {
    const registry = new Schemas();
    const second = recordSchema('Site', {
      seen: 'long',
      items: ['null', listOf(['null', 'string'])],
      id: ['long', 'string'],
    });
    const renamed = { ...second, fields: [...second.fields, { name: 'cost', aliases: ['weight'], type: 'float' }] };
    const values = [
      registry.writer(SITE)(RECORD),
      registry.writer(renamed)({ seen: 2n ** 62n, items: ['x'], id: 'café', cost: 2 }),
    ];
    const read = readerOf({}, registry);
    for (const value of [...values, ...values]) expect(await read(value)).toEqual(ELEMENT);
    expect(registry.fetched).toEqual([1, 2]);
  });

  it('may keep their items in a list of records', async () => {
    const registry = new Schemas();
    const line = recordSchema('Line', { count: 'int', sku: 'string' });
    const write = registry.writer(recordSchema('Order', { id: 'int', lines: listOf(line) }));
    const value = write({ id: 1, lines: ['a', 'b'].map((sku) => ({ count: 3, sku })) });
    expect(await readerOf({ fields: { items: 'lines.sku' } }, registry)(value)).toHaveProperty('payload', ['a', 'b']);
  });

  it('may be any record of a union of references', async () => {
    const registry = new Schemas();
    const payload = registry.writer(SITE)(RECORD).subarray(FRAME_LENGTH);
    const id = registry.add(['Closure', 'Site'], 'AVRO', [recordSchema('Closure', { on: 'int' }), SITE, SITE]);
    const read = readerOf({}, registry);
    expect(await read(frame(id, Buffer.concat([hex('02'), payload])))).toEqual(ELEMENT);
    expect(await read(frame(id, hex('0002')))).toEqual(failure('missing-field', 'the record has "on"'));
  });

  it('may have a default that only Java accepts, a fixed UUID and a path through a map', async () => {
    const registry = new Schemas();
    const id = { name: 'id', type: { type: 'fixed', name: 'Id', size: 16, logicalType: 'uuid' }, default: null };
    const tags = { name: 'tags', type: { type: 'map', values: listOf('int') } };
    const value = frame(registry.add({ ...SITE, fields: [id, tags] }), hex(`${'ab'.repeat(16)}020261020e0000`));
    expect(await readerOf({ fields: { items: 'tags.a' } }, registry)(value)).toMatchObject({
      id: 'abababab-abab-abab-abab-abababababab',
      payload: ['7'],
    });
  });

  it('may name their schema in a header, which wins over what looks like a frame', async () => {
    const registry = new Schemas();
    const schema = { ...SITE, fields: [{ name: 'note', type: ['null', 'string'] }, ...SITE.fields] };
    const value = registry
      .writer(schema)({ note: null, ...RECORD })
      .subarray(FRAME_LENGTH);
    registry.known.set('00112233-4455-6677-8899-aabbccddeeff', registry.known.get(1)!);
    const read = (header: string) => readerOf({}, registry)(value, { headers: { __value_schema_id: hex(header) } });
    expect(await read('0100112233445566778899aabbccddeeff')).toEqual(ELEMENT);
    expect(await read('0000000001')).toEqual(ELEMENT);
    expect(await read('0100')).toEqual(failure('unknown-schema', '__value_schema_id'));
  });

  it('give a reason when they cannot be read', async () => {
    const registry = new Schemas();
    const value = registry.writer(SITE)(RECORD);
    const orphan = frame(registry.add(recordSchema('Site', { cost: 'com.example.Money' })), hex('00'));
    expect(await readerOf()(value)).toEqual(failure('unknown-schema', 'schemaRegistry.url is not set'));
    expect(await readerOf({}, registry)(value.subarray(0, 14))).toEqual(failure('invalid-avro', 'at byte 6'));
    expect(await readerOf({}, registry)(orphan)).toEqual(failure('invalid-avro', 'com.example.Money'));
  });

  it('remember an unknown schema id for a while', async () => {
    vi.useFakeTimers();
    const registry = new Schemas();
    const read = readerOf({}, registry);
    const value = new Schemas().writer(SITE)(RECORD);
    expect(await read(value)).toEqual(failure('unknown-schema', 'no schema with the id 1'));
    registry.add(SITE);
    expect(await read(value)).toEqual(failure('unknown-schema', 'no schema with the id 1'));
    vi.advanceTimersByTime(10_000);
    expect(await read(value)).toEqual(ELEMENT);
  });

  it('are not dead letters while the registry is down', async () => {
    const registry = new Schemas();
    const message = spanOf({ value: registry.writer(SITE)(RECORD) });
    vi.spyOn(registry, 'fetchSchema').mockRejectedValueOnce(new Error('down'));
    const decoder = new MessageDecoder({ objective: coverage() as Objective, input: {}, registry });
    await expect(decodeFully(decoder, message)).rejects.toThrow('down');
    expect(await decodeFully(decoder, message)).toMatchObject({ kind: 'element' });
  });
});
