import { SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import avro from 'avsc';
import { describe, expect, inject } from 'vitest';
import { readTopic } from '../../support/checker.js';
import { RegistryProxy } from '../../support/registry-proxy.js';
import { SITES_PROBLEM, siteStream } from '../../support/service-input.js';
import { it } from '../../support/service.js';

/** A user's producer. Each version of its schema has an id that no member has seen. */
function avroProducer(app) {
  const registry = new SchemaRegistry({ host: inject('registryUrl') });
  const types = new Map();
  return {
    async send(sites) {
      const schema = {
        type: 'record' as const,
        name: 'Site',
        namespace: app.id.replace('-', '_'),
        fields: [
          { name: `note${types.size}`, type: ['null', 'string'], default: null },
          { name: 'id', type: 'string' },
          { name: 'weight', type: 'double' },
          { name: 'items', type: { type: 'array', items: 'string' } },
        ],
      };
      const subject = `${app.id}-${types.size}`;
      const { id } = await registry.register({ type: SchemaType.AVRO, schema: JSON.stringify(schema) }, { subject });
      types.set(id, avro.Type.forSchema(schema as avro.Schema));
      await app.send(await Promise.all(sites.map((site) => registry.encode(id, site))));
    },
    decode: ({ value }) => types.get(value.readInt32BE(1)).fromBuffer(value.subarray(5)),
  };
}

describe.concurrent('with a schema registry', () => {
  it('reads and writes Avro behind basic auth, and shows no password', async ({ createApp, onTestFinished }) => {
    const proxy = await RegistryProxy.start(inject('registryUrl'), 'reader:open sesame');
    onTestFinished(() => proxy.close());
    const app = await createApp({ problem: SITES_PROBLEM, log: { level: 'debug' } }, { partitions: 2 });
    const producer = avroProducer(app);
    await producer.send(siteStream()(1000));

    await app.configure({ schemaRegistry: { url: proxy.url } });
    const asReader = { STREAMCOVER_SCHEMA_REGISTRY_USERNAME: 'reader' };
    const refused = await app.spawn({ env: { ...asReader, STREAMCOVER_SCHEMA_REGISTRY_PASSWORD: 'close sesame' } });
    expect((await refused.exited).code).toBe(1);
    expect(refused.stderr.split('\n').filter((line) => /registry.*(credentials|password)/.test(line))).toHaveLength(1);
    expect(refused.stderr).not.toMatch(/\bat .*\.js:\d+/);

    await app.configure({ schemaRegistry: { username: 'reader', passwordFile: app.file('secret', 'open sesame\n') } });
    const member = await app.start();
    const { solutions, deadLettered } = await app.verify({ decode: producer.decode });
    expect(deadLettered).toBe(0);
    expect(refused.stderr + member.stderr).not.toMatch(/sesame|cmVhZGVy/);

    const { value } = (await readTopic(app.log, app.topics.solutions)).at(-1)!;
    const decoded = await new SchemaRegistry({ host: inject('registryUrl') }).decode(value!);
    expect({ ...decoded }).toMatchObject({ status: 'met', elements: solutions.get('default')!.elements });
  });

  it('waits out each kind of outage with no dead letter', async ({ createApp, onTestFinished }) => {
    const proxy = await RegistryProxy.start(inject('registryUrl'));
    onTestFinished(() => proxy.close());
    const app = await createApp({ problem: SITES_PROBLEM, schemaRegistry: { url: proxy.url, timeoutMs: 1000 } });
    const producer = avroProducer(app);
    const next = siteStream({ halfLife: 300 });
    const member = await app.start();
    const retries = () => member.metric('streamcover_retries_total', { cause: 'unavailable' });
    const screened = () => member.metric('streamcover_input_records_total');

    for (const outage of ['refusing', 'failing', 'silent'] as const) {
      const before = { retries: await retries(), screened: await screened() };
      await proxy.become(outage);
      await producer.send(next(300));
      await member.until(`it has retried a ${outage} registry`, async () => (await retries()) >= before.retries + 2);
      expect(await screened()).toBe(before.screened);
      expect(await member.status('/healthz')).toBe(200);
      await proxy.become('up');
      await app.drained();
    }
    const { forwarded, turnedDown, deadLetters } = await app.verify({ decode: producer.decode });
    expect({ read: forwarded + turnedDown, deadLetters }).toEqual({ read: 900, deadLetters: [] });
  });
});
