import { describe, expect, test } from 'vitest';
import {
  FencedError,
  MissingTopicError,
  RecordTooLargeError,
  UnavailableError,
} from '../../../src/service/topics/log.js';
import { waitFor } from '../../support/wait.js';
import { newTopic, openLog, readAll, readValues, recordsFor, stockProducer, uniqueName } from './helpers.js';
import { API, startProxy } from './proxy.js';

const numbers = (count: number) => Array.from({ length: count }, (_, index) => `${index}`);

describe('append', () => {
  test('writes many records in order, in batches that the broker accepts', async () => {
    const log = openLog();
    const topic = await newTopic(log, 2);
    const values = numbers(40_000).map((value) => value.padEnd(60));
    await log.append(values.flatMap((value, index) => recordsFor(topic, [value], index % 2)));

    for (const partition of [0, 1]) {
      expect(await readValues(log, topic, { partition })).toEqual(values.filter((_, index) => index % 2 === partition));
    }
  });

  test('keeps headers in order, with null values and any key', async () => {
    const log = openLog();
    const topic = await newTopic(log);
    const headers = ['b', '1', '__proto__', 'b'].map((key, index) => ({ key, value: index ? Buffer.of(index) : null }));
    await log.append([{ topic, partition: 0, key: Buffer.alloc(0), value: null, headers }]);
    expect(await readAll(log, topic)).toMatchObject([{ key: Buffer.alloc(0), value: null, headers }]);
  });

  test("fits its batches to a topic's low limit, and names a record that cannot fit", async () => {
    const log = openLog();
    const topic = await newTopic(log, 1, { 'max.message.bytes': '2000' });
    await log.append(recordsFor(topic, numbers(1000)));
    expect(await readValues(log, topic)).toEqual(numbers(1000));

    const refusal = log.append(recordsFor(topic, [Buffer.alloc(3000)]));
    await expect(refusal).rejects.toThrow(RecordTooLargeError);
    await expect(refusal).rejects.toThrow(`max.message.bytes of topic ${topic}`);
  });

  test('refuses a missing partition, and does not create a missing topic', async () => {
    const log = openLog();
    const [topic, missing] = [await newTopic(log), uniqueName()];
    await expect(log.append(recordsFor(topic, ['a'], 1))).rejects.toThrow(MissingTopicError);
    await expect(log.append(recordsFor(missing, ['a']))).rejects.toThrow(MissingTopicError);
    expect(await log.describeTopic(missing)).toBeUndefined();
  });
});

describe('transactions', () => {
  test('commits records and offsets together, one transaction straight after another', async () => {
    const log = openLog();
    const [source, topic] = await Promise.all([newTopic(log), newTopic(log, 1, { 'max.message.bytes': '500' })]);
    const writer = await log.openWriter(uniqueName());
    const values = numbers(1000);
    for (let round = 0; round < 10; round++) {
      const positions = [{ topic: source, partition: 0, offset: round }];
      await writer.commit(recordsFor(topic, values.slice(100 * round, 100 * round + 100)), { group: topic, positions });
    }

    expect(await readValues(log, topic)).toEqual(values);
    await waitFor('the last offset', async () => (await log.committed(topic, source))[0]?.offset === 9);
  });

  test('fences a former writer by opening, before any transaction of its own', async () => {
    const log = openLog();
    const topic = await newTopic(log);
    const former = await log.openWriter(topic);
    await former.commit(recordsFor(topic, ['before']));
    await log.openWriter(topic);

    const offsets = { group: topic, positions: [{ topic, partition: 0, offset: 1 }] };
    await expect(former.commit(recordsFor(topic, ['after']), offsets)).rejects.toThrow(FencedError);
    expect(await readValues(log, topic)).toEqual(['before']);
    expect(await log.committed(topic, topic)).toEqual([]);
  });

  test("has settled a former writer's open transaction by the time it opens", async () => {
    const log = openLog();
    const topic = await newTopic(log);
    const former = await stockProducer({ transactionalId: topic, idempotent: true, maxInFlightRequests: 1 });
    await (await former.transaction()).send({ topic, messages: [{ value: 'abandoned' }] });

    await log.openWriter(topic);
    expect(await log.offsets(topic)).toMatchObject([{ end: 2, highWatermark: 2 }]);
    expect(await readValues(log, topic)).toEqual([]);
  });

  test('is spent after a write that half failed, so that no later write is taken for a duplicate', async () => {
    const log = openLog();
    const [roomy, tight] = await Promise.all([newTopic(log), newTopic(log, 1, { 'max.message.bytes': '500' })]);
    const writer = await log.openWriter(roomy);
    const halfFailing = [...recordsFor(roomy, ['aborted']), ...recordsFor(tight, [Buffer.alloc(1000)])];
    await expect(writer.commit(halfFailing)).rejects.toThrow(RecordTooLargeError);
    await expect(writer.commit(recordsFor(roomy, ['refused']))).rejects.toThrow(FencedError);

    await writer.close();
    await waitFor('closing to abort', async () => (await log.offsets(roomy))[0].end === 2, { timeoutMs: 30_000 });
    await (await log.openWriter(roomy)).commit(recordsFor(roomy, ['stored']));
    expect(await readValues(log, roomy)).toEqual(['stored']);
  });

  test('commits nothing when one partition is missing', async () => {
    const log = openLog();
    const topic = await newTopic(log);
    const writer = await log.openWriter(topic);
    const records = [...recordsFor(topic, ['a']), ...recordsFor(topic, ['b'], 7)];
    await expect(writer.commit(records)).rejects.toEqual(new MissingTopicError({ topic, partition: 7 }));
    await writer.close();
    expect(await readValues(log, topic)).toEqual([]);
  });

  test('stores a batch once when its acknowledgement is lost', async () => {
    const proxy = await startProxy();
    const log = openLog({ brokers: proxy.brokers });
    const topic = await newTopic(log);
    const writer = await log.openWriter(topic);
    proxy.loseAnswerTo = API.produce;
    await writer.commit(recordsFor(topic, ['a', 'b']));
    await writer.commit(recordsFor(topic, ['c']));

    expect(proxy.requests.filter((api) => api === API.produce)).toHaveLength(3);
    expect(await readValues(log, topic)).toEqual(['a', 'b', 'c']);
  });

  test('writes to all the partitions of a broker in one request', async () => {
    const proxy = await startProxy();
    const log = openLog({ brokers: proxy.brokers });
    const topics = [await newTopic(log, 2), await newTopic(log, 2)];
    const places = topics.flatMap((topic) => [0, 1].map((partition) => ({ topic, partition })));
    const records = places.flatMap(({ topic, partition }, at) => recordsFor(topic, [`${at}`], partition));
    const writer = await log.openWriter(uniqueName());
    // The first commit also looks the leaders up.
    await writer.commit(records);
    proxy.requests.length = 0;
    await writer.commit(records);

    expect(proxy.requests.filter((api) => api === API.produce)).toHaveLength(1);
    for (const [at, { topic, partition }] of places.entries())
      expect(await readValues(log, topic, { partition })).toEqual([`${at}`, `${at}`]);
  });

  test('gives up its epoch when the answer to a commit is lost', async () => {
    const proxy = await startProxy();
    const log = openLog({ brokers: proxy.brokers });
    const topic = await newTopic(log);
    const writer = await log.openWriter(topic);
    proxy.loseAnswerTo = API.endTxn;
    await expect(writer.commit(recordsFor(topic, ['in doubt']))).rejects.toThrow(UnavailableError);
    await writer.close();

    await log.openWriter(topic);
    expect(await readValues(log, topic)).toEqual(['in doubt']);
  });
});
