import type { Source } from '../formats/changelog.js';
import type { Context } from '../runtime/context.js';
import { type Batch, OffsetOutOfRangeError } from '../topics/log.js';
import { rangesOf, readRanges } from '../topics/read-ranges.js';

/**
 * Finds the messages that compaction has taken. It takes one only for a later message of the same key, so unless that
 * is yet to be read, it was a tombstone. Only offsets are compared, and nothing is decoded.
 */
export async function findMissing(
  context: Context,
  topic: string,
  sources: Iterable<Source>,
  signal: AbortSignal,
): Promise<(source: Source) => boolean> {
  const { log, retrier } = context;
  const held = [...sources];
  const attempt = (read: () => Promise<Batch[]>): Promise<Batch[]> => retrier.run('review the demand', signal, read);
  const ranges = await retrier.run('read offsets', signal, () => rangesOf(log, topic));
  const unseen = ranges.map(() => new Set<number>());
  // What lies before the start went by retention, and still counts.
  for (const { partition, offset } of held) if (offset >= ranges[partition]!.start) unseen[partition]!.add(offset);
  try {
    for await (const { partition, records } of readRanges(log, ranges, { signal, attempt }))
      while (records.next()) unseen[partition]!.delete(records.offset);
  } catch (error) {
    if (error instanceof OffsetOutOfRangeError) return findMissing(context, topic, held, signal);
    throw error;
  }
  signal.throwIfAborted();
  return ({ partition, offset }) => unseen[partition]!.has(offset);
}
