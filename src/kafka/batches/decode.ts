import { crc32c } from '@node-rs/crc32';
import { StreamcoverError } from '../../core/errors.js';
import type { Batch, UnreadableBatch } from '../../service/topics/log.js';
import type { FrameHolders } from '../frame-pool.js';
import type { AbortedTransaction, FetchedPartition } from '../wire.js';
import { type RecordRun, RunCursor } from './cursor.js';
import {
  AT,
  BatchTooLargeError,
  CODEC_MASK,
  CONTROL,
  CorruptBatchError,
  LOG_APPEND_TIME,
  MAGIC,
  readExactLong,
  readLong,
  TRANSACTIONAL,
} from './format.js';
import { indexRun } from './run-index.js';
import { unpack } from './unpack.js';

const ABORT_MARKER = 0;

/** Turns one partition of a fetch into committed records. It unpacks a part at a time, which bounds memory. */
export class PartitionDecoder {
  /** The bytes unpacked by the last `take`. */
  unpackedBytes = 0;
  private at = 0;
  private readonly aborted: AbortedTracker;
  private readonly letGo: (() => void) | undefined;

  /** `offset` is the next one to read. */
  constructor(
    private readonly fetched: FetchedPartition,
    public offset: number,
    private readonly maxUnpackedBatchBytes: number,
    private readonly holders?: FrameHolders,
  ) {
    this.aborted = new AbortedTracker(fetched.aborted);
    this.letGo = this.exhausted ? undefined : holders?.hold();
  }

  /** A batch that the broker cut short is left for the next fetch. */
  get exhausted(): boolean {
    const { bytes } = this.fetched;
    return this.at + AT.leaderEpoch > bytes.length || this.batchEnd() > bytes.length;
  }

  /** Reads batches until `budgetBytes` have been unpacked. */
  take(budgetBytes: number): Batch {
    const { topic, partition, endOffset, bytes } = this.fetched;
    const [firstOffset, firstByte] = [this.offset, this.at];
    const runs: RecordRun[] = [];
    const unreadable: UnreadableBatch[] = [];
    this.unpackedBytes = 0;

    while (!this.exhausted && this.unpackedBytes < budgetBytes) {
      const start = this.at;
      const batch = bytes.subarray(start, Math.max(start, this.batchEnd()));
      if (batch.length <= AT.magic) {
        throw new StreamcoverError(`partition ${partition} of topic ${topic} is corrupt at offset ${this.offset}`);
      }
      this.at += batch.length;

      const damage = damageOf(batch);
      if (damage && start > 0 && this.at + AT.length > bytes.length) {
        // Only the batch after it can say where a damaged one ends, so fetch again from here.
        break;
      }
      const baseOffset = readLong(batch, AT.baseOffset);
      const lastOffset = damage ? this.lastOffsetOfDamaged(batch) : baseOffset + batch.readInt32BE(AT.lastOffsetDelta);
      if (lastOffset < this.offset) continue;
      try {
        if (damage) throw new CorruptBatchError(damage);
        const run = this.committedRun(batch, baseOffset, lastOffset);
        if (run) runs.push(run);
      } catch (error) {
        if (!(error instanceof CorruptBatchError)) throw error;
        const tooLarge = error instanceof BatchTooLargeError;
        if (tooLarge) this.unpackedBytes += this.maxUnpackedBatchBytes;
        const from = Math.min(Math.max(baseOffset, this.offset), lastOffset);
        unreadable.push({ firstOffset: from, lastOffset, reason: error.message, tooLarge, bytes: Buffer.from(batch) });
      }
      // By the header, not the last record: compaction leaves batches that are short or empty.
      this.offset = lastOffset + 1;
    }
    const records = new RunCursor(runs, firstOffset);
    const release = this.holders?.hold();
    if (this.exhausted) this.letGo?.();
    const size = this.at - firstByte;
    return { topic, partition, records, nextOffset: this.offset, endOffset, bytes: size, unreadable, release };
  }

  private batchEnd(): number {
    return this.at + AT.leaderEpoch + this.fetched.bytes.readInt32BE(this.at + AT.length);
  }

  /** Its own header cannot be trusted, and skipping too far would lose good records. */
  private lastOffsetOfDamaged(batch: Buffer): number {
    const { bytes, endOffset } = this.fetched;
    const baseOffset = readLong(batch, AT.baseOffset);
    const last = this.at + AT.length <= bytes.length ? readLong(bytes, this.at) - 1 : baseOffset;
    return Math.max(this.offset, Math.min(last, endOffset - 1));
  }

  private committedRun(batch: Buffer, baseOffset: number, lastOffset: number): RecordRun | undefined {
    const attributes = batch.readInt16BE(AT.attributes);
    const producerId = readLong(batch, AT.producerId);
    const count = batch.readInt32BE(AT.count);
    const isAborted = (attributes & TRANSACTIONAL) !== 0 && this.aborted.isOpen(producerId, lastOffset);
    if (count === 0 || (isAborted && !(attributes & CONTROL))) return undefined;

    const codec = attributes & CODEC_MASK;
    const bytes = codec === 0 ? batch : unpack(codec, batch.subarray(AT.records), this.maxUnpackedBatchBytes);
    this.unpackedBytes += bytes.length;
    const appendTime = (attributes & LOG_APPEND_TIME) !== 0;
    const baseTimestamp = readExactLong(batch, appendTime ? AT.maxTimestamp : AT.baseTimestamp);
    const index = indexRun(bytes, codec === 0 ? AT.records : 0, count, lastOffset - baseOffset);
    const run = { bytes, index, baseOffset, baseTimestamp, appendTime };

    if (!(attributes & CONTROL)) return run;
    if (isAborted && markerType(run) === ABORT_MARKER) this.aborted.close(producerId);
    return undefined;
  }
}

function damageOf(batch: Buffer): string | undefined {
  if (batch[AT.magic] !== MAGIC)
    return `it has message format ${batch[AT.magic]}; only 2 (Kafka 0.11 and later) is read`;
  if (batch.length < AT.records || crc32c(batch.subarray(AT.attributes)) !== batch.readUInt32BE(AT.crc)) {
    return 'its checksum is wrong';
  }
  return undefined;
}

function markerType(run: RecordRun): number | undefined {
  const marker = new RunCursor([run], -Infinity);
  return marker.next() && marker.keyLength >= 4 ? marker.bytes.readInt16BE(marker.keyStart + 2) : undefined;
}

/** As in the Java client: a producer's batches are aborted from a listed first offset until its abort marker. */
class AbortedTracker {
  private readonly ahead: AbortedTransaction[];
  private readonly open = new Set<number>();

  constructor(transactions: readonly AbortedTransaction[]) {
    // The broker lists them in the order of their ends.
    this.ahead = transactions.toSorted((a, b) => b.firstOffset - a.firstOffset);
  }

  isOpen(producerId: number, offset: number): boolean {
    while ((this.ahead.at(-1)?.firstOffset ?? Infinity) <= offset) this.open.add(this.ahead.pop()!.producerId);
    return this.open.has(producerId);
  }

  close(producerId: number): void {
    this.open.delete(producerId);
  }
}
