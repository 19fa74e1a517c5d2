import descriptor from 'protobufjs/ext/descriptor/index.js';
import { afterAll, describe, expect, it } from 'vitest';
import { readMessage } from '../../../../src/records/messages/protobuf/reader.js';
import { compileProtobuf } from '../../../../src/records/messages/protobuf/schema.js';
import { Registry } from '../../../../src/records/messages/registry/client.js';
import { frame, FRAME_LENGTH } from '../../../../src/records/messages/registry/framing.js';
import { registryOptionsSchema } from '../../../../src/records/messages/registry/options.js';
import { RegistryImitation } from '../../../support/registry-imitation.js';
import { Dice, FUZZ_SCALE } from '../support/fuzz.js';
import { failure, hex, readerOf, Schemas } from '../support/messages.js';
import { DESCRIPTORS, sample, SAMPLE_NAMES, TEXTS } from '../support/protobuf-records.js';

/** A count and one index. */
const INDEX_BYTES = 2;
const BY_AMOUNT = { fields: { weight: 'weight.amount' } };

describe.each([
  ['descriptors', DESCRIPTORS],
  ['text', TEXTS],
])("Confluent's bytes, with schemas as %s", async (_, schemas) => {
  const server = await RegistryImitation.start('confluent', schemas);
  const registry = new Registry(registryOptionsSchema.parse({ url: server.origin }));
  afterAll(() => (registry.close(), server.close()));
  const readerOfSamples = (input = {}) => {
    const read = readerOf(input, registry);
    return (name: string) => read(sample(name).value, sample(name));
  };
  async function fieldsOf(name: string) {
    const value = sample(name).value!;
    const [, everything] = compileProtobuf((await registry.fetchSchema(value.readInt32BE(1)))!);
    return readMessage(everything!, value, FRAME_LENGTH + INDEX_BYTES, value.length, 64);
  }

  it('give elements, by the message indexes in a frame or a header', async () => {
    const read = readerOfSamples();
    expect(await read('first message')).toEqual({ group: 'default', id: 'a', weight: 1.5, payload: ['café', 'b'] });
    expect(await read('no weight')).toMatchObject({ id: 'free', weight: 0 });
    const byCurrency = readerOfSamples({ fields: { id: 'weight.currency', weight: 'weight.amount' } });
    expect(await byCurrency('in a header')).toMatchObject({ id: 'EUR', weight: 1250.5, payload: ['h'] });
  });

  it('give every type exactly', async () => {
    const money = { amount: 1250.5, currency: 'EUR' };
    expect(await fieldsOf('everything')).toEqual({
      small: -7,
      large: -(2n ** 63n),
      unsigned: 2n ** 64n - 1n,
      zigzag: -(2n ** 53n) - 1n,
      fixed: 2n ** 53n + 1n,
      signed_fixed: -2,
      ratio: 0.25,
      is_open: true,
      blob: '0x00ff',
      coast: 'WEST',
      packed: [-1, 0, 300],
      names: { 0: 'é' },
      rating: 0,
      mail: null,
      office: { id: 'hq', weight: 0, items: [] },
      lease: { rent: money, months: 12, floors: [1, 2], agent: null },
      fees: [money, { amount: null, currency: '' }],
      opened: '2024-01-31T12:00:00.250Z',
      note: '',
      extras: { tags: [1, 'a', false, null] },
      closed: 'SUNDAY',
    });
  });

  it('give zero for what is left out, unless Protobuf can tell that it is absent', async () => {
    const zeros = { small: 0, is_open: false, blob: '', coast: 'INLAND', packed: [], names: {} };
    expect(await fieldsOf('nothing')).toMatchObject({ ...zeros, rating: null, mail: null, lease: null, note: null });
  });

  it("follow a table's keys and events", async () => {
    const read = readerOfSamples({ mode: 'table', ...BY_AMOUNT });
    const id = '{"region":"east","site":9007199254740993}';
    expect(await read('insert')).toMatchObject({ id: '{"region":"east","site":0}', weight: 1250.5, payload: ['x'] });
    expect(await read('insert another')).toMatchObject({ id, payload: ['x', 'y'] });
    expect(await read('delete')).toEqual({ kind: 'delete', id });
    expect(await read('tombstone')).toEqual({ kind: 'delete', id });
  });

  it('never throw when they are damaged', async () => {
    const [dice, read] = [new Dice(5), readerOf({ mode: 'table', ...BY_AMOUNT }, registry)];
    const samples = SAMPLE_NAMES.map(sample).filter(({ value }) => value?.[0] === 0);
    const codes = new Set();
    for (let round = 0; round < 1000 * FUZZ_SCALE; round++) {
      const [value, key] = [dice.damage(dice.pick(samples).value!, 5), sample('insert').key!];
      const outcome = await read(value, { key: dice.chance(0.2) ? dice.damage(key, 5) : key });
      codes.add('code' in outcome ? outcome.code : 'read');
    }
    expect([...codes]).toEqual(expect.arrayContaining(['read', 'invalid-protobuf', 'invalid-encoding']));
  });
});

describe('a type', () => {
  const read = (fields: string, bytes: string) => {
    const registry = new Schemas();
    const schema = `syntax = "proto3"; message Row { string id = 1; ${fields} } message Scaled { int32 scale = 1; bytes value = 2; }`;
    return readerOf({}, registry)(frame(registry.add(schema, 'PROTOBUF'), hex(`000a0161${bytes.replaceAll(' ', '')}`)));
  };

  it.each([
    ['1203 120105', 5],
    ['1206 0802 120204d2', 12.34],
    ['1203 120141', 65],
  ])("that is Debezium's decimal of any scale is a number, in %s", async (bytes, weight) => {
    expect(await read('Scaled weight = 2; repeated int32 items = 3;', bytes)).toHaveProperty('weight', weight);
  });

  it.each([
    ['DayOfWeek', '1203 010207', ['MONDAY', 'TUESDAY', 'SUNDAY']],
    ['Month', '1202 010c', ['JANUARY', 'DECEMBER']],
    ['CalendarPeriod', '1202 0107', ['DAY', 'YEAR']],
    ['TimeOfDay', '1204 0809101e', ['09:30:00']],
  ])('that the registry has built in is known, as %s is', async (type, bytes, payload) => {
    expect(await read(`repeated google.type.${type} items = 2;`, bytes)).toHaveProperty('payload', payload);
  });

  it('that is a Variant leaves the other fields readable', async () => {
    const fields = 'repeated int32 items = 2; confluent.type.Variant extra = 3;';
    expect(await read(fields, '1005 1a03 0a0101')).toHaveProperty('payload', ['5']);
  });
});

it("takes a descriptor's defaults as they were written", () => {
  const field = [
    { name: 'weight', number: 1, type: 'TYPE_DOUBLE', defaultValue: '1.5' },
    { name: 'id', number: 2, type: 'TYPE_STRING', defaultValue: '007' },
  ];
  const { FileDescriptorProto: File } = descriptor;
  const file = File.encode(File.fromObject({ messageType: [{ name: 'Row', field }] })).finish();
  const [row] = compileProtobuf({ format: 'PROTOBUF', text: Buffer.from(file).toString('base64'), references: [] });
  expect(readMessage(row!, Buffer.alloc(0), 0, 0, 1)).toEqual({ weight: 1.5, id: '007' });
});

describe('a dead letter', () => {
  const SITE = 'syntax = "proto3"; message Site { string id = 1; repeated int32 items = 2; Site next = 3; }';
  const read = (bytes: string, schema = SITE, input = {}) => {
    const registry = new Schemas();
    return readerOf(input, registry)(frame(registry.add(schema, 'PROTOBUF'), hex(bytes)));
  };

  it.each([
    ['0202 0a0161', 'name no message'],
    ['040000 0a0161', 'name no message'],
    ['00 0a0561', 'ends in the middle of a field'],
    ['00 0801', 'the field id of Site holds another type'],
    ['00 0a0161 120180', 'ends in the middle of a field'],
    ['00 0a0161 00', 'the number 0'],
  ])('is made of %s', async (bytes, reason) => {
    expect(await read(bytes.replaceAll(' ', ''))).toEqual(failure('invalid-protobuf', reason));
  });

  it('is not made of a field that the schema lacks', async () => {
    expect(await read('000a0161220178100510061201070a0162')).toMatchObject({ id: 'b', payload: ['5', '6', '7'] });
  });

  it('is not made of braces in comments, strings and options', async () => {
    const options = `[(a) = { b: [{ c: "}" }], /* } */ d { e: '{' } }, json_name = "= {"]`;
    const schema = `// = {\n${SITE.replace('id = 1', `id = 1 ${options}`)}`;
    expect(await read('000a01611005', schema)).toMatchObject({ id: 'a', payload: ['5'] });
  });

  it('is made of nesting past the limit', async () => {
    const limits = { maxDepth: 3, maxRecordBytes: 1000 };
    expect(await read('001a041a021a00', SITE, { limits })).toMatchObject({ code: 'limit-exceeded' });
  });

  it('names what is wrong with a schema', async () => {
    expect(await read('00', 'message {')).toEqual(failure('invalid-protobuf', 'schema 1 cannot be used'));
    expect(await read('00', SITE.replace('Site next', 'Lease next'))).toEqual(
      failure('invalid-protobuf', 'type Lease'),
    );
  });
});
