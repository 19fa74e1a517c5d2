import { RecordError, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { connectKafka } from '../../kafka/index.js';
import { endSifting, sieveOf } from '../../records/files/sieve.js';
import type { ScreenOf } from '../../records/messages/element-bytes.js';
import { FieldMapping, type MappingOptions } from '../../records/fields/mapping.js';
import { partsOf } from '../../records/files/reading.js';
import { type Decoded, type DecoderOptions, MessageDecoder } from '../../records/messages/message-decoder.js';
import { Registry } from '../../records/messages/registry/client.js';
import { startTime } from '../../records/messages/times.js';
import type { Source } from '../../service/formats/changelog.js';
import { InputRules, undatedError } from '../../service/input-rules.js';
import { inputPasses, type Pass } from '../../service/topics/input-pass.js';
import type { Batch } from '../../service/topics/log.js';
import { createLogger } from '../../service/runtime/logger.js';
import type { Config } from '../config/index.js';
import { Skips, type Input, type Take } from '../input.js';
import type { Progress } from '../progress.js';
import { counted } from '../summary.js';
import { CurrentRecords } from './current-records.js';

/** How a topic's messages are read, and what a message with a timestamp that no window can use is told. */
export interface TopicReading {
  readonly Decoder: new (options: DecoderOptions) => MessageDecoder;
  readonly undatedError: typeof undatedError;
}

export type TopicConfig = Config & { readonly input: Pick<MappingOptions, 'rules'> };

/** A topic cannot be fixed, so its bad records are counted and passed over, as the service would dead-letter them. */
class TopicInput implements Input {
  private records = 0;
  skips = new Skips();
  private passes = 0;
  private screenOf: ScreenOf | undefined;
  private readonly decoder: MessageDecoder;
  private current: CurrentRecords | undefined;

  constructor(
    private readonly read: Pass,
    private readonly progress: Progress,
    private readonly rules: InputRules,
    private readonly options: { objective: Objective; input: TopicConfig['input']; registry?: Registry },
    private readonly reading: TopicReading,
  ) {
    // An old version that a screen turned down would be counted as a record.
    const screenOf: ScreenOf = (group) => (this.current ? undefined : this.screenOf?.(group));
    this.decoder = new reading.Decoder({ ...options, screenOf, fieldWatch: sieveOf(options.input) });
  }

  /** For a table or a window, before the first pass. */
  async findCurrent(current: CurrentRecords): Promise<void> {
    await this.read((batch) => this.decodeBatch(batch, (decoded, source) => current.note(decoded, source)));
    this.current = current;
    this.endWatch();
    if (current.splitNote) this.progress.note(current.splitNote);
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
    this.endWatch();
    if (this.records > 0) return;
    this.skips.report(this.progress);
    const lack = this.current ? 'has no current record' : this.skips.count > 0 ? 'has no valid record' : 'is empty';
    throw new UsageError(`the topic ${topic} ${lack}`);
  }

  /** One reading shows what the fields hold. */
  private endWatch(): void {
    const { topic } = this.options.input;
    endSifting(this.decoder.fieldWatch, `the topic ${topic}`, (text) => this.progress.note(`${topic}: ${text}`));
    this.decoder.fieldWatch = undefined;
  }

  private async readBatch(batch: Batch, take: Take): Promise<void> {
    const skip = (offset: number, reason: string): void =>
      this.skips.add(`partition ${batch.partition}, offset ${offset}: ${reason}`);
    for (const { firstOffset, reason } of batch.unreadable) skip(firstOffset, reason);
    await this.decodeBatch(batch, (decoded, source) => {
      try {
        if (decoded.kind === 'error') throw decoded.error;
        const isPast = this.current && !(decoded.kind === 'element' && this.current.counts(decoded, source));
        if (isPast || (decoded.kind === 'turned-down' && decoded.filtered)) return;
        if (decoded.kind === 'element') take(decoded, String);
        this.records++;
      } catch (error) {
        if (!(error instanceof RecordError)) throw error;
        skip(source.offset, error.message);
      }
    });
  }

  private async decodeBatch(batch: Batch, use: (decoded: Decoded, source: Source) => void): Promise<void> {
    const { rules } = this;
    const { records } = batch;
    const hasTruncate = this.current?.hasTruncate ?? false;
    while (records.next()) {
      let decoded = this.decoder.decode(records);
      for (; decoded.kind === 'needs-schema'; decoded = this.decoder.decode(records)) await decoded.load();
      if (decoded.kind === 'element' && !rules.canDate(records.timestamp))
        decoded = {
          kind: 'error',
          error: this.reading.undatedError(records.timestamp),
          ...(rules.isTable && { id: decoded.element.id }),
        };
      const needsPosition = hasTruncate || decoded.kind === 'truncate';
      use(decoded, rules.sourceOf(batch, needsPosition ? this.decoder : undefined));
    }
  }
}

/** Runs `use` on the input topic, up to the end offsets that it has now. Nothing is written or committed. */
export async function withTopicInput<Result>(
  config: TopicConfig,
  objective: Objective,
  progress: Progress,
  use: (input: Input) => Promise<Result>,
  reading: TopicReading = { Decoder: MessageDecoder, undatedError },
): Promise<Result> {
  const logger = createLogger(config.log.level === 'info' ? 'warn' : config.log.level);
  const log = connectKafka(config.kafka, logger);
  const registry = config.schemaRegistry && new Registry(config.schemaRegistry);
  try {
    const isLatest = startTime(config.input.startFrom) === 'latest';
    if (isLatest) progress.say('note: input.startFrom is latest, which is for "run"; the whole topic is read here');
    const input = isLatest ? { ...config.input, startFrom: 'earliest' } : config.input;
    const [rules, now] = [new InputRules(input), Date.now()];
    const read = await inputPasses(log, input.topic, logger, () => rules.firstOffsets(log, now));
    const topic = new TopicInput(read, progress, rules, { objective, input, registry }, reading);
    if (rules.isChanging) await topic.findCurrent(new CurrentRecords(rules, now));
    return await use(topic);
  } finally {
    registry?.close();
    await log.close();
  }
}
