import { RecordError, StreamcoverError, UsageError } from '../core/errors.js';
import { connectKafka } from '../kafka/index.js';
import { openSource } from '../records/files/source.js';
import { stringifyJson } from '../records/messages/json/parse.js';
import { FieldMapping } from '../records/fields/mapping.js';
import { Registry } from '../records/messages/registry/client.js';
import type { TopicDescription } from '../service/topics/log.js';
import { createLogger } from '../service/runtime/logger.js';
import { partitionOf } from '../service/topics/partitioner.js';
import { ensureInputTopic, recordLimit } from '../service/topics/topics.js';
import { UnderstoodInput } from './census/understood.js';
import { loadConfig, type Config } from './config/index.js';
import { loadProblemOf } from './config/problem.js';
import { EXIT } from './exit-codes.js';
import { fieldsFromFlags, type InputFlags } from './flags/input.js';
import { FileInput, type Take } from './input.js';
import { keyOf, RecordShape } from './produce/messages.js';
import { Outbox } from './produce/outbox.js';
import { Progress } from './progress.js';
import { counted } from './summary.js';

export interface ProduceOptions extends InputFlags {
  file: string;
  config: string;
  avro?: boolean;
  rate?: number;
  within?: number;
}

type Encode = (...record: Parameters<Take>) => Buffer;

async function avroEncoder({ schemaRegistry, input }: Config, mapping: FieldMapping): Promise<Encode> {
  if (!schemaRegistry) throw new UsageError('--avro needs schemaRegistry.url in the configuration');
  const shape = new RecordShape(mapping, true);
  const registry = new Registry(schemaRegistry);
  try {
    const encode = await registry.createEncoder(`${input.topic}-value`, shape.avroSchema());
    return (record) => encode(shape.record(record));
  } finally {
    registry.close();
  }
}

/** JSON that already has the configured fields goes as it is, with whatever else it holds. */
function jsonEncoder(options: ProduceOptions, mapping: FieldMapping): Encode {
  const shape = new RecordShape(mapping, false);
  const isRemapped =
    options.numberRows ||
    options.weights !== undefined ||
    Object.values(fieldsFromFlags(options)).some((field) => field !== undefined);
  return (record, original, place) =>
    Buffer.from(place?.layout.isPlainJson && !isRemapped ? original() : stringifyJson(shape.record(record)));
}

function sender(topic: TopicDescription, encode: Encode, outbox: Outbox): Take {
  const limit = recordLimit(topic);
  return (record, original, place) => {
    const key = keyOf(record.element.id);
    const value = encode(record, original, place);
    if (key.length + value.length > limit) {
      const message = `the record takes ${value.length} bytes, and max.message.bytes of topic ${topic.name} leaves room for ${limit}`;
      throw new RecordError('limit-exceeded', message);
    }
    outbox.add({ topic: topic.name, partition: partitionOf(key, topic.partitions), key, value });
  };
}

export async function produce(options: ProduceOptions): Promise<number> {
  const config = await loadConfig(options.config);
  if (options.groupBy !== undefined && config.input.groupBy === undefined) {
    throw new UsageError('--group-by needs input.groupBy in the configuration, which names the field to send it in');
  }
  const progress = new Progress();
  const { objective } = await loadProblemOf(config, (text) => progress.note(text));
  const mapping = new FieldMapping(objective, config.input);
  const settings = { objective, input: config.input, within: options.within ?? config.problem.within };
  const input = await FileInput.open(await openSource(options.file), options, progress, settings);
  const encode = options.avro ? await avroEncoder(config, mapping) : jsonEncoder(options, mapping);

  const logger = createLogger(config.log.level === 'info' ? 'warn' : config.log.level);
  const log = connectKafka(config.kafka, logger);
  const report = (): string => `sent ${counted(outbox.sent, 'record')} to ${config.input.topic}`;
  const outbox = new Outbox(log, logger, options.rate, () => progress.show(report(), input.share));
  try {
    const topic = await ensureInputTopic(log, config);
    await input.file.lookAhead();
    input.drain = () => outbox.drain();
    const understood = new UnderstoodInput(input, { objective }, progress, {
      isGrouped: false,
      holdsItems: input.file.holds,
    });
    await understood.pass(sender(topic, encode, outbox));
    await outbox.drain();
  } catch (error) {
    if (error instanceof StreamcoverError && outbox.sent > 0) {
      error.message += `\n  ${report()} before this; sending them again changes no answer`;
    }
    throw error;
  } finally {
    progress.clear();
    await log.close();
  }
  input.skips.report(progress);
  process.stdout.write(`${report()}\n`);
  return EXIT.ok;
}
