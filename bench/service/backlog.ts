import { randomBytes } from 'node:crypto';
import { SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import avro from 'avsc';
import type { Launched } from '../../scripts/launcher/index.js';
import { connectKafka } from '../../src/kafka/index.js';
import { kafkaOptions } from '../../src/kafka/options.js';
import type { OutgoingRecord } from '../../src/service/topics/log.js';
import { createLogger } from '../../src/service/runtime/logger.js';
import { Application, type Settings } from '../../test/support/service-application.js';
import { GENERATED_PROBLEM, type GeneratedRecord, generateRecords } from '../generate.js';
import { AVRO_PREFIX_BYTES, AVRO_SCHEMA } from './schema.js';

export const PARTITIONS = 6;
/** About 60 KB of JSON. */
const BATCH_RECORDS = 500;

export interface Encoding {
  readonly format: 'json' | 'avro';
  readonly codec?: 'snappy' | 'lz4';
}

/** A topic of generated records. Record i is at offset ⌊i / PARTITIONS⌋ of partition i mod PARTITIONS. */
export interface Backlog extends Encoding {
  readonly brokers: string[];
  readonly topic: string;
  readonly records: number;
  /** A new application that reads it. */
  application(): Promise<Application>;
}

/** With the product's own timeouts, not the short ones of the tests. */
export function createApplication(brokers: string[], settings: Settings, partitions: number): Promise<Application> {
  const kafka = { sessionTimeoutMs: undefined, heartbeatIntervalMs: undefined };
  return Application.create(brokers, { kafka, ...settings }, partitions);
}

async function avroEncoder(host: string, topic: string): Promise<(record: GeneratedRecord) => Buffer> {
  const schema = { type: SchemaType.AVRO, schema: JSON.stringify(AVRO_SCHEMA) } as const;
  const { id } = await new SchemaRegistry({ host }).register(schema, { subject: `${topic}-value` });
  const prefix = Buffer.alloc(AVRO_PREFIX_BYTES);
  prefix.writeInt32BE(id, 1);
  const type = avro.Type.forSchema(AVRO_SCHEMA);
  return (record) => Buffer.concat([prefix, type.toBuffer(record)]);
}

/** Fills a topic, and deletes it and its applications afterwards. The broker does the compressing. */
export async function withBacklog<Result>(
  { brokers, registryUrl }: Launched,
  wanted: Encoding & { records: number },
  use: (backlog: Backlog) => Promise<Result>,
): Promise<Result> {
  const topic = `backlog-${randomBytes(5).toString('hex')}`;
  const isAvro = wanted.format === 'avro';
  const encode = isAvro
    ? await avroEncoder(registryUrl!, topic)
    : (record: GeneratedRecord) => Buffer.from(JSON.stringify(record));
  const schemaRegistry = isAvro ? { url: registryUrl } : undefined;
  const applications: Application[] = [];
  const application = async () => {
    applications.push(
      await createApplication(brokers, { input: { topic }, problem: GENERATED_PROBLEM, schemaRegistry }, 0),
    );
    return applications.at(-1)!;
  };

  const log = connectKafka(kafkaOptions.parse({ brokers }), createLogger('warn'));
  try {
    const config = { 'compression.type': wanted.codec ?? 'producer' };
    await log.createTopic({ name: topic, partitions: PARTITIONS, config });
    const pending: OutgoingRecord[] = [];
    for (const record of generateRecords(wanted.records)) {
      pending.push({ topic, partition: pending.length % PARTITIONS, key: null, value: encode(record) });
      if (pending.length === PARTITIONS * BATCH_RECORDS) await log.append(pending.splice(0));
    }
    await log.append(pending);
    return await use({ ...wanted, brokers, topic, application });
  } finally {
    for (const app of applications) await app.close();
    await log.deleteTopic(topic);
    await log.close();
  }
}
