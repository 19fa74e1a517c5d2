// One member under steady changes to a table and to its demand. It fails unless memory, disk and lag stay flat,
// and the last answer is true. Usage: tsx bench/soak.ts [MINUTES] [CUSTOMERS]
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type JavaKafka, startJavaKafka } from '../scripts/launcher/index.js';
import { createRandom, randomBelow } from '../src/core/search/random.js';
import { serviceSections } from '../src/service/options.js';
import { DemandCheck, plainValue } from '../test/support/checker-demand.js';
import { readTable } from '../test/support/checker-tables.js';
import type { TopicSolution } from '../test/support/checker-topics.js';
import type { Application } from '../test/support/service-application.js';
import type { Member } from '../test/support/service-process.js';
import { describeMachine, isMain } from './report.js';
import { createApplication } from './service/backlog.js';
import { figure, type Gauge, gaugesOf, isFlat, NODE_ARGUMENTS, tableOf } from './soak/gauges.js';
import { Table } from './soak/tables.js';

const [SITES, SIDE, WITHIN, SHARE] = [4000, 200, 15, 95];
const PER_SECOND = { sites: 20, chosen: 0.2, customers: 50 };
const [TICK_MS, SAMPLE_MS] = [500, 3000];
const PATIENCE = { timeoutMs: 600_000 };
/** The two topics that a user would make. Every review reads the input, so it must not grow either. */
const USERS_TOPIC = { 'cleanup.policy': 'compact', 'segment.ms': '60000', 'delete.retention.ms': '120000' };

const random = createRandom(2);
const point = () => [0, 1].map(() => Math.round(1000 * SIDE * random()) / 1000);
const latestOf = async (member: Member): Promise<TopicSolution> => (await member.json('/solutions'))[0];

function stableAfter(member: Member, time: number): Promise<TopicSolution> {
  const probe = async () => {
    const latest = await latestOf(member);
    return latest?.stable && latest.settled && latest.asOf! > time && latest;
  };
  return member.until('a stable solution', probe, PATIENCE);
}

async function churn(app: Application, member: Member, sites: Table, customers: Table, ms: number): Promise<void> {
  const done = { sites: 0, chosen: 0, customers: 0 };
  for (const startedAt = performance.now(); performance.now() < startedAt + ms; await sleep(TICK_MS)) {
    const seconds = (performance.now() - startedAt) / 1000;
    for (; done.sites < seconds * PER_SECOND.sites; done.sites++) sites.change();
    for (; done.customers < seconds * PER_SECOND.customers; done.customers++) customers.change();
    for (; done.chosen < seconds * PER_SECOND.chosen; done.chosen++) {
      const { elements } = await latestOf(member);
      sites.change(elements[randomBelow(random, elements.length)]);
    }
    await Promise.all([sites.send(app), customers.send(app)]);
  }
}

async function sample(gauges: readonly Gauge[], ms: number): Promise<void> {
  const startedAt = performance.now();
  for (let due = SAMPLE_MS; due <= ms; due += SAMPLE_MS) {
    await sleep(Math.max(0, startedAt + due - performance.now()));
    for (const gauge of gauges) gauge.samples.push(await gauge.read());
    if (due % 60_000 > 0) continue;
    const figures = gauges.map(({ samples, summary }) => figure(summary(samples.slice(-60_000 / SAMPLE_MS))));
    console.error(`minute ${due / 60_000}: ${figures.join(' ')}`);
  }
}

/** Holds the answer and its two topics to the true tables, by plain arithmetic. The member must have stopped. */
async function checkAnswer(app: Application, answer: TopicSolution, sites: Table, customers: Table): Promise<void> {
  const chosen = answer.elements.map((id) => {
    const row = sites.rows.get(id) ?? assert.fail(`the chosen site ${id} was deleted`);
    return { id, weight: row.weight!, payload: row.point as never };
  });
  const demand = [...customers.rows].map(([id, { point }]) => ({ id, point, value: 1, need: 1 }));
  const problem = await app.problem();
  const [value, weight] = [plainValue(problem, demand, chosen), chosen.reduce((sum, one) => sum + one.weight, 0)];
  assert.deepEqual([answer.value, answer.weight, answer.total], [value, weight, demand.length]);
  assert.ok(100 * value >= SHARE * demand.length, `the answer serves only ${value} customers`);
  const rows = [...(await readTable(app.log, app.topics.chosen!)).values()];
  assert.deepEqual(
    new Map(rows.map(({ id, record }) => [id, record])),
    new Map(chosen.map(({ id }) => [id, sites.rows.get(id)])),
  );
  const assignments = [...(await readTable(app.log, app.topics.assignments!)).values()];
  const assigned = new Map(assignments.map(({ item, element }) => [item, element]));
  assert.equal(DemandCheck.assignmentsFault(problem, demand, chosen, assigned), undefined);
}

async function soak(kafka: JavaKafka, minutes: number, customerCount: number): Promise<boolean> {
  const app = await createApplication(kafka.brokers, {}, 0);
  try {
    await app.configure({
      problem: { objective: 'radius', within: WITHIN, target: `${SHARE}%` },
      input: { mode: 'table' },
      // The default, which the tests' applications turn off.
      service: { keepSolvedMs: serviceSections.service.parse({}).keepSolvedMs },
      demand: { topic: `${app.id}-demand` },
      topics: { chosen: `${app.id}-chosen`, assignments: `${app.id}-assignments` },
    });
    const { input, demand } = app.topics;
    for (const name of [input, demand!]) await app.log.createTopic({ name, partitions: 3, config: USERS_TOPIC });
    const sites = new Table(input, SITES, () => ({ weight: 20 + randomBelow(random, 81), point: point() }));
    const customers = new Table(demand!, customerCount, () => ({ point: point() }));
    await Promise.all([sites.send(app), customers.send(app)]);
    const member = await app.start({ nodeArguments: NODE_ARGUMENTS });
    await stableAfter(member, 0);

    const gauges = gaugesOf(app, member, join(kafka.nodes[0]!.folder, 'data'), minutes);
    await Promise.all([churn(app, member, sites, customers, minutes * 60_000), sample(gauges, minutes * 60_000)]);
    console.log(`${tableOf(gauges, minutes)}\n`);
    await stableAfter(member, Date.now());
    const answer = await app.lastOf(member);
    await checkAnswer(app, answer, sites, customers);
    const setting = `${SITES} sites and ${customerCount} customers; ${describeMachine()}`;
    console.log(`The last answer, of ${answer.elements.length} sites, is true. ${setting}`);
    return gauges.every((gauge) => isFlat(gauge) !== false);
  } finally {
    await app.close();
  }
}

if (isMain(import.meta.url)) {
  const [minutes = 30, customers = 5000] = process.argv.slice(2).map(Number);
  if (!(minutes >= 1 && customers >= 1)) throw new Error('usage: npm run bench:soak -- [MINUTES] [CUSTOMERS]');
  // Only a broker of our own shows its disk.
  const kafka = await startJavaKafka({ progress: console.error });
  try {
    if (!(await soak(kafka, minutes, customers))) process.exitCode = 1;
  } finally {
    await kafka.stop();
  }
}
