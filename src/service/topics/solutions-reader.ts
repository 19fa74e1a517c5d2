import { UsageError } from '../../core/errors.js';
import { sleep, systemClock } from '../runtime/clock.js';
import { FormatError, NewerFormatError } from '../runtime/errors.js';
import { decodeSolutionPart, SolutionTable } from '../formats/solution.js';
import { type Batch, type Log, MissingTopicError, OffsetOutOfRangeError } from './log.js';
import type { Logger } from '../runtime/logger.js';
import type { PublishedSolution } from '../monitor.js';
import { type Range, rangesOf, readRanges } from './read-ranges.js';
import { Retrier, retryCause } from '../runtime/retrier.js';

const LOOK_INTERVAL_MS = 500;

/** Adds a batch to the table, and yields the solutions that it completes. Other writers' records are passed over. */
export function* addSolutions(table: SolutionTable, batch: Batch, logger?: Logger): Generator<PublishedSolution> {
  while (batch.records.next()) {
    try {
      const part = decodeSolutionPart(batch.records.record());
      const solution = part && table.add(part);
      if (solution) yield solution;
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      const place = `offset ${batch.records.offset} in partition ${batch.partition} of ${batch.topic}`;
      if (error instanceof NewerFormatError) throw new FormatError(`cannot read ${place}: ${error.message}`);
      logger?.warn(`passed over ${place}: ${error.message}`);
    }
  }
}

type Filter = (solution: PublishedSolution) => boolean;

/** Each group's latest solution within the ranges that `isWanted` takes, by the group's name. */
async function readLatest(
  log: Log,
  ranges: readonly Range[],
  { table = new SolutionTable(), logger, isWanted }: { table?: SolutionTable; logger?: Logger; isWanted?: Filter },
): Promise<PublishedSolution[]> {
  const latest = new Map<string, PublishedSolution>();
  for await (const batch of readRanges(log, ranges)) {
    for (const solution of addSolutions(table, batch, logger))
      if (isWanted?.(solution) ?? true) latest.set(solution.group, solution);
  }
  return [...latest.values()].sort((a, b) => (a.group < b.group ? -1 : 1));
}

/** Each group's latest committed solution, by the group's name. */
export async function latestSolutions(
  log: Log,
  topic: string,
  logger?: Logger,
  isWanted?: Filter,
): Promise<PublishedSolution[]> {
  if (!(await log.describeTopic(topic))) {
    throw new UsageError(`there is no topic ${topic} yet: "streamcover run" creates it`);
  }
  return readLatest(log, await rangesOf(log, topic), { logger, isWanted });
}

/** Throws a MissingTopicError or an OffsetOutOfRangeError once the topic is no longer the one that it began with. */
async function* followOneRun(
  log: Log,
  topic: string,
  { logger, signal }: { logger: Logger; signal: AbortSignal },
): AsyncGenerator<PublishedSolution> {
  const retrier = new Retrier(systemClock, logger);
  let found = await log.describeTopic(topic);
  if (!found) logger.info(`waiting for the topic ${topic}, which "streamcover run" creates`);
  while (!found) {
    await sleep(systemClock, LOOK_INTERVAL_MS, signal);
    signal.throwIfAborted();
    found = await retrier.run(`look for ${topic}`, signal, () => log.describeTopic(topic));
  }
  const attempt = (read: () => Promise<Batch[]>): Promise<Batch[]> =>
    retrier.run(`read ${topic}`, signal, async () => {
      const batches = await read();
      // A new topic of the same name may have grown past the old one's offsets between two reads.
      if ((await log.describeTopic(topic))?.id !== found.id) throw new MissingTopicError({ topic, partition: 0 });
      return batches;
    });
  const [table, ranges] = [new SolutionTable(), await rangesOf(log, topic)];
  yield* await readLatest(log, ranges, { table, logger });
  const tails = ranges.map((range) => ({ ...range, start: range.end, end: Infinity }));
  for await (const batch of readRanges(log, tails, { signal, attempt })) yield* addSolutions(table, batch, logger);
}

/** Each group's latest solution, then every new one until `signal`. It waits for the topic, and outlives outages and resets. */
export async function* followSolutions(
  log: Log,
  topic: string,
  { logger, signal = new AbortController().signal }: { logger: Logger; signal?: AbortSignal },
): AsyncGenerator<PublishedSolution> {
  for (let isFirst = true; !signal.aborted; isFirst = false) {
    try {
      yield* followOneRun(log, topic, { logger, signal });
    } catch (error) {
      if (error === signal.reason) return;
      if (error instanceof MissingTopicError || error instanceof OffsetOutOfRangeError)
        logger.warn(`${topic} was deleted or cut short, as by "streamcover reset"; going on with its next solutions`);
      // At the start, a broker that does not answer is more likely a wrong address than an outage.
      else if (isFirst || !retryCause(error)) throw error;
      await sleep(systemClock, LOOK_INTERVAL_MS, signal);
    }
  }
}
