import { describe, expect, it, onTestFinished } from 'vitest';
import { Registry } from '../../../../src/records/messages/registry/client.js';
import {
  RegistryAccessError,
  RegistryUnavailableError,
  SchemaWithheldError,
} from '../../../../src/records/messages/registry/errors.js';
import { frame } from '../../../../src/records/messages/registry/framing.js';
import { registryOptionsSchema } from '../../../../src/records/messages/registry/options.js';
import { type ImitatedSchema, RegistryImitation } from '../../../support/registry-imitation.js';
import { exactType, failure, hex, listOf, readerOf, recordSchema } from '../support/messages.js';

const SITE = recordSchema('Site', { id: 'string', items: listOf('string') });
const SITES = { id: 7, subject: 'sites-value', schema: JSON.stringify(SITE) };
const SOLUTIONS = { id: 1, subject: 'solutions-value', schema: '"int"' };
const site = (schemaId: number) => frame(schemaId, exactType(SITE).toBuffer({ id: 'a', items: ['x'] }));
const READ = { id: 'a', payload: ['x'] };

async function imitate(kind, schemas: ImitatedSchema[] = [SOLUTIONS, SITES], { path = '', ...options } = {}) {
  const server = await RegistryImitation.start(kind, schemas);
  const settings = { url: server.origin + path, username: 'ann', password: 'secret', ...options };
  const registry = new Registry(registryOptionsSchema.parse(settings));
  onTestFinished(() => (registry.close(), server.close()));
  return { server, registry, read: readerOf({ topic: 'sites' }, registry) };
}

it("finds an id, and its references, in another of Confluent's contexts", async () => {
  const list = (items: string) => JSON.stringify(recordSchema('Wrapped', { items: listOf(items) }));
  const { read, registry } = await imitate('confluent', [
    { id: 2, subject: 'wrapped', schema: list('int') },
    { id: 3, subject: ':.east:wrapped', schema: list('string') },
    { ...SITES, subject: ':.east:sites-value', references: [{ subject: 'wrapped', version: 1 }] },
  ]);
  expect(await read(site(7))).toMatchObject(READ);
  expect((await registry.fetchSchema(7, 'sites-value'))?.references).toEqual([list('string')]);
});

describe.each(['redpanda', 'karapace', 'newer karapace'])('under the ACLs of %s', (kind) => {
  it('an unknown id is a dead letter, even as the first record', async () => {
    const { read } = await imitate(kind);
    expect(await read(site(99))).toEqual(failure('unknown-schema', 'no schema with the id 99, or no ACL'));
    expect(await read(site(7))).toMatchObject(READ);
  });

  it('a missing ACL is named and waited for', async () => {
    const { read, server } = await imitate(kind);
    server.hidden.add('sites-value');
    await expect(read(site(7))).rejects.toThrow(/ACL to read sites-value.*add 7 to schemaRegistry.deadLetterIds$/);
    server.hidden.clear();
    expect(await read(site(7))).toMatchObject(READ);
  });

  it('an ACL that is taken away makes no dead letter, and what was fetched still serves a review', async () => {
    const { read, server, registry } = await imitate(kind, [SITES, { ...SITES, id: 8 }]);
    await read(site(7));
    server.hidden.add('sites-value');
    await expect(read(site(8))).rejects.toThrow(SchemaWithheldError);
    expect(await readerOf({ topic: 'sites' }, registry)(site(7))).toMatchObject(READ);
  });

  it('an unknown id is a dead letter where subjects are named after records', async () => {
    const { read, server } = await imitate(kind, [{ ...SITES, subject: 'Site' }]);
    server.hidden.add('sites-value');
    expect(await read(site(7))).toMatchObject(READ);
    expect(await read(site(99))).toMatchObject({ code: 'unknown-schema' });
  });

  it.each(['sites-key', 'sites-value'])('a table waits while %s is hidden', async (subject) => {
    const { server, registry } = await imitate(kind, [SITES, { id: 8, subject: 'sites-key', schema: '"string"' }]);
    const read = () => inTable(site(7), { key: frame(8, hex('0261')) });
    const inTable = readerOf({ topic: 'sites', mode: 'table' }, registry);
    server.hidden.add(subject);
    for (let tries = 0; tries < 2; tries++) await expect(read()).rejects.toThrow(`ACL to read ${subject}`);
    server.hidden.clear();
    expect(await read()).toMatchObject(READ);
  });

  it('a subject that may not be written is named as a missing right', async () => {
    const { server, registry } = await imitate(kind);
    server.hidden.add('answers');
    await expect(registry.register('answers', { type: 'int' })).rejects.toThrow(RegistryAccessError);
  });

  it('a reference with no ACL is named', async () => {
    const { read, server } = await imitate(kind, [{ ...SITES, references: [{ subject: 'money', version: 1 }] }]);
    server.hidden.add('money');
    await expect(read(site(7))).rejects.toThrow('schema 7 refers to the subject money, which needs an ACL');
  });
});

it("goes from Apicurio 2's address to Apicurio 3's, whichever call comes first", async () => {
  const older = () => imitate('apicurio 3', [SITES], { path: '/apis/ccompat/v6' });
  expect(await (await older()).read(site(7))).toMatchObject(READ);
  expect(await (await older()).registry.register('answers', { type: 'int' })).toBe(1001);
  const { registry } = await older();
  await registry.check();
  expect(registry.url).toMatch(/\/v7$/);
});

it('a Long is a key, though its subject could be a hidden one', async () => {
  const { registry } = await imitate('newer karapace');
  const read = readerOf({ topic: 'sites', mode: 'table' }, registry);
  expect(await read(site(7), { key: hex('0000019b76daa800') })).toHaveProperty('id', '0x0000019b76daa800');
});

it("names the settings that Apicurio's converters need", async () => {
  const { read } = await imitate('confluent', [SOLUTIONS]);
  const [id, row] = [hex('0000000000000007'), site(7).subarray(5)];
  const headers = { 'apicurio.value.globalId': id };
  for (const reader of [read, readerOf()]) {
    expect((await reader(Buffer.concat([hex('00'), id, row]))).message).toMatch(/in 8 bytes.*as-confluent=true/);
    expect((await reader(row, { headers })).message).toMatch(/in a header.*headers.enabled=false/);
    expect(await reader('{"id":"a","items":["x"]}', { headers })).toMatchObject(READ);
  }
});

describe('field encryption', () => {
  const rule = (changes = {}) => ({ domainRules: [{ kind: 'TRANSFORM', type: 'ENCRYPT', tags: ['PII'], ...changes }] });
  const PII = { 'confluent:tags': ['PII'] };
  const avro = (tagged: string) => {
    const owner = {
      name: 'owner',
      type: ['null', { ...recordSchema('Owner', {}), fields: [{ name: 'id', type: 'string', ...PII }] }],
    };
    const fields = SITE.fields.map((field) => ({ ...field, ...(field.name === tagged && PII) }));
    return { schema: JSON.stringify({ ...SITE, fields: [...fields, owner] }), value: hex('02610202780000') };
  };
  const json = (tagged: string) => ({
    schemaType: 'JSON',
    schema: JSON.stringify({ properties: { [tagged]: PII } }),
    value: Buffer.from('{"id":"a","items":["x"]}'),
  });
  const protobuf = (tagged: string) => ({
    schemaType: 'PROTOBUF',
    schema: 'syntax = "proto3"; message S { string id = 1; repeated string items = 2; string other = 3; }'.replace(
      new RegExp(`${tagged} = \\d`),
      '$& [(confluent.field_meta) = { tags: [ "PII" ] }]',
    ),
    value: hex('000a0161120178'),
  });
  const outcome = async ({ value, ...schema }, rest: object = { ruleSet: rule() }) =>
    (await imitate('confluent', [{ ...SITES, ...schema, ...rest }])).read(frame(7, value));

  it.each([avro, json, protobuf])('is refused only in a mapped field, in format %#', async (format) => {
    expect(await outcome(format('items'))).toEqual(failure('unsupported-format', 'encrypts the field "items"'));
    expect(await outcome(format('other'))).toMatchObject(READ);
    const metadata = { tags: { '**.items': ['PII'] } };
    expect(await outcome(format('other'), { ruleSet: rule(), metadata })).toHaveProperty('code', 'unsupported-format');
  });

  it.each([{ disabled: true }, { tags: ['OTHER'] }, { params: { 'encrypt.dek.algorithm': 'AES256_SIV' } }])(
    'does no harm under a rule with %j',
    async (changes) => expect(await outcome(avro('items'), { ruleSet: rule(changes) })).toMatchObject(READ),
  );

  it('of the whole payload is refused', async () => {
    const ruleSet = { encodingRules: [{ type: 'ENCRYPT_PAYLOAD' }] };
    expect(await outcome(avro('other'), { ruleSet })).toEqual(failure('unsupported-format', 'the whole record'));
  });
});

describe('one id', () => {
  it.each([400, 500])('that gets a %i is told from an outage', async (status) => {
    const { read, server } = await imitate('confluent');
    server.failing.set('/ids/7', status);
    await expect(read(site(7))).rejects.toThrow(/only for schema 7.*deadLetterIds/);
    server.failing.set('', status);
    const error = await read(site(7)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RegistryUnavailableError);
    expect(error.message).not.toContain('deadLetterIds');
  });

  it.each([401, 403])('that gets a %i stops nothing, even if subjects may not be listed', async (status) => {
    const { read, server } = await imitate('confluent');
    server.failing.set('/ids/99', status).set('/subjects', 403);
    expect(await read(site(99))).toMatchObject({ code: 'unknown-schema' });
  });

  it('is not blamed when every id, or everything, is refused', async () => {
    const { read, server } = await imitate('karapace', [SOLUTIONS]);
    server.failing.set('/ids/1', 404);
    await expect(read(site(7))).rejects.toThrow(SchemaWithheldError);
    server.failing.set('', 403);
    await expect(read(site(7))).rejects.toThrow(SchemaWithheldError);
  });

  it('in deadLetterIds is never asked for, in a value or in a key that could be a Long', async () => {
    const { read, server, registry } = await imitate('confluent', [SITES], { deadLetterIds: [7] });
    const givenUp = failure('unknown-schema', 'schema 7 is in schemaRegistry.deadLetterIds');
    expect(await read(site(7))).toEqual(givenUp);
    expect(await readerOf({ mode: 'table' }, registry)('{"items":[]}', { key: frame(7, hex('046162')) })).toEqual(
      givenUp,
    );
    expect(server.requests).toEqual([]);
  });
});
