import { once } from 'node:events';
import { StreamcoverError } from '../core/errors.js';
import type { PublishedSolution } from '../service/monitor.js';
import { topicNames } from '../service/options.js';
import { followSolutions, latestSolutions } from '../service/topics/solutions-reader.js';
import { loadConfig } from './config/index.js';
import { EXIT } from './exit-codes.js';
import { ACCOUNT_FLAGS, type AnswerFlags } from './flags/answer.js';
import { type Service, withService } from './solution/connect.js';
import { describePublished } from './solution/describe.js';
import { warnIfStale } from './solution/warnings.js';
import { listed, printable } from './summary.js';

const MAX_LISTED_GROUPS = 10;

export interface SolutionOptions extends AnswerFlags {
  config: string;
  follow?: boolean;
  group?: string;
}

function noSolution(topic: string, group: string | undefined, others: readonly PublishedSolution[]): StreamcoverError {
  if (group === undefined || others.length === 0) {
    return new StreamcoverError(`${topic} holds no solution yet: the first comes once the service has read an element`);
  }
  const names = listed(others, (other) => printable(other.group), MAX_LISTED_GROUPS);
  return new StreamcoverError(`there is no solution for the group ${printable(group)}, only for ${names}`);
}

async function print(
  { config }: Service,
  { json }: SolutionOptions,
  found: PublishedSolution,
  previous?: PublishedSolution,
): Promise<void> {
  const isGrouped = config.input.groupBy !== undefined;
  const text = json ? JSON.stringify(found) : describePublished(found, { isGrouped, previous });
  if (!process.stdout.write(`${text}\n`)) await once(process.stdout, 'drain');
}

async function readLatest(service: Service, { group }: SolutionOptions) {
  const { config, log, logger } = service;
  const topic = topicNames(config).solutions;
  const latest = await latestSolutions(log, topic, logger);
  const warnings = await warnIfStale(service);
  const solutions = latest.filter((found) => (group ?? found.group) === found.group);
  if (solutions.length === 0) throw noSolution(topic, group, latest);
  return { solutions, warnings };
}

async function follow(service: Service, options: SolutionOptions): Promise<void> {
  const { config, log, logger } = service;
  const topic = topicNames(config).solutions;
  const stop = new AbortController();
  process.once('SIGINT', () => stop.abort()).once('SIGTERM', () => stop.abort());
  if (await log.describeTopic(topic)) await warnIfStale(service);
  const printed = new Map<string, PublishedSolution>();
  for await (const found of followSolutions(log, topic, { logger, signal: stop.signal })) {
    if ((options.group ?? found.group) !== found.group) continue;
    await print(service, options, found, printed.get(found.group));
    printed.set(found.group, found);
  }
}

export async function solution(options: SolutionOptions): Promise<number> {
  await withService(await loadConfig(options.config), async (service) => {
    if (options.follow) return follow(service, options);
    if (ACCOUNT_FLAGS.some((flag) => options[flag] !== undefined)) {
      const { showExplained } = await import('./solution/explained.js');
      return showExplained(service, options, () => readLatest(service, options));
    }
    for (const found of (await readLatest(service, options)).solutions) await print(service, options, found);
  });
  return EXIT.ok;
}
