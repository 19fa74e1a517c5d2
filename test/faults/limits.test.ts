import kafkajs from 'kafkajs';
import { describe, expect, inject } from 'vitest';
import { Registry } from '../../src/records/messages/registry/client.js';
import { registryOptionsSchema } from '../../src/records/messages/registry/options.js';
import { SITES_PROBLEM, siteStream } from '../support/service-input.js';
import { plainClient } from '../support/service-outsider.js';
import { it } from '../support/service.js';

const MIB = 2 ** 20;
const SMALL_HEAP = { nodeArguments: ['--max-old-space-size=192'] };

async function sendGzipped(app, value: string | Buffer) {
  const producer = plainClient(app).producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  await producer.connect();
  await producer.send({ topic: app.topics.input, compression: kafkajs.CompressionTypes.GZIP, messages: [{ value }] });
  await producer.disconnect();
}

describe.concurrent('limits', () => {
  it('a record past one is a dead letter that names it, and the stream goes on', async ({ createApp }) => {
    const schemaRegistry = { url: inject('registryUrl') };
    const app = await createApp({ problem: SITES_PROBLEM, schemaRegistry });
    const next = siteStream();

    await sendGzipped(app, JSON.stringify({ id: 'large', items: ['i1'], notes: 'x'.repeat(17 * MIB) }));
    await sendGzipped(app, `{"id":"many","items":[${'1,'.repeat(1_000_000)}1]}`);
    await app.send([
      `{"id":"deep","items":["i1"],"notes":${'['.repeat(100_000)}${']'.repeat(100_000)}}`,
      { id: 'x'.repeat(4097), items: ['i1'] },
      { id: 'heavy', weight: 1e301, items: ['i1'] },
    ]);
    const registry = new Registry(registryOptionsSchema.parse(schemaRegistry));
    const fields = [
      { name: 'id', type: 'string' },
      { name: 'items', type: { type: 'array', items: 'string' } },
    ];
    const encode = await registry.createEncoder(`${app.id}-value`, { type: 'record', name: 'Site', fields });
    registry.close();
    // The list's last byte, which ends it, gives way to a count of 2^31 − 1 items.
    const lie = Buffer.from([0xfe, 0xff, 0xff, 0xff, 0x0f]);
    await app.send([Buffer.concat([encode({ id: 'liar', items: [] }).subarray(0, -1), lie])]);
    await app.send(next(300));

    await app.start(SMALL_HEAP);
    const { deadLetters, solutions } = await app.verify();
    expect(deadLetters.map(({ code, reason }) => `${code}: ${reason}`)).toEqual([
      expect.stringMatching(/^limit-exceeded: .*16777216/),
      expect.stringMatching(/^limit-exceeded: .*1,?000,?000/),
      expect.stringMatching(/^limit-exceeded: .*64/),
      expect.stringMatching(/^limit-exceeded: .*4096/),
      expect.stringMatching(/^limit-exceeded: .*1e\+300/),
      expect.stringMatching(/^invalid-avro: /),
    ]);
    expect(solutions.get('default')!.status).toBe('met');
  });

  it('a batch that unpacks past the limit is one dead letter', async ({ createApp }) => {
    const app = await createApp({ problem: SITES_PROBLEM, kafka: { maxUnpackedBatchBytes: 4 * MIB } });
    await sendGzipped(app, Buffer.alloc(64 * MIB));
    await app.send(siteStream()(300));
    await app.start(SMALL_HEAP);
    const { deadLetters, solutions } = await app.verify();
    expect(deadLetters).toMatchObject([{ code: 'limit-exceeded', source: { offset: 0 } }]);
    expect(deadLetters[0].reason).toContain('maxUnpackedBatchBytes');
    expect(solutions.get('default')!.status).toBe('met');
  });

  it('groups past the cap become dead letters, and the others go on', async ({ createApp }) => {
    const settings = { input: { groupBy: 'shop' }, topics: { partitions: 2 }, service: { maxGroups: 3 } };
    const app = await createApp({ problem: SITES_PROBLEM, ...settings });
    const next = siteStream();
    await app.start();
    // The solvers refuse the first round, and the screen the second.
    for (let round = 0; round < 2; round++) {
      await app.send(next(100).map((site, index) => ({ ...site, shop: `shop${index % 5}` })));
      await app.drained();
    }
    const { deadLetters, solutions } = await app.verify();
    expect(solutions.size).toBe(3);
    expect(deadLetters).toHaveLength(80);
    for (const { code, value } of deadLetters) {
      expect([code, solutions.has(JSON.parse(String(value)).shop)]).toEqual(['too-many-groups', false]);
    }
  });

  it('weights of 1e-300 beside 1e300 open few guesses', async ({ createApp }) => {
    const app = await createApp({ problem: { objective: 'coverage', target: 2, effort: 0 } });
    await app.send([
      { id: 'costly', weight: 1e300, items: ['a'] },
      { id: 'cheap', weight: 1e-300, items: ['b'] },
    ]);
    await app.start();
    const solution = (await app.verify()).solutions.get('default')!;
    expect(solution).toMatchObject({ status: 'met', elements: ['costly', 'cheap'], limited: false });
    expect(solution.guesses).toBeLessThan(30);
  });

  it('with a target out of reach, the state levels off and the solution says so', async ({ createApp }) => {
    const maxStoredElements = 300;
    const app = await createApp({ problem: { objective: 'coverage', target: 1e9, effort: 0, maxStoredElements } });
    const member = await app.start();
    for (let round = 0; round < 4; round++) {
      // Every item is new, so with no limit all would be stored.
      const sites = siteStream({ seed: round, prefix: `r${round}-` })(2000);
      await app.send(sites.map((site) => ({ ...site, items: [site.id] })));
      await app.drained();
      expect((await app.solution()).storedElements).toBeLessThanOrEqual(maxStoredElements);
    }
    expect(await member.metric('streamcover_limited_groups')).toBe(1);
    expect((await app.verify()).solutions.get('default')).toMatchObject({ status: 'short', limited: true });
  });
});
