// When compaction removes a partition's last records, Redpanda keeps their offsets but leaves them out of every fetch.
// A read to the partition's end would then never get there.
import type { Batch, Position } from '../service/topics/log.js';
import { RunCursor } from './batches/cursor.js';
import type { FetchedPartition } from './wire.js';

export type ConfigOf = (topic: string) => Promise<Readonly<Record<string, string | undefined>> | undefined>;

/** True if the broker gave nothing from `offset`, though the partition goes on. */
export const fallsShort = (fetched: FetchedPartition | undefined, offset: number): boolean =>
  fetched?.errorCode === 0 && fetched.bytes.length === 0 && fetched.endOffset > offset;

/**
 * True if there is no record from `position` up to `end`. A mistake would lose records, so one empty answer is not enough.
 * Tiered storage also answers with nothing while it is slow, but Kafka has it on no compacted topic.
 */
export async function isHiddenTail(
  position: Position,
  end: number,
  fetchAlone: (position: Position) => Promise<FetchedPartition | undefined>,
  configOf: ConfigOf,
): Promise<boolean> {
  for (const offset of [position.offset, end - 1, position.offset]) {
    if (!fallsShort(await fetchAlone({ ...position, offset }), offset)) return false;
  }
  const config = await configOf(position.topic).catch(() => undefined);
  return config?.['cleanup.policy']?.includes('compact') === true || config?.['remote.storage.enable'] === 'false';
}

/** Stands in for a PartitionDecoder, and moves a reader past offsets that hold nothing. */
export class EmptyStretch {
  readonly exhausted = true;
  readonly unpackedBytes = 0;
  readonly offset: number;

  constructor(
    private readonly position: Position,
    private readonly end: number,
  ) {
    this.offset = position.offset;
  }

  take(): Batch {
    const { position, end } = this;
    const { topic, partition } = position;
    const records = new RunCursor([], end);
    return { topic, partition, records, nextOffset: end, endOffset: end, bytes: 0, unreadable: [] };
  }
}
