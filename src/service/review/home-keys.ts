import { isKeyTheId } from '../../records/messages/keys/key-reader.js';
import type { Context } from '../runtime/context.js';
import type { RecordCursor } from '../topics/log.js';
import { partitionOf } from '../topics/partitioner.js';
import type { Skip } from './rereader.js';

/**
 * A key is at home in the partition that Kafka's usual partitioner gives it. Where a stretch of a table's partition has
 * only such keys, it need not be read again for an id whose home is elsewhere.
 */
export class HomeKeys {
  private known = { from: 0, to: 0 };
  /** What the present reading has shown. */
  private shown = { from: 0, to: Infinity };

  constructor(
    private readonly context: Context,
    private readonly partition: number,
  ) {}

  /** Starts a reading that looks for these ids. */
  begin(from: number, ids: readonly string[]): Skip | undefined {
    this.shown = { from, to: Infinity };
    if (ids.some((id) => this.isHome(Buffer.from(id)))) return undefined;
    const { known } = this;
    return (offset) => (offset >= known.from ? Math.max(offset, known.to) : offset);
  }

  see(records: RecordCursor): void {
    const { bytes, keyStart, keyLength } = records;
    if (this.shown.to < Infinity || keyLength < 0) return;
    const isPlain = isKeyTheId(records, this.context.settings.input.keyFormat);
    if (!isPlain || !this.isHome(bytes.subarray(keyStart, keyStart + keyLength))) this.shown.to = records.offset;
  }

  /** The reading has passed over nothing else on its way to this offset. */
  end(offset: number): void {
    const { known } = this;
    const [from, to] = [this.shown.from, Math.min(this.shown.to, offset)];
    if (from <= known.to && to >= known.from)
      this.known = { from: Math.min(from, known.from), to: Math.max(to, known.to) };
    else if (to - from > known.to - known.from) this.known = { from, to };
  }

  private isHome(key: Buffer): boolean {
    return partitionOf(key, this.context.topics.input.partitions) === this.partition;
  }
}
