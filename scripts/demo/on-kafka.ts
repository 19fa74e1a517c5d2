import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { type Config, loadConfig } from '../../src/cli/config/index.js';
import type { Solution } from '../../src/index.js';
import { connectKafka } from '../../src/kafka/index.js';
import type { Log } from '../../src/service/topics/log.js';
import { createLogger } from '../../src/service/runtime/logger.js';
import { type TopicNames, topicNames } from '../../src/service/options.js';
import { partitionOf } from '../../src/service/topics/partitioner.js';
import { latestSolutions } from '../../src/service/topics/solutions-reader.js';
import { freePort, type Launched, temporaryFolder } from '../launcher/index.js';
import { Service } from './service.js';
import { asCustomer, type Changes, GOAL, SITE_FIELDS, WITHIN, type ZipCode } from './zip-codes.js';

const PARTITIONS = 6;

function settingsFor({ brokers, registryUrl, runtime }: Launched, port: number): object {
  // A broker that was given may hold other topics, or an earlier run's.
  const name = runtime === 'given' ? `depots-${randomBytes(4).toString('hex')}` : 'depots';
  return {
    applicationId: name,
    // The new service waits out the session of the killed one. This is the shortest that a default broker allows.
    kafka: { brokers, sessionTimeoutMs: 6000 },
    schemaRegistry: { url: registryUrl },
    input: { topic: `${name}-sites`, mode: 'table', fields: SITE_FIELDS },
    demand: { topic: `${name}-customers` },
    problem: { objective: 'radius', within: WITHIN, ...GOAL },
    http: { port },
  };
}

/** Feeds the sites and the customers to a real service, and reads its answers from the solutions topic. */
export class OnKafka {
  readonly pageUrl: string;
  private readonly log: Log;
  private readonly topics: TopicNames;
  private service: Service | undefined;
  private beforeCrash: Solution | undefined;
  private sentAt = 0;

  private constructor(
    private readonly kafka: Launched,
    private readonly config: Config,
    readonly configPath: string,
  ) {
    this.pageUrl = `http://127.0.0.1:${config.http.port}/`;
    this.log = connectKafka(config.kafka, createLogger('silent'));
    this.topics = topicNames(config);
  }

  static async start(kafka: Launched, zipCodes: readonly ZipCode[]): Promise<OnKafka> {
    const folder = temporaryFolder('demo').path;
    const configPath = join(folder, 'depots.yaml');
    writeFileSync(configPath, stringify(settingsFor(kafka, await freePort())));
    const demo = new OnKafka(kafka, await loadConfig(configPath, {}), configPath);
    for (const name of [demo.topics.input, demo.topics.demand!]) {
      await demo.log.createTopic({ name, partitions: PARTITIONS, config: {} });
    }
    await demo.sendCustomers(zipCodes);
    await demo.startService();
    return demo;
  }

  send(sites: readonly ZipCode[]): Promise<void> {
    return this.write(
      this.topics.input,
      sites.map((site) => [site.zip, site]),
    );
  }

  /** Returns the answer once it is stable again. */
  async change({ closed, repriced }: Changes): Promise<Solution> {
    this.beforeCrash = undefined;
    await this.write(this.topics.input, [
      ...closed.map((zip) => [zip, null] as const),
      ...repriced.map((site) => [site.zip, site] as const),
    ]);
    return this.finish();
  }

  async move(customers: readonly ZipCode[]): Promise<Solution> {
    await this.sendCustomers(customers);
    return this.finish();
  }

  /** Returns the solution that the new service holds once it is ready. */
  async crashAndRestart(): Promise<Solution> {
    await this.service!.end('SIGKILL');
    this.beforeCrash = await this.latest();
    await this.startService();
    const [restored] = JSON.parse((await this.service!.get('/solutions')) ?? '[]');
    return this.checked(restored);
  }

  async caughtUp(): Promise<Solution> {
    const { input, demand, candidates } = this.topics;
    for (const topic of [input, demand!, candidates])
      await this.service!.until('it caught up', () => this.isRead(topic));
    return this.latest();
  }

  /** Waits for the review and the search too, until the answer is stable as of all that was sent. */
  async finish(): Promise<Solution> {
    await this.caughtUp();
    await this.service!.until('it was stable', async () => {
      const [solution] = JSON.parse((await this.service!.get('/solutions')) ?? '[]');
      return solution?.stable && solution.asOf >= this.sentAt;
    });
    return this.latest();
  }

  async untilInterrupted(): Promise<void> {
    const interrupted = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
    const hasEnded = await Promise.race([interrupted.then(() => false), this.service!.exited.then(() => true)]);
    if (hasEnded) throw this.service!.failure('ended by itself');
  }

  async stop(): Promise<void> {
    await this.service?.end('SIGKILL');
    if (this.kafka.runtime === 'given') {
      await Promise.allSettled(Object.values(this.topics).map((topic) => this.log.deleteTopic(topic)));
    }
    await this.log.close();
    await this.kafka.stop();
  }

  private sendCustomers(customers: readonly ZipCode[]): Promise<void> {
    return this.write(
      this.topics.demand!,
      customers.map((customer) => [customer.zip, asCustomer(customer)]),
    );
  }

  private write(topic: string, rows: readonly (readonly [zip: string, row: object | null])[]): Promise<void> {
    const records = rows.map(([zip, row]) => {
      const [key, value] = [Buffer.from(zip), row && Buffer.from(JSON.stringify(row))];
      return { topic, partition: partitionOf(key, PARTITIONS), key, value };
    });
    this.sentAt = Date.now();
    return this.log.append(records);
  }

  private async startService(): Promise<void> {
    const service = (this.service = new Service(this.configPath, this.pageUrl));
    await service.until('it was ready', async () => (await service.get('/readyz')) !== undefined);
  }

  private async isRead(topic: string): Promise<boolean> {
    const committed = await this.log.committed(this.config.applicationId, topic);
    const offsets = new Map(committed.map(({ partition, offset }) => [partition, offset]));
    return (await this.log.offsets(topic)).every(({ partition, end }) => (offsets.get(partition) ?? 0) >= end);
  }

  private async latest(): Promise<Solution> {
    const [solution] = await latestSolutions(this.log, this.topics.solutions);
    return this.checked(solution);
  }

  private checked(solution: Solution | undefined): Solution {
    if (solution === undefined) throw this.service!.failure('has no solution');
    const before = this.beforeCrash;
    if (before?.status === 'met' && (solution.status !== 'met' || solution.weight > before.weight)) {
      throw this.service!.failure(`lost the answer of ${before.weight} depots that it had before the crash`);
    }
    return solution;
  }
}
