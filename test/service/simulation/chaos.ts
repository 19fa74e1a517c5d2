import { createRandom, type Random, randomBelow } from '../../../src/core/search/random.js';
import { Partition } from './broker.js';
import { Cluster, type Running, type Setup } from './cluster.js';
import { SESSION_MS } from './group.js';
import { EPOCH } from './scheduler.js';
import { pick, randomProblem, randomValues } from './workload.js';

/** As in Kafka, far longer than a session. */
export const TOMBSTONE_RETENTION_MS = 2 * SESSION_MS;
const RECORDS = 60;
const CHANCE_OF_FAULT = 0.012;
const CHANCE_OF_INPUT = 0.05;

/** Short, so that candidates are deleted among the faults. */
export const keepSolvedMsOf = (seed: number) => (seed % 2) * 300;

export class Chaos {
  readonly started: Running[] = [];
  hasCompactedSolutions = false;

  constructor(
    private readonly cluster: Cluster,
    private readonly random: Random,
  ) {}

  start() {
    this.started.push(this.cluster.start());
  }

  readonly faults: Record<string, (victim: Running) => void> = {
    crash: (victim) => this.cluster.kill(victim),
    stop: (victim) => victim.member.stop(),
    stall: (victim) => (victim.process.frozenUntil = this.cluster.scheduler.now + this.random() * 3 * SESSION_MS),
    // The worst moment to lose a partition: between a refresh and its transaction.
    zombie: () => {
      const owner = this.cluster.running.find(({ member }) => member.monitor.groups().some(({ owned }) => owned));
      owner?.member.monitor.events.once('refreshed', () => {
        owner.process.frozenUntil = this.cluster.scheduler.now + this.random() * SESSION_MS;
        this.cluster.group.expel(owner.process);
        if (this.cluster.running.length === 1) this.start();
      });
    },
    join: () => this.cluster.running.length < 3 && this.start(),
    rebalance: () => this.cluster.group.rebalance(),
    compact: () => this.compact(this.cluster.topics.changelog),
    rare: (victim) => pick(this.random, Object.values(this.rareFaults))(victim),
  };

  readonly rareFaults: Chaos['faults'] = {
    outage: () => {
      this.cluster.network.isDown = true;
      this.cluster.scheduler.after(this.random() * 2000, () => (this.cluster.network.isDown = false));
    },
    expireOffsets: () => {
      this.cluster.broker.groupOffsets = [];
      this.cluster.group.rebalance();
    },
    addInputPartition: () => {
      this.cluster.broker.topics.get(this.cluster.topics.input)!.partitions.push(new Partition());
      this.cluster.group.rebalance();
    },
    compactSolutions: () => {
      this.hasCompactedSolutions = true;
      this.compact(this.cluster.topics.solutions);
    },
    abortInput: () => {
      const { broker, topics } = this.cluster;
      const value = Buffer.from('{"id":"aborted","weight":0,"region":"g0","items":["x"],"edges":["x"],"features":[1]}');
      broker.append(
        [{ topic: topics.input, partition: 0, key: null, value }],
        broker.transactionOf('user', broker.fence('user')),
      );
      broker.fence('user');
    },
  };

  compact(topic: string) {
    for (const partition of this.cluster.broker.topics.get(topic)?.partitions ?? []) {
      const upTo = randomBelow(this.random, 2 * partition.highWatermark);
      partition.compact(upTo, EPOCH + this.cluster.scheduler.now - TOMBSTONE_RETENTION_MS);
    }
  }
}

/**
 * One seeded run: a random problem and layout, with a fault possible between any two events. The invariants are
 * checked in mid-stream and at the end. Throws an InvariantError, or whatever made a member fail.
 */
export async function runChaos(
  seed: number,
  wrapLog?: Setup['wrapLog'],
  probe?: Setup['probe'],
  { groupCounts = [1, 1, 2, 4] } = {},
) {
  const random = createRandom(seed, 1);
  const groups = pick(random, groupCounts);
  const setup = {
    problem: randomProblem(random),
    input: groups > 1 ? { groupBy: 'region' } : {},
    topics: { partitions: groups > 1 ? pick(random, [1, 2, 3]) : 1 },
    service: {
      commitIntervalMs: pick(random, [0, 50, 200]),
      maxCandidateLag: pick(random, [2, 10, 10_000]),
      maxGroups: pick(random, [3, 100]),
      keepSolvedMs: keepSolvedMsOf(seed),
    },
    wrapLog,
    probe,
  };
  const cluster = new Cluster(setup, { seed, inputPartitions: pick(random, [1, 2, 4]) });
  const { network, broker, topics } = cluster;
  Object.assign(network, { lossRate: pick(random, [0, 0.01]), delayRate: 0.005, maxFetchRecords: 12 });
  const chaos = new Chaos(cluster, random);
  const check = (committed?: ReturnType<typeof broker.committed>) =>
    cluster.check({ committed, compacted: chaos.hasCompactedSolutions });

  const values = randomValues(random, RECORDS, groups);
  for (let members = 1 + randomBelow(random, 3); members > 0; members--) chaos.start();
  while (values.length > 0) {
    if (cluster.running.length === 0) chaos.start();
    if (random() < CHANCE_OF_FAULT) pick(random, Object.values(chaos.faults))(pick(random, cluster.running));
    if (random() < CHANCE_OF_INPUT && cluster.running.some(({ member }) => member.monitor.lags().length > 0)) {
      cluster.produceMessages(values.splice(0, 1 + randomBelow(random, 5)).map((value) => ({ key: null, value })));
    }
    await cluster.scheduler.step();
  }
  await check(broker.committed('app', topics.input));

  Object.assign(network, { lossRate: 0, delayRate: 0 });
  for (const { process } of cluster.running) process.frozenUntil = 0;
  chaos.start();
  await cluster.settle();
  const report = await check();
  const knowsTheLatest = ({ member }: Running) =>
    [...report.solutions].every(([group, { sequence }]) => member.monitor.group(group)?.solution.sequence === sequence);
  await cluster.until(() => cluster.running.every(knowsTheLatest));
  const failed = chaos.started.find(({ outcome }) => outcome instanceof Error);
  if (failed) throw failed.outcome;
  return { cluster, report };
}
