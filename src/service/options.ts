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
  candidates: topicName('elements that passed the screen', 'candidates'),
  changelog: topicName('saved state', 'changelog'),
  solutions: topicName('published solutions', 'solutions'),
  dlq: topicName('dead letters', 'dlq'),
  partitions: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe(
      'Partitions of the candidates, changelog and solutions topics when they are created, and so the most members ' +
        'that can solve at once. The default is 1, or 6 with input.groupBy.',
    ),
  replicationFactor: z
    .int()
    .min(1)
    .max(32)
    .optional()
    .describe("Replicas of each topic that is created. The default is the broker's."),
});

const service = z.strictObject({
  maxGroups: z
    .int()
    .min(1)
    .default(10_000)
    .describe('The most groups to solve. Records of any further group become dead letters.'),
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
    .describe('Reading the input pauses while the solvers are more than this many candidates behind.'),
  onLostInput: z
    .enum(['stop', 'continue'])
    .default('stop')
    .describe('What to do when input was deleted before it was read: stop, or go on and say so in the solutions.'),
  shutdownTimeoutMs: z
    .int()
    .min(1)
    .max(3_600_000)
    .default(25_000)
    .describe('The deadline for a clean stop after SIGTERM or SIGINT.'),
});

const log = z.strictObject({
  level: z.enum(LOG_LEVELS).default('info').describe('The least severe messages that are written to stderr.'),
});

/** The service's top-level keys, to be spread into the configuration's schema. */
export const serviceSections = {
  applicationId: kafkaName(200).describe(
    'Names the consumer group, the transactional ids and the topics. Members that share it share the work.',
  ),
  topics: topics.prefault({}).describe('The topics that the service writes.'),
  service: service.prefault({}).describe('Limits and timing of the service.'),
  log: log.prefault({}).describe('Logging.'),
};

export type ServiceSections = z.output<z.ZodObject<typeof serviceSections>>;

/** The part of the configuration that names the topics. */
export interface TopicSettings extends Pick<ServiceSections, 'applicationId' | 'topics'> {
  readonly input: { readonly topic: string; readonly groupBy?: string; readonly startFrom?: string };
}

export type TopicRole = 'input' | 'candidates' | 'changelog' | 'solutions' | 'dlq';
export type TopicNames = Readonly<Record<TopicRole, string>>;

export function topicNames({ applicationId, topics, input }: TopicSettings): TopicNames {
  return {
    input: input.topic,
    candidates: topics.candidates ?? `${applicationId}-candidates`,
    changelog: topics.changelog ?? `${applicationId}-changelog`,
    solutions: topics.solutions ?? `${applicationId}-solutions`,
    dlq: topics.dlq ?? `${applicationId}-dlq`,
  };
}
