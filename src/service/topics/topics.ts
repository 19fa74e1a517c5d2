import { UsageError } from '../../core/errors.js';
import { deletedTopicError, START_OVER } from '../runtime/errors.js';
import { type Created, createAccepted } from './accepted-spec.js';
import { type Log, type TopicDescription, type TopicSpec, UnavailableError } from './log.js';
import {
  type ByRole,
  TABLE_ROLES,
  type TopicNames,
  topicNames,
  type TopicRole,
  type TopicSettings,
} from '../options.js';

export type Topics = ByRole<TopicDescription>;

export const TOPIC_ROLES: readonly TopicRole[] = [
  'input',
  'demand',
  'candidates',
  'changelog',
  'solutions',
  'dlq',
  ...TABLE_ROLES,
];

const rolesIn = (names: TopicNames): TopicRole[] => TOPIC_ROLES.filter((role) => names[role] !== undefined);

/** The chosen and assignments topics, as far as they are named. */
export const tablesIn = (topics: Partial<Topics>): TopicDescription[] =>
  TABLE_ROLES.flatMap((role) => topics[role] ?? []);

const KIB = 1024;
const GROUPED_PARTITIONS = 6;
const INPUT_PARTITIONS = 6;
const BROKER_DEFAULT_MESSAGE_BYTES = 1024 * KIB;
/** Room for a block of answers, or for a part of a solution with the longest id. */
const LEAST_MESSAGE_BYTES = 64 * KIB;
const FRAMING_BYTES = KIB;

// An element that came compressed, or as Avro, is several times larger as JSON.
const ROOMY = { 'max.message.bytes': String(8 * KIB * KIB) };
/** A broker neither compacts nor deletes the newest segment, so segments must roll for the disk to be freed. */
const segmentsOf = (mebibytes: number) => ({ 'segment.ms': '600000', 'segment.bytes': String(mebibytes * KIB * KIB) });
const COMPACTED = { 'cleanup.policy': 'compact', ...segmentsOf(64) };

// Compaction would refuse a truncate, which has no key.
const FOR_EVER = { 'retention.ms': '-1', 'retention.bytes': '-1' };

export const CONFIGS: Record<TopicRole, Record<string, string>> = {
  input: {},
  demand: { 'cleanup.policy': 'compact' },
  // Members delete what they have solved. A retention is safe only as long as it outlasts any stop of the service.
  candidates: { 'cleanup.policy': 'delete', 'retention.ms': '-1', ...segmentsOf(16), ...ROOMY },
  changelog: { ...COMPACTED, ...ROOMY },
  solutions: COMPACTED,
  dlq: { 'cleanup.policy': 'delete', ...ROOMY },
  chosen: { ...COMPACTED, ...ROOMY },
  assignments: COMPACTED,
};

const WHY_THAT_POLICY: Record<Exclude<TopicRole, 'input' | 'demand'>, string> = {
  candidates: 'compaction would drop candidates of the same group',
  changelog: 'retention would delete saved state',
  solutions: "retention would delete a group's latest solution",
  dlq: 'compaction would drop dead letters, and refuse those without a key',
  chosen: 'retention would delete rows that are still chosen',
  assignments: 'retention would delete assignments that still hold',
};

function messageBytes(topic: TopicDescription): number {
  return Number(topic.config['max.message.bytes'] ?? BROKER_DEFAULT_MESSAGE_BYTES);
}

/** The most bytes of key, value and headers that one record of this topic can hold. */
export function recordLimit(topic: TopicDescription): number {
  // A broker also refuses a batch that no segment can hold.
  return Math.min(messageBytes(topic), Number(topic.config['segment.bytes'] ?? Infinity)) - FRAMING_BYTES;
}

export interface TopicReport {
  readonly found: Partial<Topics>;
  /** What `run` would create. */
  readonly missing: readonly (TopicSpec & { readonly role: TopicRole })[];
  /** Why `run` would refuse to start: a sentence each, with the topic's name and what to change. */
  readonly faults: readonly string[];
}

function settingFaults(role: TopicRole, topic: TopicDescription | undefined): string[] {
  if (role === 'input' || role === 'demand' || !topic) return [];
  const faults: string[] = [];
  const subject = `the ${role} topic ${topic.name}`;
  const policy = topic.config['cleanup.policy'] ?? 'delete';
  const wanted = CONFIGS[role]['cleanup.policy'];
  if (policy !== wanted) {
    faults.push(`${subject} has cleanup.policy=${policy}, so ${WHY_THAT_POLICY[role]}: set cleanup.policy=${wanted}`);
  }
  if (messageBytes(topic) < LEAST_MESSAGE_BYTES) {
    faults.push(`${subject} has max.message.bytes=${messageBytes(topic)}: raise it to ${LEAST_MESSAGE_BYTES} or more`);
  }
  return faults;
}

export function nameClashes(names: TopicNames): string[] {
  return rolesIn(names).flatMap((role) => {
    const first = TOPIC_ROLES.find((other) => names[other] === names[role]);
    return first === role
      ? []
      : `${names[role]} is both the ${first} and the ${role} topic: change ${role === 'demand' ? 'demand.topic' : `topics.${role}`}`;
  });
}

function layoutFaults(settings: TopicSettings, { candidates, changelog }: Partial<Topics>): string[] {
  const faults = nameClashes(topicNames(settings));
  if (candidates && changelog && candidates.partitions !== changelog.partitions) {
    faults.push(
      `the candidates topic ${candidates.name} has ${candidates.partitions} partitions and the changelog topic ` +
        `${changelog.name} has ${changelog.partitions}, but a group must keep one partition number in both: ` +
        'run "streamcover reset", and set topics.partitions to the count you want',
    );
  }
  return faults;
}

const keepsRowsForEver = ({ input }: TopicSettings): boolean => input.mode === 'table' && input.window === undefined;

function specOf(role: TopicRole, settings: TopicSettings, found: Partial<Topics>): TopicSpec {
  const solverPartitions =
    (found.changelog ?? found.candidates)?.partitions ??
    settings.topics.partitions ??
    (settings.input.groupBy === undefined ? 1 : GROUPED_PARTITIONS);
  return {
    name: topicNames(settings)[role]!,
    partitions: role === 'input' || role === 'demand' ? INPUT_PARTITIONS : role === 'dlq' ? 1 : solverPartitions,
    replicationFactor: settings.topics.replicationFactor,
    config: role === 'input' && keepsRowsForEver(settings) ? FOR_EVER : CONFIGS[role],
  };
}

/** True if the saved state needs a topic that is not there. */
async function isMissed(log: Log, name: string, { changelog }: Partial<Topics>): Promise<boolean> {
  const hasState = changelog !== undefined && (await log.offsets(changelog.name)).some(({ end }) => end > 0);
  // Another member may have created it since the first look, and begun to save.
  return hasState && !(await log.describeTopic(name));
}

/** A missing input topic is created only while a mistake in its name can be corrected at no cost. */
async function inputFaults(
  log: Log,
  settings: TopicSettings,
  role: 'input' | 'demand',
  found: Partial<Topics>,
): Promise<string[]> {
  const topic = settings[role]?.topic;
  if (found[role] || topic === undefined) return [];
  const cause = `there is no ${role} topic ${topic}`;
  if (await isMissed(log, topic, found)) {
    const advice = `check ${role}.topic. If it was deleted, the state no longer describes it. ${START_OVER}`;
    return [`${cause}, though ${found.changelog!.name} holds state: ${advice}`];
  }
  if (role === 'demand' || settings.input.startFrom !== 'latest') return [];
  return [`${cause} for input.startFrom to find the end of: check input.topic, or create it`];
}

/** Looks at the topics, and changes nothing. Throws if the candidates of a saved state are gone. */
export async function inspectTopics(log: Log, settings: TopicSettings): Promise<TopicReport> {
  const names = topicNames(settings);
  const described = await Promise.all(
    rolesIn(names).map(async (role) => [role, await log.describeTopic(names[role]!)]),
  );
  const found = Object.fromEntries(described) as Partial<Topics>;
  if (!found.candidates && (await isMissed(log, names.candidates, found))) {
    throw deletedTopicError('candidates', names.candidates);
  }
  return {
    found,
    missing: rolesIn(names)
      .filter((role) => !found[role])
      .map((role) => ({ role, ...specOf(role, settings, found) })),
    faults: [
      ...(await inputFaults(log, settings, 'input', found)),
      ...(await inputFaults(log, settings, 'demand', found)),
      ...layoutFaults(settings, found),
      ...TOPIC_ROLES.flatMap((role) => settingFaults(role, found[role])),
    ],
  };
}

/** Creates the missing topics. Throws a UsageError that names each wrong one. */
export async function ensureTopics(
  log: Log,
  settings: TopicSettings,
  onCreated: (topic: Created) => void,
): Promise<Topics> {
  let report = await inspectTopics(log, settings);
  if (report.faults.length === 0 && report.missing.length > 0) {
    await Promise.all(report.missing.map((spec) => createAccepted(log, spec).then(onCreated)));
    report = await inspectTopics(log, settings);
  }
  if (report.faults.length > 0) throw new UsageError(report.faults.join('; '));
  if (report.missing[0]) throw new UnavailableError(`the new topic ${report.missing[0].name} is not there yet`);
  return report.found as Topics;
}

export async function ensureInputTopic(
  log: Log,
  settings: TopicSettings,
  role: 'input' | 'demand' = 'input',
): Promise<TopicDescription> {
  const spec = specOf(role, settings, {});
  const topic =
    (await log.describeTopic(spec.name)) ?? (await createAccepted(log, spec).then(() => log.describeTopic(spec.name)));
  if (!topic) throw new UnavailableError(`the new topic ${spec.name} is not there yet`);
  return topic;
}
