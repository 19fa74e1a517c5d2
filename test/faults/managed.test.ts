// What rented clusters do. The proxy imitates their answers in front of the real broker.
import { randomBytes } from 'node:crypto';
import { describe, expect, inject, it } from 'vitest';
import { UsageError } from '../../src/core/errors.js';
import { Encoder } from '../../src/kafka/kafkajs.js';
import { createAccepted } from '../../src/service/topics/accepted-spec.js';
import { FencedError, OffsetOutOfRangeError } from '../../src/service/topics/log.js';
import { setQuota } from '../support/quota.js';
import { waitFor } from '../support/wait.js';
import { newTopic, openLog, readValues, recordsFor, uniqueName } from '../integration/kafka/helpers.js';
import { API, POLICY_VIOLATION, refuseTopics, startProxy } from '../integration/kafka/proxy.js';

const OFFSET_OUT_OF_RANGE = 1;

async function throughProxy(settings = {}) {
  const proxy = await startProxy();
  return { proxy, log: openLog({ brokers: proxy.brokers, ...settings }) };
}

/** Rewrites the broker's list of requests. `change` may alter an entry's key, least version and greatest version. */
function offering(proxy, change: (entry: number[]) => number[]) {
  proxy.edit[API.apiVersions] = (body: Buffer) => {
    for (let at = 6; at < 6 + 6 * body.readInt32BE(2); at += 6) {
      const entry = change([0, 2, 4].map((field) => body.readInt16BE(at + field)));
      entry.forEach((value, field) => body.writeInt16BE(value, at + 2 * field));
    }
  };
}

/** A response about partition 0 of one topic, with this error and zeros for all else. */
function failure(topic: string, code: number, { before = 0, after = 0 }) {
  const partition = new Encoder().writeInt32(1).writeString(topic).writeInt32(1).writeInt32(0).writeInt16(code);
  return Buffer.concat([Buffer.alloc(before), partition.buffer, Buffer.alloc(after)]);
}

describe('versions', () => {
  it.each([4, 6, 7, 10])('a broker with Fetch up to version %i and old metadata is read right', async (newest) => {
    const { proxy, log } = await throughProxy();
    const greatest = { [API.fetch]: newest, [API.metadata]: 5 };
    offering(proxy, ([key, least, most]) => [key, least, greatest[key] ?? most]);
    const topic = await newTopic(log);
    const writer = await log.openWriter(uniqueName());
    proxy.answer[API.endTxn] = () => Buffer.from([0, 0, 0, 0, 0, 90]);
    await expect(writer.commit(recordsFor(topic, ['aborted']))).rejects.toThrow(FencedError);
    delete proxy.answer[API.endTxn];
    await writer.close();
    await log.append(recordsFor(topic, ['a', 'b']));
    expect(await readValues(log, topic)).toEqual(['a', 'b']);
  });

  it('a request that the broker lacks, or has outgrown, is named', async () => {
    const { proxy, log } = await throughProxy();
    offering(proxy, ([key, least, most]) => [
      key === API.initProducerId ? 999 : key,
      key === API.listOffsets ? 9 : least,
      most,
    ]);
    await expect(log.openWriter(uniqueName())).rejects.toThrow('streamcover needs transactions');
    await expect(log.offsets(await newTopic(openLog()))).rejects.toThrow('takes ListOffsets from version 9');
  });
});

describe('stale metadata', () => {
  it('"out of range" counts only if the leader bears it out', async () => {
    const { proxy, log } = await throughProxy();
    const topic = await newTopic(log);
    await log.append(recordsFor(topic, ['a', 'b']));
    let lies = 2;
    const lie = failure(topic, OFFSET_OUT_OF_RANGE, { before: 10, after: 36 });
    proxy.answer[API.fetch] = () => (lies-- > 0 ? lie : undefined);
    expect(await readValues(log, topic, { from: 1 })).toEqual(['b']);
    expect(lies).toBeLessThan(0);
    const reading = log.createReader().read([{ topic, partition: 0, offset: 3 }], 10_000);
    await expect(reading).rejects.toThrow(OffsetOutOfRangeError);
  });

  it("a fetch carries the leader's epoch", async () => {
    const { proxy, log } = await throughProxy();
    const topic = await newTopic(log);
    const epochs: number[] = [];
    // The epoch follows the topic's name, the count of partitions and the partition.
    proxy.answer[API.fetch] = ({ body }) => void epochs.push(body.readInt32BE(body.indexOf(topic) + topic.length + 8));
    await log.createReader().read([{ topic, partition: 0, offset: 0 }], 0);
    expect(epochs[0]).toBe(0);
  });
});

describe('a topic policy', () => {
  const config = { 'cleanup.policy': 'compact', 'segment.ms': '3600000', 'max.message.bytes': '2000000' };

  it('costs only the settings that it refuses', async () => {
    const { proxy, log } = await throughProxy();
    refuseTopics(proxy, 'segment.ms');
    const name = uniqueName();
    expect((await createAccepted(log, { name, partitions: 1, config })).refused).toEqual(['segment.ms=3600000']);
    expect((await log.describeTopic(name))!.config).toMatchObject({ ...config, 'segment.ms': '604800000' });
  });

  it('that refuses compaction is an error in its own words', async () => {
    const { proxy, log } = await throughProxy();
    refuseTopics(proxy, 'compact');
    const creating = createAccepted(log, { name: uniqueName(), partitions: 1, config });
    await expect(creating).rejects.toThrow('compact is not allowed here (POLICY_VIOLATION)');
  });
});

describe('a quota', () => {
  it('whose throttles outlast the request timeout slows a writer between its transactions, and fails nothing', async () => {
    const clientId = uniqueName();
    const { proxy, log } = await throughProxy({ clientId, requestTimeoutMs: 2000 });
    const topic = await newTopic(openLog());
    await setQuota(inject('brokers'), clientId, 30_000);
    const writer = await log.openWriter(uniqueName());
    const values: string[] = [];
    const write = (bytes: number) => {
      values.push(randomBytes(bytes / 2).toString('hex'));
      return writer.commit(recordsFor(topic, values.slice(-1)));
    };
    expect(log.quota.bytesPerSecond).toBe(Infinity);
    // Ten seconds' worth is free, and the rest earns a throttle of four seconds.
    await waitFor('a throttle', () => write(420_000).then(() => log.quota.bytesPerSecond < Infinity));
    let secondsBeforeOpening = 0;
    proxy.answer[API.addPartitions] = () => void (secondsBeforeOpening ||= log.quota.throttledSeconds);
    await write(2);
    expect(secondsBeforeOpening).toBeGreaterThan(2);
    expect(await readValues(log, topic)).toEqual(values);
  });

  it('on reading, whose throttles come with no records, loses none', async () => {
    const clientId = uniqueName();
    const log = openLog({ clientId, requestTimeoutMs: 2000 });
    const topic = await newTopic(log);
    const values = Array.from({ length: 10 }, () => randomBytes(10_000).toString('hex'));
    await log.append(recordsFor(topic, values));
    await setQuota(inject('brokers'), clientId, 200_000, 'consumer');
    await waitFor(
      'a throttle',
      async () => {
        expect(await readValues(log, topic)).toEqual(values);
        return log.quota.throttledSeconds > 0;
      },
      { intervalMs: 0 },
    );
  });

  it("that answers with POLICY_VIOLATION, as Event Hubs' does, is waited out", async () => {
    const { proxy, log } = await throughProxy();
    const topic = await newTopic(log);
    let refusals = 1;
    proxy.answer[API.produce] = () => (refusals-- > 0 ? failure(topic, POLICY_VIOLATION, { after: 28 }) : undefined);
    await (await log.openWriter(uniqueName())).commit(recordsFor(topic, ['a']));
    expect(await readValues(log, topic)).toEqual(['a']);
    expect(log.quota.throttledSeconds).toBeGreaterThan(0.9);
  });

  it.each(['gzip', 'snappy', 'zstd'])('counts less with %s', async (compression) => {
    const log = openLog({ compression });
    // The record fits only if it is compressed.
    const topic = await newTopic(log, 1, { 'max.message.bytes': '2000' });
    const values = ['a'.repeat(10_000), 'b'];
    await (await log.openWriter(uniqueName())).commit(recordsFor(topic, values));
    await log.append(recordsFor(topic, ['c']));
    expect(await readValues(log, topic)).toEqual([...values, 'c']);
  });
});

describe('a rehearsal', () => {
  it('of a writer fences nobody, and meets the limit on the timeout', async () => {
    const log = openLog();
    const [id, topic] = [uniqueName(), await newTopic(log)];
    await log.rehearseWriters([id], [topic, uniqueName()]);
    const writer = await log.openWriter(id);
    await log.rehearseWriters([id], [topic, uniqueName()]);
    const refusal = openLog({ transactionTimeoutMs: 1_200_000 }).rehearseWriters([id], [topic, uniqueName()]);
    await expect(refusal).rejects.toThrow('kafka.transactionTimeoutMs is above');
    await writer.commit(recordsFor(topic, ['a']));
    expect(await readValues(log, topic)).toEqual(['a']);
  });

  it('of a join starts no rebalance, and meets the limit on the session', async () => {
    const log = openLog();
    const [group, topic] = [uniqueName(), await newTopic(log)];
    await log.rehearseJoin(group);
    const assignments: { commit(positions): Promise<void> }[] = [];
    const listener = { assigned: async (one) => void assignments.push(one), revoked: async () => {}, failed() {} };
    log.join(group, [topic], listener);
    await waitFor('an assignment', () => assignments.length > 0);
    await log.rehearseJoin(group);
    await expect(openLog({ sessionTimeoutMs: 3_600_000 }).rehearseJoin(group)).rejects.toThrow('sessionTimeoutMs');
    await assignments[0].commit([{ topic, partition: 0, offset: 0 }]);
    expect(await log.members(group)).toHaveLength(1);
  });

  it('of a topic creates nothing', async () => {
    const log = openLog();
    const spec = { name: uniqueName(), partitions: 1, config: {} };
    await log.rehearseTopic(spec);
    await expect(log.rehearseTopic({ ...spec, replicationFactor: 3 })).rejects.toThrow(UsageError);
    expect(await log.describeTopic(spec.name)).toBeUndefined();
  });
});
