import { UsageError } from '../../core/errors.js';
import { systemClock } from '../runtime/clock.js';
import { StateLostError } from '../runtime/errors.js';
import { type Batch, type Log, OffsetOutOfRangeError } from './log.js';
import type { Logger } from '../runtime/logger.js';
import { rangesOf, readRanges } from './read-ranges.js';
import { Retrier } from '../runtime/retrier.js';

export type Pass = (onBatch: (batch: Batch) => void | Promise<void>) => Promise<void>;

/**
 * Notes where a topic ends now, and returns a function that reads it up to there. Each call gives the same records
 * in the same order, one partition after another.
 */
export async function inputPasses(
  log: Log,
  topic: string,
  logger: Logger,
  firstOffsets?: () => Promise<number[]>,
): Promise<Pass> {
  if (!(await log.describeTopic(topic))) throw new UsageError(`there is no topic ${topic}`);
  const first = await firstOffsets?.();
  const ranges = (await rangesOf(log, topic))
    .map((range) => ({ ...range, start: Math.max(range.start, first?.[range.partition] ?? 0) }))
    .sort((a, b) => a.partition - b.partition);
  const retrier = new Retrier(systemClock, logger);
  const { signal } = new AbortController();
  const attempt = (read: () => Promise<Batch[]>): Promise<Batch[]> => retrier.run(`read ${topic}`, signal, read);
  return async (onBatch) => {
    try {
      for (const range of ranges) {
        for await (const batch of readRanges(log, [range], { attempt })) await onBatch(batch);
      }
    } catch (error) {
      if (!(error instanceof OffsetOutOfRangeError)) throw error;
      const advice = 'Raise its retention, and run again';
      throw new StateLostError(`records were deleted during the run: ${error.message}. ${advice}`, { cause: error });
    }
  };
}
