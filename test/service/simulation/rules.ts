// Seeded runs in which rules come, change and go, while rows change and members fail.
import type { ProblemOptions } from '../../../src/core/problem.js';
import { createRandom, type Random, randomBelow } from '../../../src/core/search/random.js';
import { coverage } from '../../../src/objectives/coverage.js';
import { checkRules, type RuledGoal } from '../../support/checker-rules.js';
import { Chaos, keepSolvedMsOf } from './chaos.js';
import { Cluster, type Setup } from './cluster.js';
import { pick } from './workload.js';

const [SITES, ITEMS, CHANGES] = [30, 10, 80];
const CHANCE_OF_FAULT = 0.006;
const CHANCE_OF_REVISION = 0.003;
const CHANCE_OF_INPUT = 0.025;

function randomGoal(random: Random, hasDemand: boolean): RuledGoal {
  const often = <Value>(...values: Value[]) => (random() < 0.45 ? pick(random, values) : undefined);
  const aims = hasDemand ? [{ target: '70%' }, { target: '70%', targetPer: 'zone' }] : [{ target: 5 }, { target: 8 }];
  return {
    ...pick<object>(random, [...aims, ...aims, { budget: 30 }]),
    atLeast: often<RuledGoal['atLeast']>({ region: 1 }, { region: 2 }),
    atMost: often<RuledGoal['atMost']>({ landlord: 1 }, { landlord: 2 }, { region: 2 }),
    bonus: often({ score: 0.5 }),
    given: often([{ id: 'had', items: ['i0', 'i1'] }], [{ id: 'had', items: ['i2'] }]),
    where: often<RuledGoal['where']>({ status: ['open'] }, { status: ['open', 'planned'] }, { brand: ['b0'] }),
    demandWhere: hasDemand ? often({ active: [true] }, { active: [false] }) : undefined,
  };
}

function writerFor(cluster: Cluster, random: Random) {
  const some = (prefix: string, count: number) => `${prefix}${randomBelow(random, count)}`;
  const json = (row: object) => Buffer.from(JSON.stringify(row));
  const latest = new Map<string, object>();
  const site = () => {
    const chosen = cluster.running[0]?.member.monitor.groups().flatMap(({ solution }) => solution.elements) ?? [];
    const id = chosen.length > 0 && random() < 0.3 ? pick(random, chosen) : some('e', SITES);
    const fresh = {
      id,
      weight: (1 + randomBelow(random, 9)) * pick(random, [1, 1, 40]),
      items: [some('i', ITEMS), some('i', ITEMS), some('i', ITEMS)],
      brand: some('b', 3),
      region: pick(random, ['north', 'north', 'north', 'south', 'south', some('isle', 3), undefined]),
      landlord: some('l', 4),
      status: pick(random, ['open', 'open', 'planned', 'closed']),
      score: pick(random, [0, 0, 0, 0, 0, 0, 1, 1, 9, -1, undefined]),
    };
    if (cluster.settings.input.mode === 'events')
      return cluster.produce([latest.set(id, latest.get(id) ?? fresh).get(id)!]);
    const field = pick(random, ['region', 'landlord', 'status', 'score'] as const);
    latest.set(id, pick(random, [fresh, { ...fresh, ...latest.get(id), [field]: fresh[field] }]));
    cluster.produceKeyed(id, random() < 0.2 ? null : json(latest.get(id)!));
  };
  const demand = () => {
    const row = { zone: some('z', 3), active: random() < 0.7 };
    cluster.produceKeyed(some('i', ITEMS), random() < 0.15 ? null : json(row), 'demand');
  };
  return () => (cluster.settings.demand && random() < 0.3 ? demand() : site());
}

/** Like `runChanges`. Throws an InvariantError, or whatever made a member fail. */
export async function runRules(seed: number, wrapLog?: Setup['wrapLog']) {
  const random = createRandom(seed, 4);
  const [hasDemand, groupBy] = [random() < 0.3, pick(random, [undefined, undefined, 'brand'])];
  const mode = pick(random, ['table', 'table', 'events']);
  const extra = pick<object>(random, [{}, {}, { changeCost: 0.1 }, { prove: true }]);
  const base = { objective: coverage(hasDemand ? { needs: [] } : {}), epsilon: 0.7, effort: 0.0001, ...extra };
  // Without rules or a demand, a state begins in a released format.
  const goals = [hasDemand || random() < 0.5 ? randomGoal(random, hasDemand) : { target: 5 }];
  const settingsAt = (revision: number) => {
    const { where, demandWhere, ...rules } = goals[revision]!;
    const problem = { ...base, ...rules, revision } as ProblemOptions;
    return { problem, input: { mode, groupBy, where }, demand: hasDemand ? { where: demandWhere } : undefined };
  };
  const setup: Setup = {
    ...settingsAt(0),
    topics: {
      partitions: groupBy ? pick(random, [1, 2, 3]) : 1,
      chosen: pick(random, [undefined, undefined, 'chosen']),
    },
    service: {
      commitIntervalMs: pick(random, [0, 50, 200]),
      maxCandidateLag: pick(random, [2, 10, 10_000]),
      keepSolvedMs: keepSolvedMsOf(seed),
    },
    wrapLog,
  };
  const cluster = new Cluster(setup, { seed, inputPartitions: pick(random, [1, 2, 4]) });
  const { network, broker, topics } = cluster;
  Object.assign(network, { lossRate: pick(random, [0, 0.01]), delayRate: 0.005, maxFetchRecords: 12 });
  if (hasDemand) broker.createTopic({ name: 'demand', partitions: pick(random, [1, 3]), config: {} });
  const chaos = new Chaos(cluster, random);
  delete chaos.rareFaults.addInputPartition;
  const revise = () => {
    if (cluster.running.length > 3 || !cluster.running.some(({ member }) => member.monitor.groups().length > 0)) return;
    const revision = goals.push(randomGoal(random, hasDemand)) - 1;
    Object.assign(setup, settingsAt(revision));
    chaos.start();
    // An old pod may still restart with the former settings.
    Object.assign(setup, settingsAt(revision - randomBelow(random, 2)));
  };

  const write = writerFor(cluster, random);
  for (let left = SITES; left > 0; left--) write();
  for (let members = 1 + randomBelow(random, 3); members > 0; members--) chaos.start();
  for (let left = CHANGES; left > 0; await cluster.scheduler.step()) {
    if (cluster.running.length === 0) chaos.start();
    if (random() < CHANCE_OF_FAULT) pick(random, Object.values(chaos.faults))(pick(random, cluster.running));
    if (random() < CHANCE_OF_REVISION) revise();
    if (random() >= CHANCE_OF_INPUT) continue;
    for (let burst = 1 + randomBelow(random, 5); burst > 0; burst--, left--) write();
    if (random() < 0.15) await cluster.pass(2000);
  }

  Object.assign(network, { lossRate: 0, delayRate: 0 });
  for (const { process } of cluster.running) process.frozenUntil = 0;
  Object.assign(setup, settingsAt(goals.length - 1));
  chaos.start();
  // A solution that is held back leaves the last one standing, which may be stable.
  const views = () => cluster.running.flatMap(({ member }) => member.monitor.groups());
  await cluster.settle(() => views().every(({ unsettledSince }) => unsettledSince === null));
  const failed = chaos.started.find(({ outcome }) => outcome instanceof Error);
  if (failed) throw failed.outcome;
  const history = async (topic: string) =>
    broker.topics
      .get(topic)!
      .partitions.flatMap(({ history }, partition) => history.map((one) => ({ ...one, partition })));
  return checkRules({ topics, goals, groupBy, history });
}
