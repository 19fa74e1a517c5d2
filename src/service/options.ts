import { z } from 'zod';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

const kafkaName = (maxLength: number): z.ZodString =>
  z
    .string()
    .max(maxLength)
    .regex(/^(?!\.{1,2}$)[\w.-]+$/, 'must be made of letters, digits, ".", "_" and "-"');

const topicName = (holds: string, suffix: string): z.ZodOptional<z.ZodString> =>
  kafkaName(249).optional().describe(`The topic of ${holds}. The default is <applicationId>-${suffix}.`);

const topics = z.strictObject({
  candidates: topicName('candidates, the elements that may be worth storing', 'candidates'),
  changelog: topicName('saved state', 'changelog'),
  solutions: topicName('published solutions', 'solutions'),
  dlq: topicName('dead letters', 'dlq'),
  chosen: kafkaName(249)
    .optional()
    .describe('A compacted topic with one record for each chosen row, whole. It is written only if it is named.'),
  assignments: kafkaName(249)
    .optional()
    .describe(
      'A compacted topic that says which chosen element serves each item or point. It is written only if it is named.',
    ),
  partitions: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe(
      'How many partitions the candidates, changelog, solutions, chosen and assignments topics are created with. That is also the most ' +
        'members that can solve at once. The default is 1, or 6 with `input.groupBy`.',
    ),
  replicationFactor: z
    .int()
    .min(1)
    .max(32)
    .optional()
    .describe("How many replicas each topic is created with. The default is the broker's."),
});

const service = z.strictObject({
  maxGroups: z
    .int()
    .min(1)
    .default(10_000)
    .describe(
      'The most groups to solve at once. Records of any further group become dead letters. A group that has emptied no longer counts.',
    ),
  commitIntervalMs: z
    .int()
    .min(0)
    .max(60_000)
    .default(200)
    .describe('How long the solver gathers work between transactions, and so between solutions.'),
  maxCandidateLag: z
    .int()
    .min(1)
    .default(10_000)
    .describe(
      'Reading the input pauses while the solvers are more than this many candidates behind. A backlog over many groups is allowed that many for every 128 groups, up to 32 MiB.',
    ),
  keepSolvedMs: z
    .int()
    .min(-1)
    .max(3_600_000)
    .default(30_000)
    .describe(
      'A solved candidate is deleted from its topic after between this long and twice as long. With -1, none is.',
    ),
  onLostInput: z
    .enum(['stop', 'continue'])
    .default('stop')
    .describe(
      'What a member does when Kafka has deleted input before it was read. It can `stop`, or `continue` and say so in the solutions.',
    ),
  shutdownTimeoutMs: z
    .int()
    .min(1)
    .max(3_600_000)
    .default(25_000)
    .describe('The deadline for a clean stop after SIGTERM or SIGINT.'),
});

const log = z.strictObject({
  level: z.enum(LOG_LEVELS).default('info').describe('The least severe level that is logged.'),
});

/** The service's top-level keys, to be spread into the configuration's schema. */
export const serviceSections = {
  applicationId: kafkaName(200).describe(
    'The name of this application. Its consumer group, transactional ids and topics are named after it. Members with the same name share the work.',
  ),
  topics: topics.prefault({}).describe('These keys name and size the topics that the service writes.'),
  service: service.prefault({}).describe("These keys set the service's limits and timing."),
  log: log.prefault({}).describe('A member writes its log to stderr.'),
};

export type ServiceSections = z.output<z.ZodObject<typeof serviceSections>>;

/** The part of the configuration that names the topics. */
export interface TopicSettings extends Pick<ServiceSections, 'applicationId' | 'topics'> {
  readonly input: {
    readonly topic: string;
    readonly groupBy?: string;
    readonly startFrom?: string;
    readonly mode?: string;
    readonly window?: string;
  };
  readonly demand?: { readonly topic: string };
}

/** The topics that hold the answer as a table. Each is written only if it is named. */
export const TABLE_ROLES = ['chosen', 'assignments'] as const;
export type TableRole = (typeof TABLE_ROLES)[number];
type OptionalRole = TableRole | 'demand';
export type TopicRole = 'input' | 'candidates' | 'changelog' | 'solutions' | 'dlq' | OptionalRole;
export type ByRole<Value> = Readonly<
  Record<Exclude<TopicRole, OptionalRole>, Value> & Partial<Record<OptionalRole, Value>>
>;
export type TopicNames = ByRole<string>;

export const namesTables = (names: Partial<Record<TableRole, unknown>>): boolean =>
  TABLE_ROLES.some((role) => names[role] !== undefined);

/** True if a solver with these settings keeps the whole row of each stored element. */
export const keepsRows = ({ topics }: Pick<ServiceSections, 'topics'>): boolean => topics.chosen !== undefined;

export function topicNames({ applicationId, topics, input, demand }: TopicSettings): TopicNames {
  return {
    input: input.topic,
    ...(demand && { demand: demand.topic }),
    candidates: topics.candidates ?? `${applicationId}-candidates`,
    changelog: topics.changelog ?? `${applicationId}-changelog`,
    solutions: topics.solutions ?? `${applicationId}-solutions`,
    dlq: topics.dlq ?? `${applicationId}-dlq`,
    ...(topics.chosen !== undefined && { chosen: topics.chosen }),
    ...(topics.assignments !== undefined && { assignments: topics.assignments }),
  };
}
