import type { RecordError } from '../core/errors.js';
import { groupsOf } from '../objectives/by-group.js';
import type { ChangelogState } from './follower/changelog-state.js';
import type { GroupState } from './follower/group-state.js';
import type { Decoder } from './rules/reading.js';
import { sleep, Wakeup } from './runtime/clock.js';
import type { Context } from './runtime/context.js';
import { START_OVER } from './runtime/errors.js';
import { retryCause } from './runtime/retrier.js';
import { type Batch, OffsetOutOfRangeError } from './topics/log.js';
import { bothEnds, type Range, readRanges } from './topics/read-ranges.js';

/** Fewer bad records than this may be someone's trial of a new topic. */
const ENOUGH_TO_JUDGE = 10;
const READ_WAIT_MS = 5000;
const REST_MS = 1000;

/**
 * Watches a new application's input until one record can be used. Each member samples all partitions by itself, so a
 * standby, or one that starts after the dead letters were made, comes to the same verdict as their owner.
 */
export class FirstInput {
  private isWritten = false;
  private hasUsable = false;
  private hasRefusedAll = false;
  private ranges: Range[] = [];
  private decoder: Decoder | undefined;
  private readonly looked: Wakeup;

  constructor(
    private readonly context: Context,
    private readonly state: ChangelogState,
  ) {
    this.looked = new Wakeup(context.clock);
  }

  /**
   * True until the input's first record. No settings are saved before it, so a mistyped topic can be corrected. Only
   * the place that "latest" stands for cannot wait.
   */
  get isAwaited(): boolean {
    return !this.isWritten && this.state.written.size === 0 && this.context.settings.input.startFrom !== 'latest';
  }

  /** Never true again once anything is stored, whatever comes later. */
  get isAllRefused(): boolean {
    return this.hasRefusedAll && !this.isProved;
  }

  /** Returns early on `signal`. */
  async arrival(signal: AbortSignal): Promise<void> {
    while (this.isAwaited && !signal.aborted) await this.looked.wait(signal);
  }

  async look(signal: AbortSignal): Promise<void> {
    if (this.isProved) return;
    const { log, topics } = this.context;
    const topic = topics.input.name;
    const offsets = await log.offsets(topic);
    this.isWritten = offsets.some(({ highWatermark }) => highWatermark > 0);
    this.looked.notify();
    const origin = this.state.origin ?? this.context.founding?.origin;
    const ranges = offsets.map(({ partition, start, end }) => {
      return { topic, partition, start: Math.max(start, origin?.offsets[partition] ?? 0), end };
    });
    try {
      if (ranges.some(({ end }, at) => end !== this.ranges[at]?.end)) await this.sample(ranges, signal);
      this.ranges = ranges;
    } catch (error) {
      // Retention has overtaken the sample, and the next look takes another.
      if (!(error instanceof OffsetOutOfRangeError)) throw error;
    }
  }

  /** Looks again whenever records come. */
  async watch(signal: AbortSignal): Promise<void> {
    const { clock, log } = this.context;
    const reader = log.createReader();
    try {
      while (!this.isProved && !signal.aborted) {
        try {
          const ends = this.ranges.map(({ topic, partition, end }) => ({ topic, partition, offset: end }));
          if (this.isAwaited) await reader.read(ends, READ_WAIT_MS, signal);
          else await sleep(clock, REST_MS, signal);
        } catch (error) {
          await this.putUpWith(error, signal);
        }
        if (!signal.aborted) await this.look(signal).catch((error) => this.putUpWith(error, signal));
      }
    } finally {
      this.looked.notify();
      await reader.close();
    }
  }

  private get isProved(): boolean {
    // A group that the references, the demand or a note on the rules name is there before any record of its own.
    const { demand, latest } = this.context;
    const named = groupsOf(this.context.problem.objective);
    const hasRecord = ({ name, header }: GroupState): boolean =>
      !(demand || latest.reading.key || named?.has(name)) || Boolean(header?.nextOrder);
    return (this.hasUsable ||= this.state.stubs.size > 0 || [...this.state.groups.values()].some(hasRecord));
  }

  /** The follower reports an outage. */
  private async putUpWith(error: unknown, signal: AbortSignal): Promise<void> {
    if (!retryCause(error) && !(error instanceof OffsetOutOfRangeError)) throw error;
    await sleep(this.context.clock, REST_MS, signal);
  }

  private async sample(whole: readonly Range[], signal: AbortSignal): Promise<void> {
    const { log, logger, topics } = this.context;
    const errors: RecordError[] = [];
    for (const ranges of bothEnds(whole)) {
      for await (const batch of readRanges(log, ranges, { signal }))
        if (!(await this.refusesAll(batch, errors))) return;
    }
    if (errors.length < ENOUGH_TO_JUDGE || this.hasRefusedAll || this.isProved) return;
    this.hasRefusedAll = true;
    logger.error(
      `not ready until a record can be used: all ${errors.length} that were sampled from ${topics.input.name} are ` +
        `dead letters, the first because ${errors[0]!.message}. Check input.fields and input.topic. ${START_OVER}`,
    );
  }

  /** False at a record that can be used, or that cannot be judged now. */
  private async refusesAll({ records }: Batch, errors: RecordError[]): Promise<boolean> {
    const { createDecoder, held } = this.context;
    const decoder = (this.decoder ??= createDecoder(() => undefined, held.watched));
    while (records.next()) {
      let decoded = decoder.decode(records);
      for (; decoded.kind === 'needs-schema'; decoded = decoder.decode(records)) {
        try {
          await decoded.load();
        } catch {
          // The screen reports a schema that cannot be had.
          return false;
        }
      }
      if (decoded.kind === 'error') errors.push(decoded.error);
      if (decoded.kind === 'element') this.hasUsable = true;
      if (this.hasUsable) return false;
    }
    return true;
  }
}
