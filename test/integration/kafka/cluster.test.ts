import { createHook } from 'node:async_hooks';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { freePort } from '../../../scripts/launcher/ports.js';
import { UsageError } from '../../../src/core/errors.js';
import { MissingTopicError, UnavailableError } from '../../../src/service/topics/log.js';
import { waitFor } from '../../support/wait.js';
import { newTopic, openLog, recordsFor, uniqueName } from './helpers.js';
import { API, startProxy } from './proxy.js';

describe('topics and groups', () => {
  test('describes a topic, leaves it alone when created again, and gives a recreated one another id', async () => {
    const log = openLog();
    const name = uniqueName();
    const spec = { name, partitions: 3, config: { 'cleanup.policy': 'compact' } };
    await Promise.all([log.createTopic(spec), openLog().createTopic(spec)]);
    const first = await log.describeTopic(name);
    expect(first).toMatchObject({ ...spec, id: expect.stringMatching(/^[\w-]{22}$/) });
    expect(first!.config).toHaveProperty(['max.message.bytes']);

    await log.createTopic({ name, partitions: 1, config: {} });
    expect(await log.describeTopic(name)).toEqual(first);

    await log.deleteTopic(name);
    await log.deleteTopic(name);
    expect(await log.describeTopic(name)).toBeUndefined();
    await expect(log.offsets(name)).rejects.toThrow(MissingTopicError);
    await log.createTopic(spec);
    expect((await log.describeTopic(name))!.id).not.toBe(first!.id);
  });

  test("passes on the broker's reason for refusing a topic", async () => {
    const refusal = openLog().createTopic({ name: uniqueName(), partitions: 1, replicationFactor: 99, config: {} });
    await expect(refusal).rejects.toThrow(UsageError);
    await expect(refusal).rejects.toThrow(/cannot create topic .*99/);
  });

  test("deletes a group's offsets, and does not mind a group that is gone", async () => {
    const log = openLog();
    const topic = await newTopic(log, 2);
    const positions = [{ topic, partition: 1, offset: 2 ** 40 }];
    await (await log.openWriter(topic)).commit([], { group: topic, positions });
    await log.openWriter(topic);
    expect(await log.committed(topic, topic)).toEqual(positions);

    await log.deleteGroup(topic);
    await log.deleteGroup(topic);
    expect(await log.committed(topic, topic)).toEqual([]);
    expect(await log.members(topic)).toEqual([]);
  });
});

describe('connections', () => {
  test('passes over a broker that is down, and names it if there is no other', async () => {
    const down = `127.0.0.1:${await freePort()}`;
    expect(await openLog({ brokers: [down, ...inject('brokers')] }).describeTopic(uniqueName())).toBeUndefined();

    const refusal = openLog({ brokers: [down] }).describeTopic('any');
    await expect(refusal).rejects.toThrow(UnavailableError);
    await expect(refusal).rejects.toThrow(`cannot reach broker ${down}`);
  });

  test('says when the address is not a broker', async () => {
    const server = createServer().listen(await freePort(), '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const log = openLog({ brokers: [`127.0.0.1:${server.address()!['port']}`] });
    await expect(log.describeTopic('any')).rejects.toThrow('is not a Kafka broker');
  });

  test('gives up on a stalled broker, and works again when it answers', async () => {
    const proxy = await startProxy();
    const log = openLog({ brokers: proxy.brokers, connectionTimeoutMs: 1000 });
    const topic = await newTopic(openLog());
    proxy.stalled = true;
    await expect(log.offsets(topic)).rejects.toThrow('did not answer within 1000 ms');
    proxy.stalled = false;
    await waitFor('an answer', () => log.offsets(topic).catch(() => undefined));
  });

  test('closing ends the calls in flight', async () => {
    const proxy = await startProxy();
    const log = openLog({ brokers: proxy.brokers, requestTimeoutMs: 600_000 });
    const topic = await newTopic(log);
    await log.append(recordsFor(topic, ['a']));
    const reading = log.createReader().read([{ topic, partition: 0, offset: 1 }], 600_000);
    await waitFor('the fetch', () => proxy.requests.includes(API.fetch), { intervalMs: 10 });
    proxy.stalled = true;
    const calls = Promise.allSettled([reading, log.append(recordsFor(topic, ['b']))]);

    await log.close();
    expect(await calls).toMatchObject(Array(2).fill({ reason: expect.any(UnavailableError) }));
  });

  test('an idle connection sets no timers of its own', async () => {
    const log = openLog();
    const topic = await newTopic(log);
    let fired = 0;
    const timers = new Set();
    const hook = createHook({
      init: (id, type) => type === 'Timeout' && timers.add(id),
      before: (id) => timers.has(id) && fired++,
    }).enable();
    await log.createReader().read([{ topic, partition: 0, offset: 0 }], 1000);
    hook.disable();
    expect(fired).toBeLessThan(8);
  });
});
