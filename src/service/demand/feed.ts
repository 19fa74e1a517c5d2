import type { MessageDecoder } from '../../records/messages/message-decoder.js';
import type { Source } from '../formats/changelog.js';
import { unreadableLetter } from '../formats/dead-letter.js';
import { Pacer } from '../runtime/clock.js';
import type { Reading } from '../rules/reading.js';
import type { Context, DemandTopic } from '../runtime/context.js';
import { retentionMs } from '../review/range.js';
import { tombstoneLifeMs } from '../screen/compaction-watch.js';
import { describeGap, lostInputError } from '../screen/resume.js';
import { schemaAction } from '../screen/schema-wait.js';
import { type Batch, OffsetOutOfRangeError, type Reader } from '../topics/log.js';
import { changeOf, type DemandChange, type DemandNews, type Refill } from './news.js';
import { findMissing } from './sweep.js';
import { checkDemandPartitions } from './topic.js';

const READ_WAIT_MS = 500;
/** The topic's ends are asked for at most this often. */
const MARK_INTERVAL_MS = 200;
/** Between two pieces of news a solver may commit, so this keeps transactions small. */
const MOST_CHANGES = 2000;
/** Solutions have a note from this many unread offsets on, until there are none. */
const LARGE_BACKLOG = 10_000;

export interface FeedStart {
  readonly offsets: readonly number[];
  readonly reading: Reading;
  readonly isInDoubt: boolean;
  /** True if no row is held yet. */
  readonly isFresh: boolean;
  /** The messages of the rows that are held now. */
  sources(): Iterable<Source>;
  /** For samples that need it, by a new reading up to these offsets. */
  findRefills?(ends: readonly number[]): Promise<Refill[]>;
}

/** The topic's ends at some time. */
interface Mark {
  readonly time: number;
  readonly ends: readonly number[];
}

/** Reads the demand's topic for a member's solvers. Nothing of a demand can be turned down, so it needs no screen. */
export class DemandFeed {
  private readonly offsets: number[];
  /** As they were last seen. */
  private ends: number[] = [];
  private readonly decoder: MessageDecoder;
  private readonly pacer: Pacer;
  /** No unread tombstone of a row that is held is older than this. */
  private heededSince: number;
  private needsSweep: boolean;
  private hasGap = false;
  private isBehind = false;

  constructor(
    private readonly context: Context,
    private readonly demand: DemandTopic,
    private readonly start: FeedStart,
    private readonly signal: AbortSignal,
  ) {
    this.offsets = [...start.offsets];
    this.needsSweep = start.isInDoubt;
    this.heededSince = start.isFresh ? context.clock.wallTime() : -Infinity;
    this.decoder = demand.createDecoder(start.reading);
    this.pacer = new Pacer(context.clock);
  }

  /** Each piece must be taken in before the next is asked for. It ends only by throwing. */
  async *news(): AsyncGenerator<DemandNews, never> {
    const { context, demand, offsets, signal } = this;
    const reader = context.log.createReader();
    try {
      for (let isMissing: DemandNews['isMissing']; ;) {
        const markedAt = context.clock.now();
        const { time, ends } = await this.mark();
        const isBehind = (): boolean => ends.some((end, partition) => offsets[partition]! < end);
        while (isBehind()) yield* this.read(reader, isMissing !== undefined);
        this.heededSince = time;
        // A row whose message has gone may have had an update, which has been read by now.
        yield { ...this.newsOf([], false), isMissing, asOf: this.needsSweep ? undefined : time };
        isMissing = undefined;
        if (this.needsSweep) {
          isMissing = await findMissing(context, demand.topic.name, this.start.sources(), signal);
          this.needsSweep = false;
        }
        const refills = isMissing ? undefined : await this.start.findRefills?.(offsets);
        if (refills?.length) yield { ...this.newsOf([], false), refills };
        while (!isMissing && context.clock.now() - markedAt < MARK_INTERVAL_MS) yield* this.read(reader, false);
      }
    } finally {
      await reader.close();
    }
  }

  private newsOf(changes: DemandChange[], isSweeping: boolean): DemandNews {
    const { offsets, hasGap } = this;
    const backlog = this.ends.reduce((sum, end, partition) => sum + Math.max(0, end - offsets[partition]!), 0);
    const isBehind = (this.isBehind = backlog >= (this.isBehind ? 1 : LARGE_BACKLOG));
    return { changes, offsets: [...offsets], isBehind, isInDoubt: this.needsSweep || isSweeping, hasGap };
  }

  private async mark(): Promise<Mark> {
    const { clock, log, retrier } = this.context;
    const { name } = this.demand.topic;
    const time = clock.wallTime();
    const bounds = await retrier.run('read offsets', this.signal, () => log.offsets(name));
    // The screens refuse an input whose new partitions would do harm.
    while (this.demand.isInput && this.offsets.length < bounds.length) this.offsets.push(0);
    checkDemandPartitions(name, this.offsets.length, bounds.length);
    this.ends = bounds.map(({ end }) => end);
    return { time, ends: bounds.map(({ highWatermark }) => highWatermark) };
  }

  private async *read(reader: Reader, isSweeping: boolean): AsyncGenerator<DemandNews> {
    const { context, signal } = this;
    const topic = this.demand.topic.name;
    const positions = this.offsets.map((offset, partition) => ({ topic, partition, offset }));
    const batches = await context.retrier
      .run('read the demand', signal, () => reader.read(positions, READ_WAIT_MS, signal))
      .catch((error: unknown) => this.skipGap(error));
    signal.throwIfAborted();
    const changes: DemandChange[] = [];
    for (const batch of batches) {
      const { partition, records } = batch;
      this.ends[partition] = batch.endOffset;
      for (const unreadable of batch.unreadable) {
        const letter = unreadableLetter(batch, unreadable);
        const source = { partition, offset: unreadable.firstOffset, timestamp: 0 };
        changes.push({ decoded: { kind: 'error', error: letter.error }, source, letter });
      }
      while (records.next()) {
        let decoded = this.decoder.decode(records);
        for (; decoded.kind === 'needs-schema'; decoded = this.decoder.decode(records))
          await context.retrier.run(schemaAction(batch), signal, decoded.load);
        changes.push(changeOf(decoded, batch, this.demand.rules, this.decoder));
        this.passOver(partition, records.offset);
        this.offsets[partition]!++;
        if (changes.length >= MOST_CHANGES) yield this.newsOf(changes.splice(0), isSweeping);
        if (this.pacer.due) await this.pacer.pause();
      }
      this.passOver(partition, batch.nextOffset);
    }
    if (batches.length > 0) yield this.newsOf(changes, isSweeping);
  }

  /** Transactions leave offsets with no record too, so a gap alone proves nothing. */
  private passOver(partition: number, offset: number): void {
    if (offset === this.offsets[partition]) return;
    const lifeMs = this.demand.rules.isTable ? tombstoneLifeMs(this.demand.topic) : Infinity;
    this.needsSweep ||= lifeMs < Infinity && this.context.clock.wallTime() - this.heededSince >= lifeMs;
    this.offsets[partition] = offset;
  }

  private async skipGap(error: unknown): Promise<Batch[]> {
    if (!(error instanceof OffsetOutOfRangeError)) throw error;
    const { log, logger, settings } = this.context;
    const { topic, partition, offset: from } = error.position;
    const gap = { from, to: (await log.offsets(topic))[partition]!.start };
    const lost = lostInputError(topic, partition, gap, 'demand');
    const { isInput, rules } = this.demand;
    // Whether to stop for lost input is for the screens to say.
    if ((!isInput && settings.service.onLostInput === 'stop') || gap.to < from) throw lost;
    this.offsets[partition] = gap.to;
    if (isInput && rules.windowMs < Infinity && retentionMs(this.demand.topic) >= rules.windowMs) return [];
    logger.error(`${describeGap(topic, partition, gap, 'demand')}; going on from offset ${gap.to}`);
    this.hasGap = true;
    return [];
  }
}
