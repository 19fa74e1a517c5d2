import { UsageError } from '../../core/errors.js';
import { sleep, systemClock } from '../runtime/clock.js';
import { FormatError, NewerFormatError } from '../runtime/errors.js';
import { decodeSolutionPart, SolutionTable } from '../formats/solution.js';
import type { Batch, Log } from './log.js';
import type { Logger } from '../runtime/logger.js';
import type { PublishedSolution } from '../monitor.js';
import { type Range, rangesOf, readRanges } from './read-ranges.js';
import { Retrier } from '../runtime/retrier.js';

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

async function readToEnd(log: Log, topic: string, logger?: Logger): Promise<{ table: SolutionTable; ranges: Range[] }> {
  if (!(await log.describeTopic(topic))) {
    throw new UsageError(`there is no topic ${topic} yet: "streamcover run" creates it`);
  }
  const table = new SolutionTable();
  const ranges = await rangesOf(log, topic);
  for await (const batch of readRanges(log, ranges)) Array.from(addSolutions(table, batch, logger));
  return { table, ranges };
}

function byGroup(table: SolutionTable): PublishedSolution[] {
  return [...table.latest.values()].sort((a, b) => (a.group < b.group ? -1 : 1));
}

/** Each group's latest committed solution, by the group's name. */
export async function latestSolutions(log: Log, topic: string, logger?: Logger): Promise<PublishedSolution[]> {
  return byGroup((await readToEnd(log, topic, logger)).table);
}

/** Each group's latest solution, then every new one until `signal`. It waits for the topic, and for outages to end. */
export async function* followSolutions(
  log: Log,
  topic: string,
  { logger, signal = new AbortController().signal }: { logger: Logger; signal?: AbortSignal },
): AsyncGenerator<PublishedSolution> {
  const retrier = new Retrier(systemClock, logger);
  const attempt = (read: () => Promise<Batch[]>): Promise<Batch[]> => retrier.run(`read ${topic}`, signal, read);
  try {
    if (!(await log.describeTopic(topic))) {
      logger.info(`waiting for the topic ${topic}, which "streamcover run" creates`);
      while (!(await retrier.run(`look for ${topic}`, signal, () => log.describeTopic(topic)))) {
        await sleep(systemClock, LOOK_INTERVAL_MS, signal);
        signal.throwIfAborted();
      }
    }
    const { table, ranges } = await readToEnd(log, topic, logger);
    yield* byGroup(table);
    const tails = ranges.map((range) => ({ ...range, start: range.end, end: Infinity }));
    for await (const batch of readRanges(log, tails, { signal, attempt })) yield* addSolutions(table, batch, logger);
  } catch (error) {
    if (error !== signal.reason) throw error;
  }
}
