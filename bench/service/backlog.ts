import { randomBytes } from 'node:crypto';
import { SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import avro from 'avsc';
import type { Launched } from '../../scripts/launcher/index.js';
import { connectKafka } from '../../src/kafka/index.js';
import { kafkaOptions } from '../../src/kafka/options.js';
import type { OutgoingRecord } from '../../src/service/topics/log.js';
import { createLogger } from '../../src/service/runtime/logger.js';
import { Application, type Settings } from '../../test/support/service-application.js';
import { GENERATED_PROBLEM, generateRecords } from '../generate.js';
import { AVRO_PREFIX_BYTES, AVRO_SCHEMA } from './schema.js';

export const PARTITIONS = 6;
/** For each partition: about 500 coverage records. */
const BATCH_BYTES = 60_000;

/** Records, and the problem that goes with them. */
export interface Stream {
  readonly problem: Settings['problem'];
  readonly schema: avro.schema.RecordType;
  generate(count: number): Iterable<object>;
}

export const COVERAGE: Stream = { problem: GENERATED_PROBLEM, schema: AVRO_SCHEMA, generate: generateRecords };

/** No record of it can be turned down on its weight, and none stands out. */
export const UNWEIGHTED: Stream = {
  ...COVERAGE,
  *generate(count) {
    for (const record of generateRecords(count)) yield { ...record, weight: 1 };
  },
};

export interface Encoding {
  readonly format: 'json' | 'avro';
  readonly codec?: 'snappy' | 'lz4';
  /** Each record's key is its id. */
  readonly isKeyed?: boolean;
}

/** A topic of generated records. Record i is at offset ⌊i / PARTITIONS⌋ of partition i mod PARTITIONS. */
export interface Backlog extends Encoding {
  readonly brokers: string[];
  readonly topic: string;
  readonly records: number;
  /** A new application that reads it, with these settings under `input`, and these laid over the stream's problem. */
  application(input?: object, problem?: object): Promise<Application>;
}

/** With the product's own timeouts, not the short ones of the tests. */
export function createApplication(brokers: string[], settings: Settings, partitions: number): Promise<Application> {
  const kafka = { sessionTimeoutMs: undefined, heartbeatIntervalMs: undefined };
  return Application.create(brokers, { kafka, ...settings }, partitions);
}

async function avroEncoder(host: string, topic: string, stream: Stream): Promise<(record: object) => Buffer> {
  const schema = { type: SchemaType.AVRO, schema: JSON.stringify(stream.schema) } as const;
  const { id } = await new SchemaRegistry({ host }).register(schema, { subject: `${topic}-value` });
  const prefix = Buffer.alloc(AVRO_PREFIX_BYTES);
  prefix.writeInt32BE(id, 1);
  const type = avro.Type.forSchema(stream.schema);
  return (record) => Buffer.concat([prefix, type.toBuffer(record)]);
}

/** Fills a topic, and deletes it and its applications afterwards. The broker does the compressing. */
export async function withBacklog<Result>(
  { brokers, registryUrl }: Pick<Launched, 'brokers' | 'registryUrl'>,
  { stream = COVERAGE, ...wanted }: Encoding & { records: number; stream?: Stream },
  use: (backlog: Backlog) => Promise<Result>,
): Promise<Result> {
  const topic = `backlog-${randomBytes(5).toString('hex')}`;
  const isAvro = wanted.format === 'avro';
  const encode = isAvro
    ? await avroEncoder(registryUrl!, topic, stream)
    : (record: object) => Buffer.from(JSON.stringify(record));
  const schemaRegistry = isAvro ? { url: registryUrl } : undefined;
  const applications: Application[] = [];
  const application = async (input = {}, changes = {}) => {
    const problem = { ...(stream.problem as object), ...changes };
    applications.push(await createApplication(brokers, { input: { ...input, topic }, problem, schemaRegistry }, 0));
    return applications.at(-1)!;
  };

  const log = connectKafka(kafkaOptions.parse({ brokers }), createLogger('warn'));
  try {
    const config = { 'compression.type': wanted.codec ?? 'producer' };
    await log.createTopic({ name: topic, partitions: PARTITIONS, config });
    const pending: OutgoingRecord[] = [];
    let bytes = 0;
    for (const record of stream.generate(wanted.records)) {
      const value = encode(record);
      const key = wanted.isKeyed ? Buffer.from((record as { id: string }).id) : null;
      pending.push({ topic, partition: pending.length % PARTITIONS, key, value });
      bytes += value.length;
      if (bytes < PARTITIONS * BATCH_BYTES || pending.length % PARTITIONS > 0) continue;
      await log.append(pending.splice(0));
      bytes = 0;
    }
    await log.append(pending);
    return await use({ ...wanted, brokers, topic, application });
  } finally {
    for (const app of applications) await app.close();
    await log.deleteTopic(topic);
    await log.close();
  }
}
