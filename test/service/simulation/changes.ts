// Seeded runs in which records change, go and expire, and the goal is revised.
import type { ProblemOptions } from '../../../src/core/problem.js';
import { resolveProblem } from '../../../src/core/resolve-problem.js';
import { createRandom, type Random, randomBelow } from '../../../src/core/search/random.js';
import { coverage } from '../../../src/objectives/coverage.js';
import type { ChangeOptions } from '../../support/checker-changes.js';
import { Chaos, TOMBSTONE_RETENTION_MS, keepSolvedMsOf } from './chaos.js';
import { Cluster, type Running, type Setup } from './cluster.js';
import { SESSION_MS } from './group.js';
import { checkTableWrites } from './table-writes.js';
import { pick, randomProblem, randomRow } from './workload.js';

const KEYS = 24;
const CHANGES = 70;
const CHANCE_OF_FAULT = 0.006;
const CHANCE_OF_INPUT = 0.025;
const TRUNCATE = Buffer.from(JSON.stringify({ before: null, after: null, op: 't', source: {}, ts_ms: 1 }));

/** The same objective with another goal. */
function randomGoal(random: Random, problem: ProblemOptions): ProblemOptions {
  const { target, budget, epsilon } = randomProblem(random);
  const hasShare = problem.objective.name === 'coverage' && random() < 0.4;
  const goal = hasShare ? { target: pick(random, ['60%', '100%']), budget: undefined } : { target, budget };
  const ids = (...list: string[]) => (random() < 0.2 ? list : undefined);
  return { ...problem, ...goal, epsilon, pinned: ids('e0', 'e1'), excluded: ids('e2', 'e3') } as ProblemOptions;
}

/** Writes the input. Most changes are to chosen elements, since those are the ones that can do harm. */
class Writer {
  private readonly latest = new Map<string, object>();

  constructor(
    private readonly cluster: Cluster,
    private readonly random: Random,
    private readonly groups: number,
  ) {}

  write() {
    const { cluster, random, latest } = this;
    const chosen = cluster.running[0]?.member.monitor.groups().flatMap(({ solution }) => solution.elements) ?? [];
    const id = chosen.length > 0 && random() < 0.4 ? pick(random, chosen) : `e${randomBelow(random, KEYS)}`;
    const fresh = { ...randomRow(random, KEYS, this.groups), id };
    const json = (row: object) => (latest.set(id, row), Buffer.from(JSON.stringify(row)));
    const keyless = (value: Buffer) => cluster.produceMessages([{ key: null, value }]);
    if (cluster.settings.input.mode === 'events') return keyless(json(latest.get(id) ?? fresh));
    const roll = random();
    if (roll < 0.01) keyless(TRUNCATE);
    else if (roll < 0.02) keyless(json(fresh));
    else if (roll < 0.06)
      cluster.produceKeyed(id, pick(random, [Buffer.from('{"id":'), json({ ...fresh, weight: -1 })]));
    else if (roll < 0.26) cluster.produceKeyed(id, null);
    else if (roll < 0.3) cluster.produceKeyed(id, json(latest.get(id) ?? fresh));
    else if (roll < 0.34) cluster.produceKeyed(id, json({ ...(latest.get(id) ?? fresh), remark: roll }));
    else if (roll < 0.54) cluster.produceKeyed(id, json({ ...fresh, ...latest.get(id), weight: fresh.weight }));
    else cluster.produceKeyed(id, json(fresh));
  }
}

/** Lets the members work undisturbed until every group has settled, and checks all that they ever wrote. */
export async function checkAtRest(cluster: Cluster, started: readonly Running[], options: Partial<ChangeOptions> = {}) {
  const hasFailed = ({ outcome }: Running) => outcome instanceof Error;
  const views = () => cluster.running.flatMap(({ member }) => member.monitor.groups());
  await cluster.settle(() => views().every(({ unsettledSince }) => unsettledSince === null));
  if (started.some(hasFailed)) throw started.find(hasFailed)!.outcome;
  return cluster.checkChanges(options);
}

/** Like `runChaos`. Throws an InvariantError, or whatever made a member fail. */
export async function runChanges(
  seed: number,
  wrapLog?: Setup['wrapLog'],
  probe?: Setup['probe'],
  { tables = false, groupCounts = [1, 1, 2, 3] } = {},
) {
  const random = createRandom(seed, 2);
  const groups = pick(random, groupCounts);
  const window = pick(random, ['2s', '6s', '15s']);
  const rules = pick(random, [{ mode: 'table' }, { mode: 'table' }, { mode: 'table', window }, { window }, {}]);
  const base = { ...randomProblem(random), ...pick(random, [{}, {}, { changeCost: 0.1 }, { prove: true }]) };
  // Plain events start in format 1, and go over to format 2 with their first revision.
  const isPlain = Object.keys(rules).length === 0;
  const setup: Setup = {
    problem: isPlain ? { ...base, changeCost: undefined, prove: undefined } : randomGoal(random, base),
    input: { ...rules, ...(groups > 1 && { groupBy: 'region' }) },
    topics: { partitions: groups > 1 ? pick(random, [1, 2, 3]) : 1 },
    service: {
      commitIntervalMs: pick(random, [0, 50, 200]),
      maxCandidateLag: pick(random, [2, 10, 10_000]),
      keepSolvedMs: keepSolvedMsOf(seed),
    },
    wrapLog,
    probe,
  };
  const plainTopics = setup.topics;
  const assignments = base.objective.name === 'coverage' ? 'assignments' : undefined;
  const tableTopics = tables ? { ...plainTopics, chosen: 'chosen', assignments } : plainTopics;
  setup.topics = tableTopics;
  const cluster = new Cluster(setup, { seed, inputPartitions: pick(random, [1, 2, 4]) });
  const { network, broker, topics } = cluster;
  Object.assign(network, { lossRate: pick(random, [0, 0.01]), delayRate: 0.005, maxFetchRecords: 12 });

  const chaos = new Chaos(cluster, random);
  const problems = [setup.problem];
  const revise = () => {
    if (!cluster.running.some(({ member }) => member.monitor.groups().length > 0)) return;
    problems.push({ ...randomGoal(random, base), revision: problems.length });
    setup.problem = problems.at(-1)!;
    chaos.start();
    // An old pod may still restart with the former settings.
    setup.problem = pick(random, problems.slice(-2));
  };
  const chanceOfRevision = pick(random, isPlain ? [0.004] : [0, 0.002]);
  if (rules.mode === 'table') delete chaos.rareFaults.addInputPartition;
  if (rules.mode === 'table' && random() < 0.5) {
    const config = { 'cleanup.policy': 'compact', 'delete.retention.ms': `${TOMBSTONE_RETENTION_MS}` };
    Object.assign(broker.topics.get(topics.input)!.config, config);
    chaos.faults.compactInput = () => chaos.compact(topics.input);
  }

  if (tables) {
    chaos.faults.compactTables = () => ['chosen', 'assignments'].forEach((topic) => chaos.compact(topic));
    // As in a rollout, members that name the topics run beside those that do not.
    chaos.faults.switchTables = () => (setup.topics = pick(random, [plainTopics, tableTopics, tableTopics]));
    if (random() < 0.3) setup.topics = plainTopics;
  }

  const writer = new Writer(cluster, random, groups);
  for (let members = 1 + randomBelow(random, 3); members > 0; members--) chaos.start();
  for (let left = CHANGES; left > 0; await cluster.scheduler.step()) {
    if (cluster.running.length === 0) chaos.start();
    if (random() < CHANCE_OF_FAULT) pick(random, Object.values(chaos.faults))(pick(random, cluster.running));
    if (random() < chanceOfRevision && cluster.running.length < 4) revise();
    if (random() < CHANCE_OF_INPUT && cluster.running.some(({ member }) => member.monitor.lags().length > 0))
      for (let burst = 1 + randomBelow(random, 5); burst > 0; burst--, left--) writer.write();
  }

  Object.assign(network, { lossRate: 0, delayRate: 0 });
  for (const { process } of cluster.running) process.frozenUntil = 0;
  setup.problem = problems.at(-1)!;
  setup.topics = tableTopics;
  if (tables) await cluster.stopAll();
  chaos.start();
  const report = await checkAtRest(cluster, chaos.started, { problems: problems.map((one) => resolveProblem(one)) });
  if (tables) await checkTableWrites(cluster);
  return { report, revisions: problems.length - 1 };
}

const SCRIPT: Record<string, [weight: number, items: string] | null>[] = [
  { a: [1, 'xy'], b: [1, 'z'] },
  { far: [900, 'xyz'], gone: [800, 'xyz'] },
  { a: [5, 'xy'], gone: null },
  { b: null },
  { a: null, b: [2, 'w'] },
];
const STEPS_PER_LINE = 120;

/**
 * One short story of updates, deletes, reviews and a revision. At step number `at`, the member is killed or, with
 * `freezes`, stops until its successor has taken over. Returns undefined if the story has fewer steps.
 */
export async function runCrashAt(at: number, { freezes = false } = {}) {
  const problem = { objective: coverage(), target: 3, effort: 0 } as ProblemOptions;
  const revised = { ...problem, target: 4, revision: 1 };
  const cluster = new Cluster({ problem, input: { mode: 'table' }, service: { commitIntervalMs: 0 } });
  const started = [cluster.start()];
  const lines = SCRIPT.map((line) => () => {
    for (const [id, row] of Object.entries(line))
      cluster.produceKeyed(id, row && Buffer.from(JSON.stringify({ weight: row[0], items: [...row[1]] })));
  });
  lines.push(() => void started.push(cluster.start({ problem: revised })));
  await cluster.until(() => started[0]!.member.monitor.lags().length > 0);

  const steps = (lines.length + 2) * STEPS_PER_LINE;
  if (at >= steps) return undefined;
  for (let step = 0; step < steps; step++, await cluster.scheduler.step()) {
    if (step % STEPS_PER_LINE === 0) lines.shift()?.();
    if (step !== at) continue;
    if (freezes) started[0]!.process.frozenUntil = cluster.scheduler.now + 2 * SESSION_MS;
    else cluster.kill(started[0]!);
    started.push(cluster.start());
  }
  await cluster.until(() => cluster.scheduler.now > started[0]!.process.frozenUntil);
  return checkAtRest(cluster, started, { problems: [problem, revised].map((one) => resolveProblem(one)) });
}
