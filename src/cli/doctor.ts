import type { Problem } from '../core/problem.js';
import { createGate } from '../http/access.js';
import { connectKafka } from '../kafka/index.js';
import type { KafkaOptions } from '../kafka/options.js';
import { MessageDecoder } from '../records/messages/message-decoder.js';
import { Registry } from '../records/messages/registry/client.js';
import { type Log, UnavailableError } from '../service/topics/log.js';
import { createLogger } from '../service/runtime/logger.js';
import { inspectTopics, type TopicReport } from '../service/topics/topics.js';
import { type Config, loadConfig } from './config/index.js';
import { loadProblem } from './config/problem.js';
import { fault, type Finding, ok, Report, skipped } from './doctor/finding.js';
import { transactionFindings } from './doctor/owner.js';
import { sampleFindings } from './doctor/input.js';
import { stateFindings } from './doctor/state.js';
import { creationFindings, topicFindings } from './doctor/topics.js';
import { EXIT } from './exit-codes.js';

/** The service waits out an outage, but a person at a terminal wants to hear of it. */
const PATIENCE_MS = 10_000;

interface Setup {
  readonly config: Config;
  readonly problem: Problem;
  readonly registry: Registry | undefined;
  readonly decoder: MessageDecoder;
  readonly log: Log;
}

/** All that `run` reads before it connects: the file, the objective, the field mapping and the secrets. */
async function loadSetup(path: string): Promise<Setup> {
  const config = await loadConfig(path);
  const problem = await loadProblem(config.problem, {
    payload: config.input.fields.point ?? config.input.fields.vector,
  });
  await createGate(config.http);
  const registry = config.schemaRegistry && new Registry(config.schemaRegistry);
  const decoder = new MessageDecoder({ objective: problem.objective, input: config.input, registry });
  const kafka = { ...config.kafka, requestTimeoutMs: Math.min(config.kafka.requestTimeoutMs, PATIENCE_MS) };
  return { config, problem, registry, decoder, log: connectKafka(kafka, createLogger('silent')) };
}

function describeProblem({ objective, target, share, budget, epsilon }: Problem): string {
  return `${objective.name}, ${target === undefined ? `budget ${budget}` : `target ${share === undefined ? target : `${share}%`}`}, epsilon ${epsilon}`;
}

function describeConnection({ brokers, tls, sasl }: KafkaOptions): string {
  const security = [tls?.enabled ? 'TLS' : 'no TLS', sasl ? `SASL ${sasl.mechanism}` : 'no SASL'];
  return `${brokers.join(', ')} (${security.join(', ')})`;
}

async function connectionFindings({ log, config }: Setup): Promise<Finding[]> {
  try {
    await log.members(config.applicationId);
    return [ok(describeConnection(config.kafka))];
  } catch (error) {
    if (!(error instanceof UnavailableError)) throw error;
    const advice =
      "Check kafka.brokers, kafka.tls and kafka.sasl, and that the brokers' advertised addresses lead to them";
    return [fault(`${error.message}\n${advice}`)];
  }
}

async function registryFindings(registry: Registry | undefined): Promise<Finding[]> {
  if (!registry) return [ok('none is configured, so the input and the solutions are JSON')];
  await registry.check();
  return [ok(registry.url)];
}

async function groupFindings({ log, config }: Setup): Promise<Finding[]> {
  await log.rehearseJoin(config.applicationId);
  return [ok(`${config.applicationId} can be joined`)];
}

async function examine(setup: Setup, report: Report): Promise<void> {
  const { config, problem, log } = setup;
  const isConnected = await report.check('connection', () => connectionFindings(setup));
  await report.check('registry', () => registryFindings(setup.registry));
  if (!isConnected) return report.add('topics', skipped('the topics, the saved state and the input need a connection'));

  let topics: TopicReport | undefined;
  await report.check('topics', async () => topicFindings((topics = await inspectTopics(log, config))));
  if (topics?.faults.length === 0) {
    const sound = topics;
    await report.check('topics', () => creationFindings(log, sound));
    await report.check('group', () => groupFindings(setup));
    await report.check('transactions', () => transactionFindings({ log, settings: config, problem }, sound));
  }
  await report.check('state', async () =>
    topics?.faults.length === 0
      ? stateFindings({ log, settings: config, problem }, topics)
      : [skipped('fix the topics first')],
  );
  await report.check('input', async () =>
    topics?.found.input
      ? sampleFindings({ ...setup, settings: config }, topics.found.input)
      : [skipped('there is no topic to sample')],
  );
}

/** Looks at everything that `run` depends on. It creates no topic, joins no group, fences no member and registers no schema. */
export async function doctor({ config: path }: { config: string }): Promise<number> {
  const report = new Report((line) => process.stdout.write(`${line}\n`));
  let setup: Setup | undefined;
  await report.check('configuration', async () => {
    setup = await loadSetup(path);
    return [ok(`${setup.config.applicationId}: ${describeProblem(setup.problem)}`)];
  });
  try {
    if (setup) await examine(setup, report);
  } finally {
    setup?.registry?.close();
    await setup?.log.close();
  }
  report.finish();
  if (!setup) return EXIT.usage;
  return report.hasFaults ? EXIT.failure : EXIT.ok;
}
