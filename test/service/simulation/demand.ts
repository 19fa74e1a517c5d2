// Seeded runs in which the demand changes as well as the elements.
import type { ProblemOptions } from '../../../src/core/problem.js';
import { resolveProblem } from '../../../src/core/resolve-problem.js';
import { createRandom, type Random, randomBelow } from '../../../src/core/search/random.js';
import { coverage } from '../../../src/objectives/coverage.js';
import { facilityLocation } from '../../../src/objectives/facility-location.js';
import { radius } from '../../../src/objectives/radius.js';
import type { ObjectiveWithFiles } from '../../../src/service/demand/file-settings.js';
import { checkAtRest } from './changes.js';
import { Chaos, TOMBSTONE_RETENTION_MS, keepSolvedMsOf } from './chaos.js';
import { Cluster, type Setup } from './cluster.js';
import { pick } from './workload.js';

const [SITES, CUSTOMERS, CHANGES, WITHIN] = [10, 14, 70, 3.5];
const CHANCE_OF_FAULT = 0.006;
const CHANCE_OF_INPUT = 0.025;
const TRUNCATE = Buffer.from(JSON.stringify({ before: null, after: null, op: 't', source: {}, ts_ms: 1 }));

function randomGoal(random: Random, { objective }: Pick<ProblemOptions, 'objective'>) {
  const shares = objective.shares ? [{ target: '100%' }, { target: '70%' }] : [];
  const goal = pick<object>(random, [{ target: 6 }, { budget: 12 }, ...shares]);
  return { objective, target: undefined, budget: undefined, ...goal };
}

function randomProblem(random: Random, objective: object): ProblemOptions {
  const extra = pick<object>(random, [{}, { changeCost: 0.1 }, { prove: true }, { prove: true }]);
  return { ...randomGoal(random, { objective } as never), ...extra, epsilon: 0.7, effort: pick(random, [0, 0.0001]) };
}

/** As if from a file of these points. */
function radiusOf(references: number[][]): ObjectiveWithFiles {
  const build = async (text: string) => radius({ references: JSON.parse(text), within: WITHIN }) as never;
  const files = {
    rows: `${references.toSorted()}`,
    axes: undefined,
    read: async () => JSON.stringify(references),
    build,
  };
  return { ...radius({ references, within: WITHIN }), files } as never;
}

const placeFrom = (random: Random) => [1 + randomBelow(random, 9), 1 + randomBelow(random, 9)];

function randomObjective(random: Random, from: 'topic' | 'file') {
  if (from === 'file')
    return radiusOf(Array.from({ length: 1 + randomBelow(random, CUSTOMERS) }, () => placeFrom(random)));
  return pick(random, [
    () => coverage({ needs: [] }),
    () => radius({ references: [], within: WITHIN }),
    () => facilityLocation({ references: [] }),
  ])();
}

function writerFor(cluster: Cluster, random: Random, groups: number) {
  const { field } = cluster.setup.problem.objective;
  const place = () => placeFrom(random);
  const [region, customer] = [() => `g${randomBelow(random, groups)}`, () => `c${randomBelow(random, CUSTOMERS)}`];
  const json = (row: object) => Buffer.from(JSON.stringify(row));
  const sharedShare = pick(random, [0, 0, 0.3, 1]);
  const isCompacted = cluster.broker.topics.get('demand')!.config['cleanup.policy'] === 'compact';

  const site = (id = `e${randomBelow(random, SITES)}`) => {
    const payload = field === 'items' ? [customer(), customer(), customer(), customer()] : place();
    const weight = (1 + randomBelow(random, 9)) * pick(random, [1, 1, 40]);
    cluster.produceKeyed(id, random() < 0.15 ? null : json({ weight, region: region(), [field]: payload }));
  };
  const demand = () => {
    const row = {
      ...(field !== 'items' && { [field]: place() }),
      ...(field !== 'vector' && random() < 0.15 && { need: 2 }),
      ...(random() >= sharedShare && { region: region() }),
      value: pick(random, [1, 1, 1, 3, 0.5]),
    };
    const roll = random();
    const bad = pick(random, [Buffer.from('{"value":'), json({ ...row, value: -1 })]);
    if (roll < 0.01 && !isCompacted)
      cluster.broker.append([{ topic: 'demand', partition: 0, key: null, value: TRUNCATE }]);
    else cluster.produceKeyed(customer(), roll < 0.06 ? bad : roll < 0.3 ? null : json(row), 'demand');
  };
  return { site, demand };
}

/** Like `runChanges`. Throws an InvariantError, or whatever made a member fail. */
export async function runDemand(seed: number, from: 'topic' | 'file', wrapLog?: Setup['wrapLog']) {
  const random = createRandom(seed, 3);
  const groups = pick(random, [1, 1, 2, 3]);
  const setup: Setup = {
    problem: randomProblem(random, randomObjective(random, from)),
    input: { mode: 'table', ...(groups > 1 && { groupBy: 'region' }) },
    demand: from === 'topic' ? { window: pick(random, [undefined, undefined, '6s', '15s']) } : undefined,
    topics: {
      partitions: groups > 1 ? pick(random, [1, 2, 3]) : 1,
      assignments: pick(random, [undefined, 'assignments']),
    },
    service: {
      commitIntervalMs: pick(random, [0, 50, 200]),
      maxCandidateLag: pick(random, [2, 10, 10_000]),
      keepSolvedMs: keepSolvedMsOf(seed),
    },
    wrapLog,
  };
  const cluster = new Cluster(setup, { seed, inputPartitions: pick(random, [1, 2]) });
  const { network, broker } = cluster;
  Object.assign(network, { lossRate: pick(random, [0, 0.01]), delayRate: 0.005, maxFetchRecords: 12 });
  const chaos = new Chaos(cluster, random);
  delete chaos.rareFaults.addInputPartition;
  const compacted = { 'cleanup.policy': 'compact', 'delete.retention.ms': `${TOMBSTONE_RETENTION_MS}` };
  const config = pick(random, [{}, compacted, compacted]);
  broker.createTopic({ name: 'demand', partitions: pick(random, [1, 3]), config });
  if (config === compacted) chaos.faults.compactDemand = () => chaos.compact('demand');

  const problems = [setup.problem];
  chaos.faults.revise = () => {
    if (cluster.running.length > 3 || !cluster.running.some(({ member }) => member.monitor.groups().length > 0)) return;
    const objective = from === 'file' && random() < 0.8 ? randomObjective(random, from) : problems.at(-1)!.objective;
    problems.push({ ...problems[0], ...randomGoal(random, { objective } as never), revision: problems.length });
    setup.problem = problems.at(-1)!;
    chaos.start();
    // An old pod may still restart with the former settings.
    setup.problem = pick(random, problems.slice(-2));
  };

  const write = writerFor(cluster, random, groups);
  for (let at = 0; at < SITES; at++) write.site(`e${at}`);
  for (let left = pick(random, [0, 20]); left > 0; left--) write.demand();
  for (let members = 1 + randomBelow(random, 3); members > 0; members--) chaos.start();
  for (let left = CHANGES; left > 0; await cluster.scheduler.step()) {
    if (cluster.running.length === 0) chaos.start();
    if (random() < CHANCE_OF_FAULT) pick(random, Object.values(chaos.faults))(pick(random, cluster.running));
    if (random() >= CHANCE_OF_INPUT) continue;
    for (let burst = 1 + randomBelow(random, 5); burst > 0; burst--, left--)
      (random() < 0.2 ? write.site : write.demand)();
    // A pause, in which a review can end and a bound be proved.
    if (random() < 0.1) await cluster.pass(2000);
  }

  Object.assign(network, { lossRate: 0, delayRate: 0 });
  for (const { process } of cluster.running) process.frozenUntil = 0;
  setup.problem = problems.at(-1)!;
  chaos.start();
  return checkAtRest(cluster, chaos.started, { problems: problems.map((one) => resolveProblem(one)) });
}
