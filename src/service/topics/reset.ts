import { StreamcoverError, UsageError } from '../../core/errors.js';
import type { Log } from './log.js';
import { topicNames, type TopicSettings } from '../options.js';
import { nameClashes } from './topics.js';

export interface ResetPlan {
  /** The consumer group, if it has offsets. */
  readonly group: string | undefined;
  /** In the order of their deletion. */
  readonly topics: readonly { readonly name: string; readonly role: string; readonly partitions: number }[];
}

async function refuseWhileLive(log: Log, group: string): Promise<void> {
  const { length } = await log.members(group);
  if (length === 0) return;
  throw new StreamcoverError(
    `${group} has ${length} live ${length === 1 ? 'member' : 'members'}, so nothing was deleted. Stop them first; ` +
      'one that was killed counts as live until kafka.sessionTimeoutMs has passed',
  );
}

/** What a reset would delete. Throws while members are live. */
export async function planReset(log: Log, settings: TopicSettings): Promise<ResetPlan> {
  const names = topicNames(settings);
  const clashes = nameClashes(names);
  if (clashes.length > 0) throw new UsageError(clashes.join('; '));
  const group = settings.applicationId;
  await refuseWhileLive(log, group);

  const topics = [];
  for (const role of ['changelog', 'candidates', 'solutions'] as const) {
    const topic = await log.describeTopic(names[role]);
    if (topic) topics.push({ name: topic.name, role, partitions: topic.partitions });
  }
  let hasOffsets = false;
  for (const name of [names.input, names.demand, names.candidates]) {
    if (name !== undefined && (await log.describeTopic(name)))
      hasOffsets ||= (await log.committed(group, name)).length > 0;
  }
  return { group: hasOffsets ? group : undefined, topics };
}

/** The changelog goes first: if the reset is cut short, `run` then refuses what is left and asks for another. */
export async function applyReset(log: Log, { applicationId }: TopicSettings, plan: ResetPlan): Promise<void> {
  await refuseWhileLive(log, applicationId);
  for (const { name } of plan.topics) await log.deleteTopic(name);
  if (plan.group !== undefined) await log.deleteGroup(plan.group);
}
