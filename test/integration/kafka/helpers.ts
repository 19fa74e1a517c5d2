import { randomUUID } from 'node:crypto';
import kafkajs from 'kafkajs';
import { pino } from 'pino';
import { inject, onTestFinished } from 'vitest';
import { connectKafka } from '../../../src/kafka/index.js';
import { kafkaOptions } from '../../../src/kafka/options.js';
import type { Log, LogRecord } from '../../../src/service/topics/log.js';

export const uniqueName = (prefix = 'log') => `${prefix}-${randomUUID().slice(0, 13)}`;

/** A Log that is closed when the test ends. */
export function openLog(settings = {}) {
  const log = connectKafka(kafkaOptions.parse({ brokers: inject('brokers'), ...settings }), pino({ level: 'silent' }));
  onTestFinished(() => log.close());
  return log;
}

export async function newTopic(log: Log, partitions = 1, config = {}) {
  const name = uniqueName();
  await log.createTopic({ name, partitions, config });
  return name;
}

/** kafkajs's own producer, consumer or admin, connected until the test ends. */
export async function stock(make) {
  const retry = { retries: 30, initialRetryTime: 10, maxRetryTime: 500 };
  const client = make(new kafkajs.Kafka({ brokers: inject('brokers'), logLevel: 0, connectionTimeout: 30_000, retry }));
  await client.connect();
  onTestFinished(() => client.disconnect());
  return client;
}

export const stockProducer = (settings = {}) =>
  stock((kafka) => kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner, ...settings }));

export const recordsFor = (topic: string, values: (string | Buffer)[], partition = 0) =>
  values.map((value) => ({ topic, partition, key: null, value: Buffer.from(value) }));

/** Everything committed in a partition, once its open transactions have ended. */
export async function readAll(log: Log, topic: string, { partition = 0, from = 0 } = {}) {
  const { highWatermark } = (await log.offsets(topic))[partition];
  const reader = log.createReader();
  const records: LogRecord[] = [];
  for (let offset = from; offset < highWatermark;) {
    for (const batch of await reader.read([{ topic, partition, offset }], 500)) {
      if (batch.unreadable.length > 0) throw new Error(batch.unreadable[0].reason);
      while (batch.records.next()) records.push(batch.records.record());
      offset = batch.nextOffset;
    }
  }
  await reader.close();
  return records;
}

export const readValues = async (...args: Parameters<typeof readAll>) =>
  (await readAll(...args)).map((record) => record.value?.toString() ?? null);
