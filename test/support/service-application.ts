import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, temporaryFolder } from '../../scripts/launcher/index.js';
import { loadConfig } from '../../src/cli/config/index.js';
import { loadProblemOf } from '../../src/cli/config/problem.js';
import { connectKafka } from '../../src/kafka/index.js';
import type { Log, Message } from '../../src/service/topics/log.js';
import { createLogger } from '../../src/service/runtime/logger.js';
import { TABLE_ROLES, topicNames, type TopicNames } from '../../src/service/options.js';
import { partitionOf } from '../../src/service/topics/partitioner.js';
import { checkTopics, readSolutions, readTopic, type CheckOptions, type CheckReport } from './checker.js';
import { type ChangeOptions, checkChanges } from './checker-changes.js';
import type { TopicSolution } from './checker-topics.js';
import { Command, deletesCandidates, Member, type CommandOptions } from './service-process.js';
import { waitFor } from './wait.js';

/** Any part of a configuration file. Each section is laid over that of a small working one. */
export type Settings = Record<string, string | object | undefined>;

function overlay(base: Settings, changes: Settings): Settings {
  const sections = Object.entries(changes).map(([key, value]) => {
    // A problem's keys depend on its objective, so it is replaced whole.
    const merges = typeof value === 'object' && key !== 'problem';
    return [key, merges ? { ...(base[key] as object), ...value } : value];
  });
  return { ...base, ...Object.fromEntries(sections) };
}

/** An object as JSON, and text or bytes as they are. */
export function messageOf(value: unknown): Message {
  if (value === null || Buffer.isBuffer(value)) return { key: null, value };
  return { key: null, value: Buffer.from(typeof value === 'string' ? value : JSON.stringify(value)) };
}

/** One applicationId with names of its own: its configuration file, its topics and the commands run on it. */
export class Application {
  readonly id = `test-${randomBytes(5).toString('hex')}`;
  readonly folder = temporaryFolder('application');
  readonly configPath = join(this.folder.path, 'streamcover.yaml');
  readonly commands: Command[] = [];
  /** A plain connection of the test's own. */
  log!: Log;
  config!: Awaited<ReturnType<typeof loadConfig>>;
  topics!: TopicNames;
  private settings: Settings;

  private constructor(readonly brokers: string[]) {
    this.settings = {
      applicationId: this.id,
      kafka: { brokers, sessionTimeoutMs: 6000, heartbeatIntervalMs: 200 },
      input: { topic: `${this.id}-input` },
      problem: { objective: 'coverage', target: 100 },
    };
  }

  /** With 0 `partitions` the input topic is not created. */
  static async create(brokers: string[], settings: Settings = {}, partitions = 1): Promise<Application> {
    const app = new Application(brokers);
    await app.configure(settings);
    const plain = { ...app.config.kafka, brokers, tls: undefined, sasl: undefined };
    app.log = connectKafka(plain, createLogger('silent'));
    if (partitions > 0) await app.log.createTopic({ name: app.topics.input, partitions, config: {} });
    return app;
  }

  /** Rewrites the configuration file, for the commands that start afterwards. */
  async configure(changes: Settings): Promise<void> {
    this.settings = overlay(this.settings, changes);
    writeFileSync(this.configPath, JSON.stringify(this.settings, null, 2));
    this.config = await loadConfig(this.configPath);
    this.topics = topicNames(this.config);
  }

  problem() {
    return loadProblemOf(this.config);
  }

  /** Writes a file beside the configuration, and returns its path. */
  file(name: string, content: string): string {
    writeFileSync(join(this.folder.path, name), content);
    return join(this.folder.path, name);
  }

  /** Deals the values out over the input's partitions, or puts them all in one. */
  send(values: readonly unknown[], partition?: number): Promise<void> {
    return this.sendMessages(values.map(messageOf), partition);
  }

  async sendMessages(messages: readonly Message[], partition?: number): Promise<void> {
    const topic = this.topics.input;
    const count = (await this.log.offsets(topic)).length;
    await this.log.append(messages.map((message, i) => ({ ...message, topic, partition: partition ?? i % count })));
  }

  /** Puts each message in its key's partition, as Kafka's producers do, and one with no key in the first. */
  async sendKeyed(messages: readonly Message[], topic = this.topics.input): Promise<void> {
    const count = (await this.log.offsets(topic)).length;
    await this.log.append(
      messages.map((one) => ({ ...one, topic, partition: one.key ? partitionOf(one.key, count) : 0 })),
    );
  }

  /** Writes rows of a table by their ids. Null deletes one. */
  sendRows(rows: Iterable<readonly [id: string, row: unknown]>, topic?: string): Promise<void> {
    return this.sendKeyed(
      [...rows].map(([id, row]) => ({ ...messageOf(row), key: Buffer.from(id) })),
      topic,
    );
  }

  /** Starts `streamcover NAME --config FILE ...flags`. */
  command(name: string, flags: string[] = [], options?: CommandOptions): Command {
    return this.track(new Command([name, ...flags, '--config', this.configPath], this.keepingCandidates(options)));
  }

  /** Runs a command to its end, with nothing on its input. */
  run(name: string, ...flags: string[]) {
    const command = this.command(name, flags);
    command.child.stdin.end();
    return command.exited;
  }

  /** Starts a member without waiting for it. */
  async spawn(options?: CommandOptions): Promise<Member> {
    return this.track(new Member(this.configPath, await freePort(), this.keepingCandidates(options)));
  }

  /** Starts a member, and waits until it is ready. */
  async start(options?: CommandOptions): Promise<Member> {
    return (await this.spawn(options)).ready();
  }

  /** Like `waitFor`, but it fails at once if every member has ended, and shows their last output. */
  until<T>(what: string, probe: () => T | Promise<T>) {
    const check = async () => {
      const members = this.commands.filter((command) => command instanceof Member);
      const allEnded = members.length > 0 && members.every((member) => !member.running);
      const result = await probe();
      if (!result && allEnded) throw new Error(`every member ended before ${what}\n${this.output()}`);
      return result;
    };
    return waitFor(what, check, { explain: () => this.output() });
  }

  /** Waits until all the input so far is screened, and every candidate is solved and committed. */
  async drained(): Promise<void> {
    const isRead = async (topic: string) => {
      const [ends, committed] = [await this.log.offsets(topic), await this.log.committed(this.id, topic)];
      const offsets = new Map(committed.map(({ partition, offset }) => [partition, offset]));
      return ends.every(({ partition, start, highWatermark }) => (offsets.get(partition) ?? start) >= highWatermark);
    };
    await this.until('the input is drained', async () => {
      const hasTopics = await this.log.describeTopic(this.topics.candidates);
      return hasTopics && (await isRead(this.topics.input)) && isRead(this.topics.candidates);
    });
    await this.settled();
  }

  /** The latest solution of a group, once there is one for which `holds` is true. */
  solution(holds: (solution: TopicSolution) => boolean = () => true, group = 'default'): Promise<TopicSolution> {
    return this.until('the expected solution is published', async () => {
      const latest = (await readSolutions(this.log, this.topics.solutions)).get(group)?.at(-1);
      return latest && holds(latest) && latest;
    });
  }

  /** A group's first solution for which `holds` is true. Only this one is sure to say what a change added and removed. */
  firstSolution(holds: (solution: TopicSolution) => boolean = () => true, group = 'default'): Promise<TopicSolution> {
    return this.until('the expected solution is published', async () =>
      (await readSolutions(this.log, this.topics.solutions)).get(group)?.find(holds),
    );
  }

  /** Stops the member, and returns a group's last solution. Until then, another may follow at any time. */
  async lastOf(member: Member, group = 'default'): Promise<TopicSolution> {
    await member.stop();
    await this.settled();
    return this.solution(undefined, group);
  }

  /** A group's latest solution, once it is stable as of the input's last record. */
  async stable(group = 'default'): Promise<TopicSolution> {
    // A record's timestamp is earlier than its arrival, so `asOf` alone can pass one that is still on its way.
    await this.drained();
    const input = await readTopic(this.log, this.topics.input);
    const lastAt = input.reduce((last, { timestamp }) => Math.max(last, timestamp), 0);
    const solution = await this.solution(({ stable, asOf }) => stable === true && asOf! > lastAt, group);
    await this.settled();
    return solution;
  }

  /** Drains the input, stops every member cleanly, and checks the three invariants. */
  async verify(options: Partial<CheckOptions> = {}): Promise<CheckReport> {
    await this.drained();
    await this.stopMembers();
    return this.check(options);
  }

  /** Drains the input, and waits until every group is settled. Returns the latest solutions. */
  async recovered(): Promise<Map<string, TopicSolution>> {
    return this.until('every group is settled', async () => {
      await this.drained();
      const all = await readSolutions(this.log, this.topics.solutions);
      const latest = new Map([...all].map(([group, history]) => [group, history.at(-1)!]));
      return [...latest.values()].every(({ settled }) => settled) && latest;
    });
  }

  /** Like `verify`, for a table, a window or a revision. */
  async verifyChanges(options: Partial<ChangeOptions> = {}) {
    await this.recovered();
    const now = Date.now();
    await this.stopMembers();
    await this.settled();
    const { topics, config } = this;
    return checkChanges(this.log, {
      topics,
      problems: [await this.problem()],
      input: config.input,
      demand: config.demand,
      now,
      ...options,
    });
  }

  /** Checks the three invariants. No member may be running. */
  async check(options: Partial<CheckOptions> = {}): Promise<CheckReport> {
    await this.settled();
    const { groupBy } = this.config.input;
    return checkTopics(this.log, { topics: this.topics, problem: await this.problem(), groupBy, ...options });
  }

  output(): string {
    const tails = this.commands.slice(-4).map(({ child, stderr }) => `--- ${child.pid}\n${stderr.slice(-3000)}`);
    return tails.join('\n');
  }

  /** Kills what still runs, and deletes the topics. */
  async close(): Promise<void> {
    await Promise.all(this.commands.map((command) => command.kill()));
    await Promise.allSettled(Object.values(this.topics).map((topic) => this.log.deleteTopic(topic)));
    await this.log.close();
    await this.folder.remove();
  }

  /**
   * The checks replay every candidate, so members keep them unless the settings say otherwise. It is not in the file,
   * which releases that never delete any must be able to read.
   */
  private keepingCandidates(options: CommandOptions = {}): CommandOptions {
    if ('keepSolvedMs' in Object(this.settings.service) || !deletesCandidates(options)) return options;
    return { ...options, env: { STREAMCOVER_SERVICE_KEEP_SOLVED_MS: '-1', ...options.env } };
  }

  private async stopMembers(): Promise<void> {
    const members = this.commands.filter((command) => command instanceof Member && command.running);
    for (const { code, stderr } of await Promise.all(members.map((member) => member.stop()))) {
      if (code !== 0) throw new Error(`a member stopped with ${code}\n${stderr.slice(-4000)}`);
    }
  }

  /** A commit's markers reach its partitions one by one, a moment after it is acknowledged. */
  private async settled(): Promise<void> {
    for (const topic of [
      this.topics.changelog,
      this.topics.solutions,
      this.topics.dlq,
      ...TABLE_ROLES.flatMap((role) => this.topics[role] ?? []),
    ]) {
      const isSettled = async () => (await this.log.offsets(topic)).every((at) => at.end === at.highWatermark);
      await waitFor(`the last transaction in ${topic} to end`, isSettled);
    }
  }

  private track<Started extends Command>(command: Started): Started {
    this.commands.push(command);
    return command;
  }
}
