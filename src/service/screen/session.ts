import type { Decoded } from '../../records/messages/message-decoder.js';
import type { Follower } from '../follower/follower.js';
import { unreadableLetter } from '../formats/dead-letter.js';
import { undatedError } from '../input-rules.js';
import type { LiveScreen } from '../review/live-screen.js';
import { Pacer, Wakeup } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { Pending } from '../runtime/pending.js';
import { type Batch, OffsetOutOfRangeError, type Position, type Reader } from '../topics/log.js';
import { Backpressure } from './backpressure.js';
import { CompactionWatch } from './compaction-watch.js';
import { Forwarder, type Outcome } from './forwarder.js';
import { COMMIT_INTERVAL_MS, type InputPositions } from './input-positions.js';
import { Outbox } from './outbox.js';
import { schemaAction } from './schema-wait.js';
import { Scout } from './scout.js';
import type { InputEntry, Sink } from './sinks.js';

const IDLE_WAIT_MS = 5000;
/** Shorter than the solver's and the follower's, which so go first: what they finish lets the screen forward less. */
export const SCREEN_SLICE_MS = 2;
/** The clock is read after this many bytes of values, since the work on a record grows with its size. */
export const BYTES_BETWEEN_CLOCK_READS = 4096;

type Loader = Extract<Decoded, { kind: 'needs-schema' }>;

const noOutcomes = (): Record<Outcome, number> => ({ turnedDown: 0, forwarded: 0, deadLettered: 0 });

function holdsRowFrom({ state }: Follower, partition: number): boolean {
  for (const { sources } of state.groups.values())
    for (const source of sources.values()) if (source.partition === partition) return true;
  return false;
}

/** The screening of live input, from finding where to read up to the first error. */
export class ScreenSession implements LiveScreen {
  readonly outbox: Outbox;
  readonly backpressure: Backpressure;
  /** True from the first sign of a backlog until the last of it is delivered. */
  isBehind = false;
  /** By partition, the next offset after those that are turned down or in the outbox. */
  readonly screened: Map<number, number>;
  private readonly forwarder: Forwarder;
  private readonly compaction: CompactionWatch;
  private readonly pacer: Pacer;
  private readonly resumed: Wakeup;
  private isHeld = false;
  private outcomes = noOutcomes();
  /** Records screened since `screened` was last set. */
  private recordCount = 0;
  private delivery: Pending<void> | undefined;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly positions: InputPositions,
    private readonly sink: Sink,
    private readonly signal: AbortSignal,
  ) {
    this.screened = new Map(positions.all.map(({ partition, offset }) => [partition, offset]));
    this.backpressure = new Backpressure(context, follower);
    this.outbox = new Outbox(context, follower, sink);
    this.forwarder = new Forwarder(context, follower, this.outbox);
    this.pacer = new Pacer(context.clock, SCREEN_SLICE_MS);
    this.resumed = new Wakeup(context.clock);
    this.compaction = new CompactionWatch(context, positions.ends);
    for (const [partition, offset] of this.screened) {
      // A scout may have stored some of its rows, though the position has not moved.
      if (offset === follower.state.origin?.offsets[partition] && !holdsRowFrom(follower, partition))
        this.compaction.startsAfresh(partition);
    }
  }

  /** Ends only by throwing. */
  async run(): Promise<never> {
    const reader = this.context.log.createReader();
    try {
      await this.scout();
      return await this.readOn(reader);
    } catch (error) {
      // The positions must be up to date before they are held to the partitions' bounds.
      if (error instanceof OffsetOutOfRangeError) await this.flush();
      throw error;
    } finally {
      await reader.close();
    }
  }

  /** Waits for the last delivery, and throws its error. */
  async close(): Promise<void> {
    try {
      await this.delivery?.promise;
    } finally {
      this.outbox.close();
    }
  }

  hold(isHeld: boolean): void {
    this.isHeld = isHeld;
    this.resumed.notify();
  }

  /** Starts a delivery, so screening goes on during it. Waiting for the one before is what holds the screen back. */
  async flush(): Promise<void> {
    await this.delivered();
    // A review flushes too, and may have come first.
    while (!this.canFlushAtOnce) await this.delivered();
    this.delivery = new Pending(this.deliver());
    this.signal.throwIfAborted();
  }

  async delivered(): Promise<void> {
    await this.delivery?.promise;
  }

  /** It takes a delivery's turn, since a writer has one transaction at a time. */
  async save(entries: readonly InputEntry[]): Promise<void> {
    while (!this.canFlushAtOnce) await this.delivered();
    const before = this.delivered();
    this.delivery = new Pending(before.then(() => this.sink.save(entries)));
    await this.delivered();
  }

  private async scout(): Promise<void> {
    const { context, follower, positions, signal } = this;
    const backlog = positions.all.map((at) => ({ ...at, start: at.offset, end: positions.ends.get(at.partition)! }));
    const scout = Scout.create(context, follower, backlog);
    this.isBehind = scout !== undefined;
    const bargains = (await scout?.find(signal)) ?? [];
    if (bargains.length === 0) return;
    for (const candidate of bargains) {
      // One that cannot be forwarded becomes a dead letter in its turn.
      this.outbox.forward(candidate);
      // In one piece where they fit, since a part would get a refresh of its own.
      if (this.outbox.isHeavy) await this.flush();
    }
    await this.flush();
    await this.delivered();
    // The better half is enough for B, and the rest need not wait for a commit of its own.
    await this.backpressure.untilWithin(() => bargains.length / 2, signal);
  }

  private async readOn(reader: Reader): Promise<never> {
    const { positions, signal } = this;
    const { clock, retrier } = this.context;
    const read = (from: Position[], waitMs: number): Pending<Batch[]> =>
      new Pending(retrier.run('read the input', signal, () => reader.read(from, waitMs, signal)));
    let ahead = positions.all;
    for (let askedAt = clock.now(), next = read(ahead, COMMIT_INTERVAL_MS); ;) {
      const batches = await next.promise;
      signal.throwIfAborted();
      ahead = ahead.map((position) => {
        const batch = batches.find(({ partition }) => partition === position.partition);
        return batch ? { ...position, offset: batch.nextOffset } : position;
      });
      const readAt = askedAt;
      askedAt = clock.now();
      next = read(ahead, batches.length === 0 && positions.isCommitted ? IDLE_WAIT_MS : COMMIT_INTERVAL_MS);
      const hasMore = batches.some(({ nextOffset, endOffset }) => nextOffset < endOffset);
      this.isBehind ||= hasMore;
      for (const batch of batches) await this.screenBatch(batch);
      this.compaction.read(batches, ahead, readAt);
      if (!hasMore || this.canFlushAtOnce || this.outbox.isFull) await this.flush();
      if (!hasMore) await this.delivered();
      if (!hasMore) this.outbox.endBacklog();
      this.isBehind = hasMore;
    }
  }

  private async screenBatch(batch: Batch): Promise<void> {
    const { signal, outbox, pacer } = this;
    if (this.isHeld) await this.resumed.until(signal, () => !this.isHeld);
    for (const unreadable of batch.unreadable) outbox.deadLetter(unreadableLetter(batch, unreadable));
    this.outcomes.deadLettered += batch.unreadable.length;
    let stop = batch.records.next() ? this.screenSome(batch) : 'end';
    for (; stop !== 'end'; stop = this.screenSome(batch)) {
      // The cursor rests on a record that has not been screened.
      this.advance(batch, batch.records.offset);
      const isDue = outbox.isFull || (outbox.isStale && this.canFlushAtOnce);
      // One read can hold a whole backlog.
      this.isBehind ||= isDue;
      if (stop !== 'break') await this.awaitSchema(batch, stop);
      else if (isDue || signal.aborted) await this.flush();
      if (pacer.due) await pacer.pause();
    }
    this.advance(batch, batch.nextOffset);
    this.context.events.emit('read', 'screen', batch.bytes);
    batch.release?.();
  }

  /** The wait may be long, so all before the record is committed: `doctor` then finds it, as does the next owner. */
  private async awaitSchema(batch: Batch, { load }: Loader): Promise<void> {
    await this.delivered();
    this.positions.makeCommitDue();
    await this.flush();
    await this.context.retrier.run(schemaAction(batch), this.signal, load);
  }

  /** The hot path: a record that is turned down costs no allocation and no await here. */
  private screenSome(batch: Batch): 'end' | 'break' | Loader {
    const { outbox, outcomes, pacer } = this;
    const { decoder } = this.follower;
    const { records } = batch;
    const { rules } = this.context;
    const hasWindow = rules.windowMs < Infinity;
    for (let bytes = 0; ;) {
      const decoded = decoder.decode(records);
      if (decoded.kind === 'turned-down') {
        // A review could not bring it back, so it must not go unreported.
        if (!hasWindow || rules.canDate(records.timestamp)) outcomes.turnedDown++;
        else outcomes[this.forwarder.refuse(undatedError(records.timestamp), undefined, batch)]++;
      } else if (decoded.kind === 'needs-schema') {
        return decoded;
      } else {
        outcomes[this.forwarder.take(decoded, batch)]++;
        bytes = BYTES_BETWEEN_CLOCK_READS;
      }
      this.recordCount++;
      bytes += records.valueLength + 2;
      if (!records.next()) return 'end';
      if (bytes < BYTES_BETWEEN_CLOCK_READS) continue;
      if (outbox.isFull || pacer.due) return 'break';
      bytes = 0;
    }
  }

  private advance(batch: Batch, offset: number): void {
    const { partition } = batch;
    const hasGap = this.recordCount < offset - this.screened.get(partition)!;
    if (hasGap && this.compaction.mayHideTombstone(batch)) this.outbox.unsettle(partition);
    this.screened.set(partition, offset);
    this.recordCount = 0;
  }

  /** Under a backlog, screening on beats waiting for a delivery, for as long as the outbox has room. */
  private get canFlushAtOnce(): boolean {
    return this.delivery?.isSettled ?? true;
  }

  /** Positions move only after the broker has acknowledged all that came before them. */
  private async deliver(): Promise<void> {
    const { signal, outcomes } = this;
    const screened = new Map(this.screened);
    this.outcomes = noOutcomes();
    const delivered = await this.outbox.flush(screened, signal);
    for (const [partition, offset] of screened) this.positions.advance(partition, offset);
    if (Object.values(outcomes).some(Boolean)) this.context.events.emit('screened', outcomes);
    signal.throwIfAborted();
    await this.positions.commit(this.sink);
    await this.backpressure.afterForwarding(delivered, signal);
  }
}
