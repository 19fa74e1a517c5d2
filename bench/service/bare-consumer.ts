// A kafkajs consumer that only decodes, with native codecs. Arguments: brokers, topic, record count, json or avro.
// It prints the seconds from its first batch to its last record.
import { randomUUID } from 'node:crypto';
import avro from 'avsc';
import kafkajs from 'kafkajs';
import { decompressFrameSync } from 'lz4-napi';
import { unpack } from '../../src/kafka/batches/unpack.js';
import { AVRO_PREFIX_BYTES, AVRO_SCHEMA } from './schema.js';

const { CompressionCodecs, CompressionTypes, Kafka, logLevel } = kafkajs;
const [brokers, topic, total, format] = process.argv.slice(2) as [string, string, string, string];

CompressionCodecs[CompressionTypes.LZ4] = () => ({ decompress: decompressFrameSync });
CompressionCodecs[CompressionTypes.Snappy] = () => ({
  decompress: (bytes: Buffer) => unpack(CompressionTypes.Snappy, bytes, Infinity),
});

const type = avro.Type.forSchema(AVRO_SCHEMA);
const decode: (value: Buffer) => { items?: string[] } =
  format === 'avro' ? (value) => type.decode(value, AVRO_PREFIX_BYTES).value : (value) => JSON.parse(value.toString());

const consumer = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.NOTHING }).consumer({
  groupId: `bare-${randomUUID()}`,
});
consumer.on(consumer.events.CRASH, ({ payload }) => {
  console.error(payload.error);
  process.exit(1);
});
await consumer.subscribe({ topic, fromBeginning: true });

let startedAt: number | undefined;
let decoded = 0;
await consumer.run({
  eachBatch: async ({ batch }) => {
    startedAt ??= performance.now();
    for (const { value } of batch.messages) if (decode(value!).items) decoded++;
    if (decoded < Number(total)) return;
    process.stdout.write(`${(performance.now() - startedAt) / 1000}\n`, () => process.exit());
  },
});
