import { InputRules } from '../../service/input-rules.js';
import { topicNames } from '../../service/options.js';
import { AccessError, MissingTopicError, type Position } from '../../service/topics/log.js';
import { counted } from '../summary.js';
import type { Service } from './connect.js';

/** `firstOffsets` says where a partition starts that the service has not read yet. */
async function offsetsWaiting(
  { config, log }: Service,
  topic: string,
  firstOffsets?: () => Promise<number[]>,
): Promise<number> {
  // The ends come first, so that a service which keeps up is not blamed for what arrives between the two questions.
  const partitions = await log.offsets(topic);
  const committed = await log.committed(config.applicationId, topic);
  const first = committed.length < partitions.length ? await firstOffsets?.() : undefined;
  const read = new Map(committed.map(({ partition, offset }: Position) => [partition, offset]));
  const waiting = partitions.map(
    ({ partition, start, end }) => end - (read.get(partition) ?? first?.[partition] ?? start),
  );
  return waiting.reduce((sum, count) => sum + Math.max(0, count), 0);
}

async function findWarnings(service: Service): Promise<string[]> {
  const { config, log } = service;
  const { input, demand, candidates } = topicNames(config);
  const [members, unread, unsolved, unserved] = await Promise.all([
    log.members(config.applicationId),
    offsetsWaiting(service, input, () => new InputRules(config.input).firstOffsets(log, Date.now())),
    offsetsWaiting(service, candidates),
    demand === undefined ? 0 : offsetsWaiting(service, demand),
  ]);
  const [count, topic] = unread > 0 ? [unread, input] : unserved > 0 ? [unserved, demand] : [unsolved, candidates];
  return [
    members.length === 0 && `no member of ${config.applicationId} is live, so the answer may be out of date`,
    count > 0 && `input is waiting that the answer may not include: up to ${counted(count, 'record')} in ${topic}`,
  ].filter((warning) => warning !== false);
}

/** Says on stderr why the published answer may be out of date, and returns the same. */
export async function warnIfStale(service: Service): Promise<string[]> {
  const warnings = await findWarnings(service).catch((error: unknown) => {
    // Whoever may read the solutions need not be allowed to see the rest.
    if (!(error instanceof AccessError || error instanceof MissingTopicError)) throw error;
    return [`cannot tell whether the answer is up to date: ${error.message}`];
  });
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  return warnings;
}
