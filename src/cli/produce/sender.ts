import { RecordError, StreamcoverError, UsageError } from '../../core/errors.js';
import { connectKafka } from '../../kafka/index.js';
import type { Fields } from '../../records/fields/field-path.js';
import { stringifyJson } from '../../records/messages/json/parse.js';
import { Registry } from '../../records/messages/registry/client.js';
import { createLogger } from '../../service/runtime/logger.js';
import { partitionOf } from '../../service/topics/partitioner.js';
import { ensureInputTopic, recordLimit } from '../../service/topics/topics.js';
import type { Config } from '../config/index.js';
import type { Progress } from '../progress.js';
import { counted } from '../summary.js';
import { AvroWriter } from './avro-writer.js';
import { keyOf, type RecordShape } from './messages.js';
import { Outbox } from './outbox.js';

export interface Sender<Row> {
  /** Unless `json` is the record's own text, it is written from the row and its further fields. Throws a RecordError. */
  send(id: string, row: Row, fields?: Fields, json?: string): void;
  /** Resolves once the broker has all that was sent. `share` is how much of the file that is. */
  drain(share?: number): Promise<void>;
}

export interface Destination<Row> {
  readonly config: Config;
  readonly role: 'input' | 'demand';
  readonly shape: RecordShape<Row>;
  readonly options: { readonly avro?: boolean; readonly rate?: number };
  readonly progress: Progress;
}

/** Creates the topic if it is missing, lets `fill` send to it, and returns a report of what was sent. */
export async function sendTo<Row>(
  { config, role, shape, options, progress }: Destination<Row>,
  fill: (sender: Sender<Row>) => Promise<void>,
): Promise<string> {
  const name = config[role]!.topic;
  if (options.avro && !config.schemaRegistry)
    throw new UsageError('--avro needs schemaRegistry.url in the configuration');
  const registry = options.avro ? new Registry(config.schemaRegistry!) : undefined;
  const avro = registry && new AvroWriter(shape, role === 'input' ? 'Element' : 'Demand', `${name}-value`, registry);
  const logger = createLogger(config.log.level === 'info' ? 'warn' : config.log.level);
  const log = connectKafka(config.kafka, logger);
  let shareRead: number | undefined;
  const report = (): string => `sent ${counted(outbox.sent, 'record')} to ${name}`;
  const outbox = new Outbox(log, logger, options.rate, () => progress.show(report(), shareRead));
  try {
    const topic = await ensureInputTopic(log, config, role);
    const limit = recordLimit(topic);
    const sender: Sender<Row> = {
      send(id, row, fields, json) {
        const key = keyOf(id);
        const value = avro?.encode(row, fields) ?? Buffer.from(json ?? stringifyJson(shape.record(row, fields)));
        if (key.length + value.length > limit) {
          const message = `the record takes ${value.length} bytes, and max.message.bytes of topic ${name} leaves room for ${limit}`;
          throw new RecordError('limit-exceeded', message);
        }
        outbox.add({ topic: name, partition: partitionOf(key, topic.partitions), key, value });
      },
      async drain(share) {
        shareRead = share;
        await avro?.register();
        await outbox.drain();
      },
    };
    await fill(sender);
    await sender.drain(shareRead);
    return report();
  } catch (error) {
    if (error instanceof StreamcoverError && outbox.sent > 0) {
      error.message += `\n  ${report()} before this; sending them again changes no answer`;
    }
    throw error;
  } finally {
    progress.clear();
    registry?.close();
    await log.close();
  }
}
