import { UsageError } from '../core/errors.js';
import { isSelf } from '../core/sample/self.js';
import { type DecoderOptions, MessageDecoder } from '../records/messages/message-decoder.js';
import type { Registry } from '../records/messages/registry/client.js';
import { demandDecoders, openDemandTopic } from './demand/topic.js';
import { HeldIds } from './follower/held-ids.js';
import { encodeJsonSolution, type SolutionEncoder, solutionSchema } from './formats/solution.js';
import { goalOf } from './goal.js';
import { InputRules } from './input-rules.js';
import { keepsRows } from './options.js';
import { rehearseOwner } from './rehearsal.js';
import { retentionWarning } from './review/range.js';
import { GoalDecoder, inputReading, needsRows, type Reading, readUnder } from './rules/reading.js';
import type { Context } from './runtime/context.js';
import { chooseFormat } from './state-format.js';
import { type Created, describeRefused } from './topics/accepted-spec.js';
import { OwnWrites } from './topics/own-writes.js';
import { ensureTopics } from './topics/topics.js';

type Given = Pick<Context, 'settings' | 'problem' | 'log' | 'logger' | 'clock' | 'events' | 'retrier' | 'memory'> & {
  readonly notes?: Context['notes'];
  readonly registry?: Pick<Registry, 'fetchSchema' | 'createEncoder'>;
};

function solutionEncoders({ registry }: Given, topic: string): Context['solutionEncoder'] {
  const encoders = new Map<number, SolutionEncoder>();
  return async ({ version }) => {
    if (!registry) return encodeJsonSolution;
    if (!encoders.has(version))
      encoders.set(version, await registry.createEncoder(`${topic}-value`, solutionSchema(version)));
    return encoders.get(version)!;
  };
}

function logCreation({ logger, settings }: Given, { name, partitions, refused }: Created): void {
  logger.info({ partitions }, `created the topic ${name}`);
  if (refused.length > 0) logger.warn(describeRefused(name, refused));
  const role = (['input', 'demand'] as const).find((one) => name === settings[one]?.topic);
  if (role) logger.warn(`the ${role} topic ${name} is new and empty. If the name is a mistake, correct ${role}.topic`);
}

/** Creates the topics and registers the schema, and gives what the parts of a member share. */
export async function createContext(given: Given, signal: AbortSignal): Promise<Context> {
  const { settings, problem, log, logger, clock, events, retrier, registry } = given;
  const { input } = settings;
  const goal = goalOf(problem, settings);
  const latest = { goal, reading: inputReading(goal.settings, problem.objective) };
  const rows = { areWanted: keepsRows(settings) || needsRows(goal.settings) };
  const decoderUnder = (reading: Reading, options?: Partial<DecoderOptions>): MessageDecoder =>
    new MessageDecoder({ objective: problem.objective, input: readUnder(reading, input), registry, ...options });
  const createDecoder: Context['createDecoder'] = (screenOf, watched, fixed) =>
    new GoalDecoder(fixed ? { reading: fixed } : latest, (reading) =>
      decoderUnder(reading, { screenOf, watched, rows }),
    );
  const held = new HeldIds(input);
  if (settings.topics.assignments !== undefined && !problem.objective.demand) {
    const cause = `the objective ${problem.objective.name} has no items or points to assign`;
    throw new UsageError(`topics.assignments cannot be written, since ${cause}`);
  }
  // A decoder checks the field mapping, so one comes before anything is created.
  createDecoder(() => undefined, held.watched);
  const demandDecoder = demandDecoders(given);
  if (demandDecoder && isSelf(problem.objective))
    throw new UsageError('with references: self the input is its own demand, so leave out demand.topic');

  const topics = await retrier.run('check the topics', signal, () =>
    ensureTopics(log, settings, (topic) => logCreation(given, topic)),
  );
  const format = chooseFormat(input, problem, settings.topics);
  await retrier.run("try an owner's work", signal, () => rehearseOwner(log, settings, topics, format));
  const solutionEncoder = solutionEncoders(given, topics.solutions.name);
  await retrier.run('register the schema of solutions', signal, () => solutionEncoder(format));

  const rules = new InputRules(input);
  const warning = retentionWarning(rules, topics.input);
  if (warning) logger.warn(warning);
  const offsets =
    format.hasEpochs && (await retrier.run('read offsets', signal, () => rules.firstOffsets(log, clock.wallTime())));
  const founding = offsets ? { goal, origin: { offsets } } : undefined;
  const demand = isSelf(problem.objective)
    ? { topic: topics.input, table: input, rules, origin: undefined, isInput: true, createDecoder: decoderUnder }
    : demandDecoder &&
      (await retrier.run('read offsets', signal, () => openDemandTopic(given, topics.demand!, demandDecoder)));
  const ownWrites: Context['ownWrites'] = { candidates: new OwnWrites(), elements: new OwnWrites() };
  const shared = { settings, problem, topics, log, clock, logger, retrier, events, memory: given.memory };
  const notes = given.notes ?? new Set();
  return {
    ...shared,
    notes,
    rules,
    demand,
    held,
    rows,
    latest,
    createDecoder,
    solutionEncoder,
    format,
    founding,
    ownWrites,
  };
}
