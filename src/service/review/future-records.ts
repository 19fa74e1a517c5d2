import type { Decoded } from '../../records/messages/message-decoder.js';
import { idIn } from '../input-rules.js';
import type { Context } from '../runtime/context.js';
import { type Batch, OffsetOutOfRangeError, type RecordCursor } from '../topics/log.js';
import { type Rereader, type Skip, TAKES_NOTHING } from './rereader.js';
import { TimeIndex } from './time-index.js';

/** Clocks may differ by this much. */
const SKEW_MS = 5000;
const UNREAD: Decoded = { kind: 'turned-down' };

/** A stretch of an input partition. `from` is no earlier than the broker's first offset for some time. */
export interface Stretch {
  readonly partition: number;
  readonly from: number;
  readonly end: number;
}

/** Keeps a record from the future from having all that follows it read again and again. It indexes that once. */
export class FutureRecords {
  /** By input partition, while it has such a record. */
  private readonly indexes = new Map<number, TimeIndex>();

  constructor(
    private readonly context: Context,
    private readonly rereader: Rereader,
    private readonly signal: AbortSignal,
  ) {}

  /** By partition, where there is anything to pass over in looking for the records since this time. */
  async skipsFor(time: number, stretches: readonly Stretch[]): Promise<Map<number, Skip>> {
    const { clock, log, retrier, rules, topics } = this.context;
    const skips = new Map<number, Skip>();
    if (stretches.length === 0) return skips;
    const now = clock.wallTime();
    for (const [partition, index] of this.indexes) {
      if (rules.isExpired(index.aheadUntil, now)) this.indexes.delete(partition);
      else index.forgetBefore(now - rules.windowMs);
    }
    const firstAhead = await retrier.run('read offsets', this.signal, () =>
      log.offsetsAt(topics.input.name, now + SKEW_MS),
    );
    for (const { partition, from, end } of stretches) {
      const known = this.indexes.get(partition);
      const isKnown = known !== undefined && known.aheadUntil >= time && from >= known.start;
      const { offset } = firstAhead[partition]!;
      if (from >= end || (!isKnown && from < offset)) continue;
      const index = known && known.start <= from ? known : new TimeIndex(offset);
      await this.extend(index, partition, end, now + SKEW_MS);
      skips.set(partition, index.skipFor(time));
    }
    return skips;
  }

  private async extend(index: TimeIndex, partition: number, end: number, future: number): Promise<void> {
    const { context, indexes, rereader } = this;
    const { rules, createDecoder } = context;
    const [ofWatched, ofAll] = [createDecoder(() => TAKES_NOTHING, index.watched), createDecoder()];
    const decode = (records: RecordCursor): Decoded =>
      rules.isTable ? (records.timestamp >= future ? ofAll : ofWatched).decode(records) : UNREAD;
    const see = (decoded: Decoded, batch: Batch): void => {
      const { timestamp } = batch.records;
      const source = rules.sourceOf(batch);
      if (timestamp >= future) index.aheadUntil = Math.max(index.aheadUntil, timestamp);
      index.add(source, idIn(decoded), source.timestamp >= future);
    };
    indexes.set(partition, index);
    try {
      await rereader.read(partition, index.end, { purpose: 'timestamps', decoder: { decode }, end: () => end, see });
      index.end = Math.max(index.end, end);
    } catch (error) {
      if (error instanceof OffsetOutOfRangeError) indexes.delete(partition);
      throw error;
    }
  }
}
