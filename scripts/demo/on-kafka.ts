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
import { asCustomer, type Changes, GOAL, SITE_FIELDS, toJsonLines, WITHIN, type ZipCode } from './zip-codes.js';

const PARTITIONS = 6;
const REFERENCES = 'zip-codes.jsonl';

function settingsFor({ brokers, registryUrl, runtime }: Launched, port: number): object {
  // A broker that was given may hold other topics, or an earlier run's.
  const name = runtime === 'given' ? `depots-${randomBytes(4).toString('hex')}` : 'depots';
  return {
    applicationId: name,
    // The new service waits out the session of the killed one. This is the shortest that a default broker allows.
    kafka: { brokers, sessionTimeoutMs: 6000 },
    schemaRegistry: { url: registryUrl },
    input: { topic: `${name}-sites`, mode: 'table', fields: SITE_FIELDS },
    problem: { objective: 'radius', references: REFERENCES, within: WITHIN, ...GOAL },
    http: { port },
  };
}

/** Feeds the input topic of a real service, and reads its answers from the solutions topic. */
export class OnKafka {
  readonly pageUrl: string;
  private readonly log: Log;
  private readonly topics: TopicNames;
  private service: Service | undefined;
  private beforeCrash: Solution | undefined;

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
    writeFileSync(join(folder, REFERENCES), toJsonLines(zipCodes.map(asCustomer)));
    writeFileSync(configPath, stringify(settingsFor(kafka, await freePort())));
    const demo = new OnKafka(kafka, await loadConfig(configPath, {}), configPath);
    await demo.log.createTopic({ name: demo.topics.input, partitions: PARTITIONS, config: {} });
    await demo.startService();
    return demo;
  }

  send(sites: readonly ZipCode[]): Promise<void> {
    return this.write(sites.map((site) => [site.zip, site]));
  }

  /** Returns the answer once a review has settled it. */
  async change({ closed, repriced }: Changes): Promise<Solution> {
    this.beforeCrash = undefined;
    await this.write([
      ...closed.map((zip) => [zip, null] as const),
      ...repriced.map((site) => [site.zip, site] as const),
    ]);
    await this.service!.until('it settled', async () => (await this.caughtUp()).settled);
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
    const { input, candidates } = this.topics;
    await this.service!.until('it caught up', async () => (await this.isRead(input)) && this.isRead(candidates));
    return this.latest();
  }

  /** Also waits for the search that the service runs while it is idle. */
  async finish(): Promise<Solution> {
    await this.caughtUp();
    await this.service!.until('its search ended', async () => {
      const state = await this.service!.get('/page/state?group=default');
      return state !== undefined && JSON.parse(state).group?.searching === false;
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

  private write(rows: readonly (readonly [zip: string, site: ZipCode | null])[]): Promise<void> {
    const records = rows.map(([zip, site]) => {
      const [key, value] = [Buffer.from(zip), site && Buffer.from(JSON.stringify(site))];
      return { topic: this.topics.input, partition: partitionOf(key, PARTITIONS), key, value };
    });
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
