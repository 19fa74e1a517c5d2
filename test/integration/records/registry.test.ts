import { randomUUID } from 'node:crypto';
import { SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import { afterAll, describe, expect, inject, it } from 'vitest';
import { UsageError } from '../../../src/core/errors.js';
import { registryOptionsSchema } from '../../../src/records/messages/registry/options.js';
import { Registry } from '../../../src/records/messages/registry/client.js';
import { RegistryUnavailableError } from '../../../src/records/messages/registry/errors.js';
import { frame } from '../../../src/records/messages/registry/framing.js';
import { listOf, readerOf, recordSchema } from '../../records/messages/support/messages.js';

const url = inject('registryUrl');
const connect = (address: string) => new Registry(registryOptionsSchema.parse({ url: address, timeoutMs: 60_000 }));
const registry = connect(url);
const theirClient = new SchemaRegistry({ host: url });
const unique = (name: string) => `${name}_${randomUUID().slice(0, 8)}`;

afterAll(() => registry.close());

async function call(method: string, path: string, body?: unknown) {
  const headers = { 'content-type': 'application/vnd.schemaregistry.v1+json' };
  const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
  return { status: response.status, ...((await response.json()) as object) } as Record<string, never>;
}

describe('reading', () => {
  it('follows references, through two levels and by two ways', async () => {
    const namespace = unique('shop');
    const add = async (name: string, fields, uses: string[]) => {
      const schema = JSON.stringify({ ...recordSchema(name, fields), namespace });
      const references = uses.map((used) => ({
        name: `${namespace}.${used}`,
        subject: `${namespace}.${used}`,
        version: 1,
      }));
      return (
        await theirClient.register({ type: SchemaType.AVRO, schema, references }, { subject: `${namespace}.${name}` })
      ).id;
    };
    await add('Money', { amount: 'double' }, []);
    await add('Lease', { rent: `${namespace}.Money` }, ['Money']);
    const fields = { id: 'string', lease: `${namespace}.Lease`, tax: `${namespace}.Money`, items: listOf('string') };
    const id = await add('Site', fields, ['Lease', 'Money']);
    const value = await theirClient.encode(id, {
      id: 'a',
      lease: { rent: { amount: 4 } },
      tax: { amount: 1 },
      items: ['x'],
    });

    const read = readerOf({ fields: { weight: 'lease.rent.amount' } }, registry);
    expect(await read(value)).toMatchObject({ id: 'a', weight: 4, payload: ['x'] });
  });

  it('reads framed JSON and Protobuf', async () => {
    const add = async (schemaType: string, schema: string) =>
      (await call('POST', `/subjects/${unique('site')}/versions`, { schemaType, schema })).id;
    const json = await add('JSON', '{"$schema":"http://json-schema.org/draft-07/schema#","type":"object"}');
    const protobuf = await add(
      'PROTOBUF',
      'syntax = "proto3";\nmessage Site { string id = 1; repeated int32 items = 2; }',
    );

    const read = readerOf({}, registry);
    expect(await read(frame(json, Buffer.from('{"id":"a","items":[1]}')))).toMatchObject({ id: 'a', payload: ['1'] });
    expect(await read(frame(protobuf, Buffer.from('000a0161120107', 'hex')))).toMatchObject({
      id: 'a',
      payload: ['7'],
    });
  });

  it('tells an unknown id from a wrong address', async () => {
    expect(await registry.fetchSchema(2_000_000_000)).toBeUndefined();
    await expect(connect(`${url}/wrong`).fetchSchema(1)).rejects.toThrow(RegistryUnavailableError);
  });
});

describe('registering', () => {
  it('writes values that the stock client decodes, and keeps the id', async () => {
    const [subject, schema] = [`${unique('a b')}-value`, recordSchema(unique('Answer'), { weight: 'double' })];
    const encode = await registry.createEncoder(subject, schema);
    const value = encode({ weight: 3 });
    expect({ ...(await theirClient.decode(value)) }).toEqual({ weight: 3 });
    expect(await registry.register(subject, schema)).toBe(value.readInt32BE(1));
  });

  it("leaves a subject's compatibility as it is, set or not", async () => {
    const [subject, name] = [unique('answers'), unique('Answer')];
    await registry.register(subject, recordSchema(name, { weight: 'double' }));
    // For a subject with no setting, Apicurio answers NONE and Confluent's registry 404.
    expect([undefined, 'NONE']).toContain((await call('GET', `/config/${subject}`)).compatibilityLevel);

    await call('PUT', `/config/${subject}`, { compatibility: 'FORWARD' });
    await registry.register(subject, recordSchema(name, { weight: 'double', note: 'string' }));
    await expect(registry.register(subject, recordSchema(name, { other: 'int' }))).rejects.toThrow(UsageError);
    expect(await call('GET', `/config/${subject}`)).toMatchObject({ compatibilityLevel: 'FORWARD' });
  });
});
