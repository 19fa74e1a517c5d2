import { RecordError, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { connectKafka } from '../../kafka/index.js';
import type { ScreenOf } from '../../records/messages/element-bytes.js';
import { FieldMapping } from '../../records/fields/mapping.js';
import { partsOf } from '../../records/files/reading.js';
import { MessageDecoder } from '../../records/messages/message-decoder.js';
import { Registry } from '../../records/messages/registry/client.js';
import { inputPasses, type Pass } from '../../service/topics/input-pass.js';
import type { Batch } from '../../service/topics/log.js';
import { createLogger } from '../../service/runtime/logger.js';
import type { Config } from '../config/index.js';
import { Skips, type Input, type Take } from '../input.js';
import type { Progress } from '../progress.js';
import { counted } from '../summary.js';

/** A topic cannot be fixed, so its bad records are counted and passed over, as the service would dead-letter them. */
class TopicInput implements Input {
  private records = 0;
  skips = new Skips();
  private passes = 0;
  private screenOf: ScreenOf | undefined;
  private readonly decoder: MessageDecoder;

  constructor(
    private readonly read: Pass,
    private readonly progress: Progress,
    private readonly options: { objective: Objective; input: Config['input']; registry?: Registry },
  ) {
    this.decoder = new MessageDecoder({ ...options, screenOf: (group) => this.screenOf?.(group) });
  }

  get description(): Input['description'] {
    const { objective, input } = this.options;
    const parts = partsOf(new FieldMapping(objective, input));
    return { name: `the topic ${input.topic}`, records: this.records, elements: this.records, layout: { parts } };
  }

  async pass(take: Take, screenOf?: ScreenOf): Promise<void> {
    const { topic } = this.options.input;
    [this.records, this.skips, this.screenOf] = [0, new Skips(), screenOf];
    this.passes++;
    await this.read(async (batch) => {
      await this.readBatch(batch, take);
      this.progress.show(`reading ${topic}, pass ${this.passes}: ${counted(this.records, 'record')}`);
    });
    if (this.records > 0) return;
    this.skips.report(this.progress);
    throw new UsageError(`the topic ${topic} ${this.skips.count > 0 ? 'has no valid record' : 'is empty'}`);
  }

  private async readBatch({ records, partition, unreadable }: Batch, take: Take): Promise<void> {
    const skip = (offset: number, reason: string): void =>
      this.skips.add(`partition ${partition}, offset ${offset}: ${reason}`);
    for (const { firstOffset, reason } of unreadable) skip(firstOffset, reason);
    while (records.next()) {
      let decoded = this.decoder.decode(records);
      for (; decoded.kind === 'needs-schema'; decoded = this.decoder.decode(records)) await decoded.load();
      try {
        if (decoded.kind === 'error') throw decoded.error;
        if (decoded.kind === 'element') take(decoded, String);
        this.records++;
      } catch (error) {
        if (!(error instanceof RecordError)) throw error;
        skip(records.offset, error.message);
      }
    }
  }
}

/** Runs `use` on the input topic, up to the end offsets that it has now. Nothing is written or committed. */
export async function withTopicInput<Result>(
  config: Config,
  objective: Objective,
  progress: Progress,
  use: (input: Input) => Promise<Result>,
): Promise<Result> {
  const logger = createLogger(config.log.level === 'info' ? 'warn' : config.log.level);
  const log = connectKafka(config.kafka, logger);
  const registry = config.schemaRegistry && new Registry(config.schemaRegistry);
  try {
    const read = await inputPasses(log, config.input.topic, logger);
    return await use(new TopicInput(read, progress, { objective, input: config.input, registry }));
  } finally {
    registry?.close();
    await log.close();
  }
}
