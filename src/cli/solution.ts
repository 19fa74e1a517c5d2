import { once } from 'node:events';
import { StreamcoverError } from '../core/errors.js';
import { connectKafka } from '../kafka/index.js';
import { createLogger } from '../service/runtime/logger.js';
import type { PublishedSolution } from '../service/monitor.js';
import { topicNames } from '../service/options.js';
import { followSolutions, latestSolutions } from '../service/topics/solutions-reader.js';
import { loadConfig } from './config/index.js';
import { EXIT } from './exit-codes.js';
import { describePublished } from './solution/describe.js';
import { printable } from './summary.js';

const MAX_LISTED_GROUPS = 10;

export interface SolutionOptions {
  config: string;
  json?: boolean;
  follow?: boolean;
  group?: string;
}

function noSolution(topic: string, group: string | undefined, others: readonly PublishedSolution[]): StreamcoverError {
  if (group === undefined || others.length === 0) {
    return new StreamcoverError(`${topic} holds no solution yet: the first comes once the service has read an element`);
  }
  const names = others.slice(0, MAX_LISTED_GROUPS).map((other) => printable(other.group));
  const more = others.length > names.length ? ` and ${others.length - names.length} more` : '';
  return new StreamcoverError(
    `there is no solution for the group ${printable(group)}, only for ${names.join(', ')}${more}`,
  );
}

export async function solution({ config: path, json, follow, group }: SolutionOptions): Promise<number> {
  const config = await loadConfig(path);
  const logger = createLogger(config.log.level);
  const topic = topicNames(config).solutions;
  const isWanted = (found: PublishedSolution): boolean => group === undefined || found.group === group;
  const isGrouped = config.input.groupBy !== undefined;
  const print = async (found: PublishedSolution, previous?: PublishedSolution): Promise<void> => {
    const text = json ? JSON.stringify(found) : describePublished(found, { isGrouped, previous });
    if (!process.stdout.write(`${text}\n`)) await once(process.stdout, 'drain');
  };

  const log = connectKafka(config.kafka, logger);
  try {
    if (follow) {
      const stop = new AbortController();
      process.once('SIGINT', () => stop.abort()).once('SIGTERM', () => stop.abort());
      const printed = new Map<string, PublishedSolution>();
      for await (const found of followSolutions(log, topic, { logger, signal: stop.signal })) {
        if (!isWanted(found)) continue;
        await print(found, printed.get(found.group));
        printed.set(found.group, found);
      }
    } else {
      const latest = await latestSolutions(log, topic, logger);
      if (!latest.some(isWanted)) throw noSolution(topic, group, latest);
      for (const found of latest.filter(isWanted)) await print(found);
    }
    return EXIT.ok;
  } finally {
    await log.close();
  }
}
