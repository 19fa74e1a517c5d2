import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { MissingTopicError, OffsetOutOfRangeError, UnavailableError } from '../../../src/service/topics/log.js';
import { rangesOf, readRanges } from '../../../src/service/topics/read-ranges.js';
import { waitFor } from '../../support/wait.js';
import { newTopic, openLog, readAll, readValues, recordsFor, stock, stockProducer, uniqueName } from './helpers.js';
import { API, startProxy } from './proxy.js';

const LONG_POLL_MS = 600_000;

async function transactional() {
  const producer = await stockProducer({ transactionalId: uniqueName(), idempotent: true, maxInFlightRequests: 1 });
  return async (topic: string, ...messages) => {
    const transaction = await producer.transaction();
    await transaction.send({ topic, messages });
    return transaction;
  };
}

describe('transactions of other producers', () => {
  test('leaves out two aborted transactions that overlap and end in the other order', async () => {
    const log = openLog();
    const [topic, a, b] = await Promise.all([newTopic(log), transactional(), transactional()]);
    const first = await a(topic, { value: 'a1' }, { value: 'a2' });
    const second = await b(topic, { value: 'b1' });
    await log.append(recordsFor(topic, ['plain']));
    await second.abort();
    await first.abort();
    await (await a(topic, { value: 'committed' })).commit();

    expect(await readValues(log, topic)).toEqual(['plain', 'committed']);
    expect(await readValues(log, topic, { from: 1 })).toEqual(['plain', 'committed']);
  });

  test('does not take a key of four zero bytes for an abort marker', async () => {
    const log = openLog();
    const [topic, begin] = await Promise.all([newTopic(log), transactional()]);
    const aborted = await begin(topic, { key: Buffer.alloc(4), value: 'looks like a marker' });
    await aborted.send({ topic, messages: [{ value: 'aborted too' }] });
    await aborted.abort();
    await (await begin(topic, { key: Buffer.alloc(4), value: 'committed' })).commit();

    expect(await readValues(log, topic)).toEqual(['committed']);
  });

  test('stops before an open transaction, and moves past its marker with no record', async () => {
    const log = openLog();
    const [topic, begin] = await Promise.all([newTopic(log), transactional()]);
    const open = await begin(topic, { value: 'open' });
    const reader = log.createReader();
    const start = [{ topic, partition: 0, offset: 0 }];
    expect(await reader.read(start, 0)).toEqual([]);
    expect(await log.offsets(topic)).toEqual([{ partition: 0, start: 0, end: 0, highWatermark: 1 }]);

    await open.abort();
    const [batch] = await reader.read(start, LONG_POLL_MS);
    expect(batch).toMatchObject({ nextOffset: 2, endOffset: 2 });
    expect(batch.records.next()).toBe(false);
  });

  test('gets past the empty batch that compaction leaves at the end of a segment', async () => {
    const log = openLog();
    const config = { 'cleanup.policy': 'compact', 'segment.ms': '100', 'min.cleanable.dirty.ratio': '0.001' };
    const [topic, begin] = await Promise.all([newTopic(log, 1, config), transactional()]);
    // The open transaction keeps the cleaner away until all of this is written.
    const aborted = await begin(topic, { key: 'a', value: 'aborted' });
    await log.append(recordsFor(topic, ['old', 'new']).map((record) => ({ ...record, key: Buffer.from('k') })));
    await aborted.send({ topic, messages: [{ key: 'a', value: 'ends its segment' }] });
    // Past segment.ms, so that the marker starts a new segment.
    await sleep(300);
    await aborted.abort();
    await waitFor('the cleaner', async () => !(await readValues(log, topic)).includes('old'));

    expect(await readValues(log, topic, { from: 3 })).toEqual([]);
    await (await begin(topic, { key: 'c', value: 'committed' })).commit();
    expect(await readValues(log, topic)).toEqual(['new', 'committed']);
  });
});

describe('records', () => {
  test('keeps null and empty fields, times and repeated headers, from the middle of a batch', async () => {
    const log = openLog();
    const [topic, producer] = await Promise.all([newTopic(log), stockProducer()]);
    const now = Date.now();
    const messages = [
      { key: 'skipped', value: 'skipped', timestamp: `${now - 5000}` },
      { key: null, value: '', timestamp: `${now}`, headers: { trace: ['1', '2'], é: '' } },
      { key: '', value: null, timestamp: `${now - 1000}` },
    ];
    await producer.send({ topic, messages });

    const header = (key, value) => ({ key, value: Buffer.from(value) });
    const headers = [header('trace', '1'), header('trace', '2'), header('é', '')];
    expect(await readAll(log, topic, { from: 1 })).toEqual([
      { offset: 1, timestamp: now, key: null, value: Buffer.alloc(0), headers },
      { offset: 2, timestamp: now - 1000, key: Buffer.alloc(0), value: null, headers: [] },
    ]);
  });

  test('reads batches that a fetch cuts short or that exceed it, from several partitions', async () => {
    const log = openLog();
    const topic = await newTopic(log, 2, { 'max.message.bytes': '4000000' });
    const values = [400_000, 400_000, 400_000, 3_000_000, 10, 400_000].map((size) => randomBytes(size));
    await log.append([0, 1].flatMap((partition) => recordsFor(topic, values, partition)));

    const reader = log.createReader();
    const positions = [0, 1].map((partition) => ({ topic, partition, offset: 0 }));
    const matches: boolean[][] = [[], []];
    while (positions.some(({ offset }) => offset < values.length)) {
      for (const { partition, records, nextOffset } of await reader.read(positions, LONG_POLL_MS)) {
        while (records.next()) matches[partition].push(values[records.offset].equals(records.record().value!));
        positions[partition] = { topic, partition, offset: nextOffset };
      }
    }
    expect(matches).toEqual([values.map(() => true), values.map(() => true)]);
  });

  // The broker recompresses with Java's own codecs.
  test.each(['gzip', 'snappy', 'lz4', 'zstd'])('unpacks %s, up to the limit', async (codec) => {
    const log = openLog({ maxUnpackedBatchBytes: 300_000 });
    const topic = await newTopic(log, 1, { 'compression.type': codec });
    const values = Array.from({ length: 3000 }, (_, index) => `{"id":${index},"pad":"${'ab'.repeat(index % 40)}"}`);
    await log.append(recordsFor(topic, [Buffer.alloc(200_000), Buffer.alloc(200_000)]));
    await log.append(recordsFor(topic, values));

    expect(await readValues(log, topic, { from: 2 })).toEqual(values);
    const [batch] = await log.createReader().read([{ topic, partition: 0, offset: 0 }], LONG_POLL_MS);
    expect(batch.unreadable).toMatchObject([{ firstOffset: 0, lastOffset: 1, tooLarge: true }]);
    expect(batch.records.next() && batch.records.offset).toBe(2);
  });
});

describe('positions', () => {
  test('reports a position outside the partition, and neither resets nor commits it', async () => {
    const log = openLog();
    const [topic, admin] = await Promise.all([newTopic(log), stock((kafka) => kafka.admin())]);
    await log.append(recordsFor(topic, ['a', 'b', 'c']));
    await admin.fetchTopicOffsets(topic); // loads the metadata that the next call needs
    await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: '2' }] });

    const reader = log.createReader();
    for (const offset of [1, 4]) {
      const position = { topic, partition: 0, offset };
      await expect(reader.read([position], 0)).rejects.toEqual(new OffsetOutOfRangeError(position));
    }
    expect(await reader.read([{ topic, partition: 0, offset: 2 }], 0)).toMatchObject([{ nextOffset: 3 }]);
  });

  test('reports a partition that never existed, and a topic deleted while it is read', async () => {
    const log = openLog();
    const topic = await newTopic(log);
    const reader = log.createReader();
    await expect(reader.read([{ topic, partition: 1, offset: 0 }], 0)).rejects.toThrow(MissingTopicError);

    const reading = expect(reader.read([{ topic, partition: 0, offset: 0 }], LONG_POLL_MS)).rejects;
    await Promise.all([reading.toThrow(MissingTopicError), openLog().deleteTopic(topic)]);
  });

  test('ends a long poll on a signal, and does not wait it out to read elsewhere', async () => {
    const proxy = await startProxy();
    const log = openLog({ brokers: proxy.brokers });
    const topic = await newTopic(log, 2);
    await log.append(recordsFor(topic, ['a'], 1));
    const reader = log.createReader();
    const stop = new AbortController();
    const polling = reader.read([{ topic, partition: 0, offset: 0 }], LONG_POLL_MS, stop.signal);
    await waitFor('the fetch', () => proxy.requests.includes(API.fetch), { intervalMs: 10 });
    stop.abort();

    expect(await polling).toEqual([]);
    expect(await reader.read([{ topic, partition: 0, offset: 0 }], 0)).toEqual([]);
    expect(await reader.read([{ topic, partition: 1, offset: 0 }], 0)).toMatchObject([{ partition: 1, nextOffset: 1 }]);
  });

  test.each(['uncompressed', 'lz4'])('reads a long %s backlog in parts, and can go back', async (codec) => {
    const log = openLog();
    const topic = await newTopic(log, 1, { 'compression.type': codec });
    await log.append(recordsFor(topic, Array(25).fill(Buffer.alloc(400_000))));
    const reader = log.createReader();
    for (let round = 0; round < 3; round++) {
      const [batch] = await reader.read([{ topic, partition: 0, offset: 0 }], LONG_POLL_MS);
      expect(batch.nextOffset).toBeLessThan(batch.endOffset);
      expect(batch.records.next() && batch.records.offset).toBe(0);
    }
  });

  test("uses a released batch's memory again, and leaves the others alone", async () => {
    const log = openLog();
    const topic = await newTopic(log, 2);
    const values = Array.from({ length: 80 }, () => randomBytes(100_000));
    for (const partition of [0, 1]) await log.append(recordsFor(topic, values, partition));
    const [reader, kept, memories] = [log.createReader(), [], []];
    const offsets = [0, 0];
    while (Math.min(...offsets) < values.length) {
      const positions = offsets.map((offset, partition) => ({ topic, partition, offset }));
      for (const batch of await reader.read(positions, LONG_POLL_MS)) {
        const { partition, records } = batch;
        // This one shares its response with a batch that is released.
        const isKept = kept.length === 0;
        while (records.next()) {
          const value = records.bytes.subarray(records.valueStart, records.valueStart + records.valueLength);
          expect(value.equals(values[records.offset])).toBe(true);
          if (isKept) kept.push(value);
        }
        if (partition === 0) memories.push(records.bytes.buffer);
        offsets[partition] = batch.nextOffset;
        if (!isKept) batch.release();
      }
    }
    expect(new Set(memories).size).toBeLessThan(memories.length);
    expect(Buffer.concat(kept).equals(Buffer.concat(values.slice(0, kept.length)))).toBe(true);
  });

  test('rides out a lost connection, reports an outage, and then goes on', async () => {
    const proxy = await startProxy();
    const log = openLog({ brokers: proxy.brokers });
    const topic = await newTopic(log);
    await log.append(recordsFor(topic, ['a']));
    const reader = log.createReader();
    const read = () => reader.read([{ topic, partition: 0, offset: 0 }], 0);

    proxy.loseAnswerTo = API.fetch;
    expect(await read()).toHaveLength(1);
    proxy.refusing = true;
    proxy.cut();
    await expect(read()).rejects.toThrow(UnavailableError);
    proxy.refusing = false;
    expect(await read()).toHaveLength(1);
  });
});

test('a timestamp in nanoseconds is read, and can be searched past', async () => {
  const log = openLog();
  const topic = await newTopic(log, 1, { 'message.timestamp.after.max.ms': String(2n ** 63n - 1n) });
  const now = Date.now();
  const [producer, times] = [await stockProducer(), [now, now * 2 ** 20, now + 1]];
  for (const timestamp of times) await producer.send({ topic, messages: [{ value: 'a', timestamp }] });
  expect((await readAll(log, topic)).map(({ timestamp }) => timestamp)).toEqual(times);
  expect(await log.offsetsAt(topic, now + 2)).toMatchObject([{ offset: 1 }]);
});

describe('a broker that leaves records out of a fetch', () => {
  /** `keeps` gives the number of batches that are left in a response from this offset. */
  async function readThrough(keeps: (offset: number) => number) {
    const proxy = await startProxy();
    const log = openLog({ brokers: proxy.brokers });
    const topic = await newTopic(log, 1, { 'cleanup.policy': 'compact' });
    for (const key of ['a', 'b', 'c']) await log.append([{ topic, partition: 0, key: Buffer.from(key), value: null }]);
    proxy.edit[API.fetch] = (body) => {
      const lengthAt = body.indexOf(topic) + topic.length + 42;
      const length = body.readInt32BE(lengthAt);
      if (length === 0) return;
      const offset = Number(body.readBigInt64BE(lengthAt + 4));
      body.writeInt32BE(Math.min(length, (keeps(offset) * length) / (3 - offset)), lengthAt);
    };
    const offsets = [];
    for await (const { records } of readRanges(log, await rangesOf(log, topic))) {
      while (records.next()) offsets.push(records.offset);
    }
    return offsets;
  }

  test.each([0, 1, 2])('is read to the end if it hides all from offset %i, as Redpanda does', async (hidden) => {
    expect(await readThrough((offset) => Math.max(0, hidden - offset))).toEqual([0, 1].slice(0, hidden));
  });

  test('loses nothing if it is only slow to find the older ones', async () => {
    let refusals = 10;
    expect(await readThrough((offset) => (offset < 2 && refusals-- > 0 ? 0 : 3))).toEqual([0, 1, 2]);
  });
});
