import type { Batch, Log, TopicPartition } from './log.js';

const READ_WAIT_MS = 1000;
export const SAMPLE_SIZE = 1000;

/** The offsets from `start` up to but not including `end`. An end of Infinity follows the partition. */
export interface Range extends TopicPartition {
  readonly start: number;
  readonly end: number;
}

/** All that a topic holds now. */
export async function rangesOf(log: Log, topic: string): Promise<Range[]> {
  return (await log.offsets(topic)).map(({ partition, start, end }) => ({ topic, partition, start, end }));
}

/** A sample of the oldest and the newest records of each partition, since a topic's shape can change over time. */
export function bothEnds(ranges: readonly Range[]): Range[][] {
  const share = Math.ceil(SAMPLE_SIZE / 2 / ranges.length);
  return [
    ranges.map((range) => ({ ...range, end: Math.min(range.end, range.start + share) })),
    ranges.map((range) => ({ ...range, start: Math.max(range.start + share, range.end - share) })),
  ];
}

function cutAt(batch: Batch, end: number): Batch {
  if (batch.nextOffset <= end) return batch;
  const { records } = batch;
  const next = records.next.bind(records);
  records.next = () => next() && records.offset < end;
  const { topic, partition, endOffset, bytes } = batch;
  const unreadable = batch.unreadable.filter(({ firstOffset }) => firstOffset < end);
  return { topic, partition, records, nextOffset: end, endOffset, bytes, unreadable };
}

export interface ReadOptions {
  /** Ends the reading early. */
  readonly signal?: AbortSignal;
  /** Wraps each read, to try it again in an outage. */
  readonly attempt?: (read: () => Promise<Batch[]>) => Promise<Batch[]>;
}

/** The batches of some partitions of one topic, cut to the ranges. */
export async function* readRanges(
  log: Log,
  ranges: readonly Range[],
  { signal, attempt = (read) => read() }: ReadOptions = {},
): AsyncGenerator<Batch> {
  const left = new Map(ranges.filter(({ start, end }) => start < end).map((range) => [range.partition, range]));
  const reader = log.createReader();
  try {
    while (left.size > 0 && !signal?.aborted) {
      const positions = [...left.values()].map(({ topic, partition, start }) => ({ topic, partition, offset: start }));
      for (const batch of await attempt(() => reader.read(positions, READ_WAIT_MS, signal))) {
        const range = left.get(batch.partition)!;
        if (batch.nextOffset >= range.end) left.delete(batch.partition);
        else left.set(batch.partition, { ...range, start: batch.nextOffset });
        yield cutAt(batch, range.end);
      }
    }
  } finally {
    await reader.close();
  }
}
