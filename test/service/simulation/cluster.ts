import { pino } from 'pino';
import { z } from 'zod';
import type { ProblemOptions } from '../../../src/core/problem.js';
import { resolveProblem } from '../../../src/core/resolve-problem.js';
import { createRandom } from '../../../src/core/search/random.js';
import { demandOptionsSchema } from '../../../src/records/demand/options.js';
import { inputOptionsSchema } from '../../../src/records/messages/options.js';
import type { Log, Message } from '../../../src/service/topics/log.js';
import { Member, type MemberOptions } from '../../../src/service/member.js';
import type { GroupView } from '../../../src/service/monitor.js';
import { serviceSections, topicNames } from '../../../src/service/options.js';
import { partitionOf } from '../../../src/service/topics/partitioner.js';
import { checkTopics, type CheckOptions } from '../../support/checker.js';
import { type ChangeOptions, checkChanges } from '../../support/checker-changes.js';
import { Broker } from './broker.js';
import { Group } from './group.js';
import { instantLog, memoryLog, type Network } from './memory-log.js';
import { followerOf, type ProbeOf } from './probes.js';
import { EPOCH, Process, Scheduler } from './scheduler.js';

const settingsSchema = z.object({
  ...serviceSections,
  input: inputOptionsSchema,
  demand: demandOptionsSchema.optional(),
});
const logger = pino({ level: 'silent' });
const QUIET_MS = 500;
const PATIENCE_MS = 120_000;

export interface Setup {
  problem: ProblemOptions;
  input?: object;
  demand?: object;
  topics?: object;
  service?: object;
  registry?: MemberOptions['registry'];
  probe?: ProbeOf;
  logger?: MemberOptions['logger'];
  /** Stands between a member and its log. */
  wrapLog?: (log: Log) => Log;
}

export interface Running {
  member: Member;
  process: Process;
  /** Set once `run` has ended. */
  outcome?: 'stopped' | Error;
}

function settingsOf({ input, demand, topics, service }: Setup) {
  return settingsSchema.parse({
    applicationId: 'app',
    input: { topic: 'input', ...input },
    demand: demand && { topic: 'demand', ...demand },
    topics,
    service,
  });
}

/** Real members on an in-memory log, under a clock that the test moves. */
export class Cluster {
  readonly scheduler: Scheduler;
  readonly broker = new Broker(() => EPOCH + Math.floor(this.scheduler.now));
  readonly group: Group;
  readonly log: Log;
  readonly network: Network = { lossRate: 0, delayRate: 0, isDown: false, maxFetchRecords: 1000 };
  readonly settings;
  readonly topics;
  running: Running[] = [];
  private sent = 0;

  constructor(
    readonly setup: Setup,
    { seed = 1, inputPartitions = 2 } = {},
  ) {
    this.scheduler = new Scheduler(createRandom(seed));
    this.group = new Group(this.scheduler, this.broker);
    this.log = instantLog(this.broker, this.group);
    this.settings = settingsOf(setup);
    this.topics = topicNames(this.settings);
    this.broker.createTopic({ name: this.topics.input, partitions: inputPartitions, config: {} });
  }

  start(changes: Partial<Setup> = {}): Running {
    const setup = { ...this.setup, ...changes };
    const process = new Process(this.scheduler);
    const log = memoryLog(this.broker, this.group, this.network, process);
    const member: Member = new Member({
      settings: settingsOf(setup),
      problem: resolveProblem(setup.problem),
      log: setup.wrapLog?.(log) ?? log,
      registry: setup.registry,
      probe: setup.probe?.(() => member),
      clock: process,
      logger: setup.logger ?? logger,
    });
    const running: Running = { member, process };
    const end = (outcome: Running['outcome']) => {
      running.outcome = outcome;
      this.kill(running);
    };
    member.run().then(() => end('stopped'), end);
    this.running.push(running);
    return running;
  }

  kill(running: Running) {
    running.process.isKilled = true;
    this.running = this.running.filter((other) => other !== running);
  }

  /** Throws what the member threw, if it did not stop cleanly. */
  async ending(running: Running) {
    await this.until(() => running.outcome !== undefined);
    if (running.outcome !== 'stopped') throw running.outcome;
  }

  async stopAll() {
    const all = this.running;
    for (const { member } of all) member.stop();
    for (const running of all) await this.ending(running);
  }

  /** Spreads records over the input's partitions. */
  produce(records: readonly object[]) {
    this.produceMessages(records.map((record) => ({ key: null, value: Buffer.from(JSON.stringify(record)) })));
  }

  produceMessages(messages: readonly Message[]) {
    const topic = this.topics.input;
    const { length } = this.broker.offsets(topic);
    this.broker.append(messages.map((message) => ({ ...message, topic, partition: this.sent++ % length })));
  }

  /** Puts a keyed record where Kafka's producers would. */
  produceKeyed(id: string, value: Buffer | null, topic = this.topics.input) {
    const key = Buffer.from(id);
    this.broker.append([{ topic, partition: partitionOf(key, this.broker.offsets(topic).length), key, value }]);
  }

  async until(holds: () => unknown) {
    const deadline = this.scheduler.now + PATIENCE_MS;
    while (!holds()) {
      if (this.scheduler.now > deadline) throw new Error(`two simulated minutes passed without ${holds}`);
      await this.scheduler.step();
    }
  }

  async pass(ms: number) {
    const end = this.scheduler.now + ms;
    await this.until(() => this.scheduler.now >= end);
  }

  /** Until all input is screened and solved, every solution is stable and every member knows it, and `also` holds. */
  async settle(also = () => true) {
    const members = this.running;
    const deadline = this.scheduler.now + PATIENCE_MS;
    const ends = () =>
      `${[...this.broker.topics.keys()].flatMap((name) => this.broker.offsets(name).map(({ end }) => end))}`;
    for (let before = ''; ends() !== before || !this.isDrained() || !also();) {
      if (this.scheduler.now > deadline) throw new Error('the members did not settle');
      before = this.isDrained() ? ends() : '';
      await this.pass(QUIET_MS);
      const failed = members.find(({ outcome }) => outcome instanceof Error);
      if (failed) throw failed.outcome;
    }
  }

  /** All that was ever committed to a topic. */
  readonly history = async (topic: string) =>
    this.broker.topics
      .get(topic)!
      .partitions.flatMap(({ history }, partition) => history.map((one) => ({ ...one, partition })));

  check(options: Partial<CheckOptions> = {}) {
    const { history, topics, setup, settings } = this;
    const problem = resolveProblem(setup.problem);
    return checkTopics(this.log, { topics, problem, groupBy: settings.input.groupBy, history, ...options });
  }

  /** For a table, a window or a revision. */
  checkChanges(options: Partial<ChangeOptions> = {}) {
    const { history, topics, setup, settings, scheduler } = this;
    const [problems, now] = [[resolveProblem(setup.problem)], EPOCH + scheduler.now];
    return checkChanges(this.log, {
      topics,
      problems,
      input: settings.input,
      demand: settings.demand,
      now,
      history,
      ...options,
    });
  }

  private isDrained() {
    // A frozen member's view looks at rest, however old it is.
    if (this.running.some(({ process }) => process.frozenUntil > this.scheduler.now)) return false;
    const monitors = this.running.map(({ member }) => member.monitor);
    const times = [this.topics.input, this.topics.demand]
      .flatMap((topic) => this.broker.topics.get(topic!)?.partitions ?? [])
      .map(({ entries }) => entries.at(-1)?.timestamp ?? 0);
    const lastAt = Math.max(0, ...times.filter((time) => time <= EPOCH + this.scheduler.now));
    const isDone = ({ searching, solution }: GroupView) => !searching && solution.stable && solution.asOf! >= lastAt;
    if (!monitors.every((monitor) => monitor.status().ready && monitor.groups().every(isDone))) return false;
    const progress = this.running[0] && followerOf(this.running[0].member)?.state.progress;
    const lags = monitors.flatMap((monitor) => monitor.lags());
    return [this.topics.input, this.topics.candidates].every((topic) =>
      this.broker.offsets(topic).every(({ partition, end }) => {
        const isHere = (place: { topic?: string; partition: number }) =>
          place.topic === topic && place.partition === partition;
        const committed = this.broker.committed('app', topic).find(isHere)?.offset;
        // A solver commits no group offset until it has a candidate, so one that expired stays away.
        const solved = topic === this.topics.input ? 0 : (progress?.get(partition)?.offset ?? 0);
        const isDone = (committed ?? solved) === end;
        return isDone && lags.some((lag) => isHere(lag) && lag.lag === 0);
      }),
    );
  }
}
