import { RecordError } from '../../core/errors.js';
import type { Decoded, MessageDecoder } from '../../records/messages/message-decoder.js';
import { Pacer } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { unreadableLetter } from '../formats/dead-letter.js';
import { type Assignment, type Batch, OffsetOutOfRangeError, type Position, type Reader } from '../topics/log.js';
import { Pending } from '../runtime/pending.js';
import type { Follower } from '../follower/follower.js';
import { Backpressure } from './backpressure.js';
import { COMMIT_INTERVAL_MS, InputPositions } from './input-positions.js';
import { Outbox } from './outbox.js';

const IDLE_WAIT_MS = 5000;
/** Shorter than the solver's and the follower's, which so go first: what they finish lets the screen forward less. */
const SLICE_MS = 2;
/** The clock is read after this many bytes of values, since the work on a record grows with its size. */
const BYTES_BETWEEN_CLOCK_READS = 4096;

type Loader = Extract<Decoded, { kind: 'needs-schema' }>;

/** Screens this member's input partitions for one generation of the group. */
export class Screener {
  readonly positions: InputPositions;
  readonly backpressure: Backpressure;
  /** True from the first sign of a backlog until the last of it is delivered. */
  isBehind = false;
  private readonly outbox: Outbox;
  private readonly pacer: Pacer;
  /** By partition, the next offset after those that are turned down or in the outbox. */
  private screened = new Map<number, number>();
  private turnedDown = 0;
  private delivery: Pending<void> | undefined;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly decoder: MessageDecoder,
    assignment: Assignment,
    private readonly signal: AbortSignal,
  ) {
    this.positions = new InputPositions(context, follower.state, assignment);
    this.backpressure = new Backpressure(context, follower);
    this.outbox = new Outbox(context, follower.state);
    this.pacer = new Pacer(context.clock, SLICE_MS);
  }

  /** Runs until the signal, and commits what it has done. */
  async run(): Promise<void> {
    const { follower, positions, signal } = this;
    const { log, retrier } = this.context;
    const reader = log.createReader();
    try {
      await follower.moved.until(signal, () => follower.isFounded);
      for (;;) {
        await retrier.run('read offsets', signal, () => positions.locate());
        const error: unknown = await this.readOn(reader).catch((error: unknown) => error);
        await this.delivery?.promise;
        if (!(error instanceof OffsetOutOfRangeError)) throw error;
        // The positions must be up to date before they are held to the partitions' bounds.
        await this.flush();
        await this.delivery?.promise;
      }
    } catch (error) {
      if (error !== signal.reason) throw error;
      await positions.commit({ final: true });
    } finally {
      await reader.close();
    }
  }

  private async readOn(reader: Reader): Promise<never> {
    const { positions, signal } = this;
    const read = (from: Position[], waitMs: number): Pending<Batch[]> =>
      new Pending(this.context.retrier.run('read the input', signal, () => reader.read(from, waitMs, signal)));
    let ahead = positions.all;
    for (let next = read(ahead, COMMIT_INTERVAL_MS); ;) {
      const batches = await next.promise;
      signal.throwIfAborted();
      ahead = ahead.map((position) => {
        const batch = batches.find(({ partition }) => partition === position.partition);
        return batch ? { ...position, offset: batch.nextOffset } : position;
      });
      next = read(ahead, batches.length === 0 && positions.isCommitted ? IDLE_WAIT_MS : COMMIT_INTERVAL_MS);
      const hasMore = batches.some(({ nextOffset, endOffset }) => nextOffset < endOffset);
      this.isBehind ||= hasMore;
      for (const batch of batches) await this.screenBatch(batch);
      if (!hasMore || this.canFlushAtOnce || this.outbox.isFull) await this.flush();
      if (!hasMore) await this.delivery?.promise;
      this.isBehind = hasMore;
    }
  }

  private async screenBatch(batch: Batch): Promise<void> {
    const { signal, outbox, pacer } = this;
    for (const unreadable of batch.unreadable) outbox.deadLetter(unreadableLetter(batch, unreadable));
    let stop = batch.records.next() ? this.screenSome(batch) : 'end';
    for (; stop !== 'end'; stop = this.screenSome(batch)) {
      // The cursor rests on a record that has not been screened.
      this.screened.set(batch.partition, batch.records.offset);
      const isDue = outbox.isFull || (outbox.isStale && this.canFlushAtOnce);
      if (isDue || stop !== 'break' || signal.aborted) await this.flush();
      if (stop !== 'break') await this.context.retrier.run('fetch a schema', signal, stop.load);
      if (pacer.due) await pacer.pause();
    }
    this.screened.set(batch.partition, batch.nextOffset);
  }

  /** The hot path: a record that is turned down costs no allocation and no await here. */
  private screenSome({ topic, partition, records }: Batch): 'end' | 'break' | Loader {
    const { decoder, outbox, pacer } = this;
    for (let bytes = 0; ;) {
      const decoded = decoder.decode(records);
      if (decoded.kind === 'turned-down') {
        this.turnedDown++;
      } else if (decoded.kind === 'needs-schema') {
        return decoded;
      } else {
        const { offset } = records;
        const error =
          decoded.kind === 'error'
            ? decoded.error
            : decoded.kind !== 'element'
              ? new RecordError('null-value', 'the message has no value')
              : outbox.forward({
                  group: decoded.group,
                  element: decoded.element,
                  inputPartition: partition,
                  inputOffset: offset,
                });
        if (error) outbox.deadLetter({ message: records.record(), source: { topic, partition, offset }, error });
        bytes = BYTES_BETWEEN_CLOCK_READS;
      }
      bytes += records.valueLength + 1;
      if (!records.next()) return 'end';
      if (bytes < BYTES_BETWEEN_CLOCK_READS) continue;
      if (outbox.isFull || pacer.due) return 'break';
      bytes = 0;
    }
  }

  /** Under a backlog, screening on beats waiting for a delivery, for as long as the outbox has room. */
  private get canFlushAtOnce(): boolean {
    return this.delivery?.isSettled ?? true;
  }

  /** Starts a delivery, so screening goes on during it. Waiting for the one before is what holds the screen back. */
  private async flush(): Promise<void> {
    await this.delivery?.promise;
    this.delivery = new Pending(this.deliver());
    this.signal.throwIfAborted();
  }

  /** Positions move only after the broker has acknowledged all that came before them. */
  private async deliver(): Promise<void> {
    const { signal, screened, turnedDown } = this;
    this.screened = new Map();
    this.turnedDown = 0;
    const { forwarded, deadLettered } = await this.outbox.flush(signal);
    for (const [partition, offset] of screened) this.positions.advance(partition, offset);
    if (turnedDown + forwarded + deadLettered > 0) {
      this.context.events.emit('screened', { turnedDown, forwarded, deadLettered });
    }
    signal.throwIfAborted();
    await this.positions.commit();
    await this.backpressure.afterForwarding(forwarded, signal);
  }
}
