import type { Problem } from '../core/problem.js';
import { ruleTerms } from '../http/answer/question.js';
import type { KafkaOptions } from '../kafka/options.js';
import { inspectTopics, type TopicReport } from '../service/topics/topics.js';
import { demandFindings } from './doctor/demand.js';
import { diskFindings } from './doctor/disk.js';
import { type Finding, ok, Report, skipped } from './doctor/finding.js';
import { sampleFindings } from './doctor/input.js';
import { Sample } from './doctor/sample.js';
import { loadSetup, type Setup } from './doctor/setup.js';
import { stateFindings, transactionFindings } from './doctor/state.js';
import { creationFindings, topicFindings } from './doctor/topics.js';
import { EXIT } from './exit-codes.js';

const IF_NO_BROKER =
  "Check kafka.brokers, kafka.tls and kafka.sasl, and that the brokers' advertised addresses lead to them";
const IF_NO_COORDINATOR =
  'If that lasts, check that there are as many brokers as their transaction.state.log.replication.factor';

function describeProblem(problem: Problem): string {
  const { objective, target, share, budget, epsilon, targetPer } = problem;
  const goal = target === undefined ? `budget ${budget}` : `target ${share === undefined ? target : `${share}%`}`;
  const each = targetPer === undefined ? '' : ` in each ${targetPer}`;
  return [objective.name, goal + each, `epsilon ${epsilon}`, ...ruleTerms(problem)].join(', ');
}

function describeConnection({ brokers, tls, sasl }: KafkaOptions): string {
  const security = [tls?.enabled ? 'TLS' : 'no TLS', sasl ? `SASL ${sasl.mechanism}` : 'no SASL'];
  return `${brokers.join(', ')} (${security.join(', ')})`;
}

async function connectionFindings({ log, settings }: Setup): Promise<Finding[]> {
  await log.members(settings.applicationId);
  return [ok(describeConnection(settings.kafka))];
}

async function registryFindings({ registry }: Setup): Promise<Finding[]> {
  if (!registry) return [ok('none is configured, so the input and the solutions are JSON')];
  await registry.check();
  return [ok(registry.url)];
}

async function groupFindings({ log, settings }: Setup): Promise<Finding[]> {
  await log.rehearseJoin(settings.applicationId);
  return [ok(`${settings.applicationId} can be joined`)];
}

async function examineRecords(setup: Setup, { input, demand }: TopicReport['found'], report: Report): Promise<void> {
  const { settings, log, problem, decoder } = setup;
  const noTopic = [skipped('there is no topic to sample')];
  const elements = new Sample(problem, decoder);
  await report.check('input', async () => {
    if (!input) return noTopic;
    await elements.take(log, input.name, settings.applicationId);
    return sampleFindings(elements, input, settings.input, 'input');
  });
  if (settings.demand)
    await report.check('demand', async () => (demand ? demandFindings(setup, demand, elements) : noTopic));
}

async function examine(setup: Setup, report: Report): Promise<void> {
  const { settings, log } = setup;
  const isConnected = await report.check('connection', () => connectionFindings(setup), IF_NO_BROKER);
  await report.check('registry', () => registryFindings(setup));
  if (!isConnected) return report.add('topics', skipped('the topics, the saved state and the input need a connection'));

  let topics: TopicReport | undefined;
  await report.check('topics', async () => topicFindings((topics = await inspectTopics(log, settings))));
  if (topics?.faults.length === 0) {
    const sound = topics;
    await report.check('topics', () => creationFindings(log, sound));
    await report.check('group', () => groupFindings(setup));
    await report.check('transactions', () => transactionFindings(setup, sound), IF_NO_COORDINATOR);
    await report.check('disk', () => diskFindings(setup, sound));
    await report.check('state', () => stateFindings(setup, sound));
  } else {
    report.add('state', skipped('fix the topics first'));
  }
  await examineRecords(setup, topics?.found ?? {}, report);
}

/** Looks at everything that `run` depends on. It creates no topic, joins no group, fences no member and registers no schema. */
export async function doctor({ config: path }: { config: string }): Promise<number> {
  const report = new Report((line) => process.stdout.write(`${line}\n`));
  let setup: Setup | undefined;
  await report.check('configuration', async () => {
    setup = await loadSetup(path);
    return [ok(`${setup.settings.applicationId}: ${describeProblem(setup.problem)}`)];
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
