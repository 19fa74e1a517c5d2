import { randomBytes } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { classPath, type Progress } from './artifacts.js';
import { temporaryFolder } from './guard.js';
import { JavaProcess, QUICK_START, requireJava } from './java.js';
import { freePort, LOOPBACK } from './ports.js';
import { brokerProperties, KAFKA_VERSION, type BrokerProperties } from './settings.js';

const ARTIFACTS = [`org.apache.kafka:kafka_2.13:${KAFKA_VERSION}`, 'org.slf4j:slf4j-simple:1.7.36'];

const LOGGING = [
  '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
  '-Dorg.slf4j.simpleLogger.showDateTime=true',
  '-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info',
];

export type SecurityProtocol = 'PLAINTEXT' | 'SSL' | 'SASL_PLAINTEXT' | 'SASL_SSL';

export interface JavaKafkaOptions {
  /** How many brokers. Each is a controller too, so three survive the loss of one. */
  brokers?: number;
  /** Added to each server.properties, over the defaults. */
  properties?: BrokerProperties;
  /** Listeners beside the plain one, by name, such as `{ SECURE: 'SASL_SSL' }`. Each gets a free port. */
  listeners?: Readonly<Record<string, SecurityProtocol>>;
  /** More arguments for formatting the storage, such as `['--add-scram', 'SCRAM-SHA-256=[name=a,password=b]']`. */
  formatArguments?: readonly string[];
  /** Uses the optimizing compiler and a larger heap, for benchmarks. It starts more slowly. */
  fullSpeed?: boolean;
  progress?: Progress;
}

export interface JavaKafka {
  /** The plain listener's addresses. */
  readonly brokers: string[];
  /** The addresses of each listener, by its name. */
  readonly listeners: Readonly<Record<string, string[]>>;
  readonly nodes: readonly KafkaNode[];
  /** Kills every broker and deletes its data. */
  stop(): Promise<void>;
}

/** One broker. It keeps its ports and its data across a restart. */
export class KafkaNode {
  private process: JavaProcess | undefined;

  constructor(
    readonly id: number,
    /** Its partitions are the folders in `data` there. */
    readonly folder: string,
    private readonly javaArguments: readonly string[],
  ) {}

  /** Undefined while it is down. */
  get pid(): number | undefined {
    return this.process?.pid;
  }

  async format(args: readonly string[]): Promise<void> {
    await this.run(['kafka.tools.StorageTool', 'format', '-c', 'server.properties', ...args]).succeeded();
  }

  /** Returns once it serves clients. */
  async start(): Promise<void> {
    await this.run(['kafka.Kafka', 'server.properties']).printed('Kafka Server started');
  }

  /** A controlled shutdown, which hands its partitions over first. */
  async stop(): Promise<void> {
    await this.process?.end('SIGTERM');
  }

  async kill(): Promise<void> {
    await this.process?.end('SIGKILL');
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  /** Its warnings and errors since it last started. */
  output(): string {
    return this.process?.output() ?? '';
  }

  private run(args: readonly string[]): JavaProcess {
    if (this.pid !== undefined) throw new Error(`broker ${this.id} is running already`);
    this.process = new JavaProcess(`broker-${this.id}`, [...this.javaArguments, ...args], this.folder);
    return this.process;
  }
}

type Addresses = Record<string, string[]>;

async function chooseAddresses(listeners: readonly string[], count: number): Promise<Addresses> {
  const addresses: Addresses = {};
  for (const name of listeners) {
    const ports = await Promise.all(Array.from({ length: count }, freePort));
    addresses[name] = ports.map((port) => `${LOOPBACK}:${port}`);
  }
  return addresses;
}

function nodeProperties(index: number, protocols: Record<string, string>, addresses: Addresses): BrokerProperties {
  const names = Object.keys(protocols);
  const endpoint = (name: string): string => `${name}://${addresses[name]![index]}`;
  return {
    'process.roles': 'broker,controller',
    'node.id': index + 1,
    'log.dirs': 'data',
    'controller.quorum.voters': addresses.CONTROLLER!.map((address, voter) => `${voter + 1}@${address}`).join(),
    'controller.listener.names': 'CONTROLLER',
    'inter.broker.listener.name': 'PLAINTEXT',
    listeners: names.map(endpoint).join(),
    'advertised.listeners': names.map(endpoint).join(),
    'listener.security.protocol.map': names.map((name) => `${name}:${protocols[name]}`).join(),
    // A killed broker is noticed, and let back in, after this long.
    'broker.session.timeout.ms': addresses.CONTROLLER!.length > 1 ? 4000 : 9000,
    'broker.heartbeat.interval.ms': 500,
  };
}

function propertiesText(properties: BrokerProperties): string {
  const escape = (value: unknown): string => String(value).replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
  return Object.entries(properties)
    .map(([key, value]) => `${key}=${escape(value)}\n`)
    .join('');
}

/** Starts Apache Kafka in KRaft mode on free loopback ports. */
export async function startJavaKafka(options: JavaKafkaOptions = {}): Promise<JavaKafka> {
  requireJava();
  const count = options.brokers ?? 1;
  const tuning = options.fullSpeed ? ['-Xmx2g'] : ['-Xms256m', '-Xmx1g', ...QUICK_START];
  const javaArguments = [...tuning, ...LOGGING, '-cp', await classPath('kafka', ARTIFACTS, options.progress)];
  const protocols = { PLAINTEXT: 'PLAINTEXT', CONTROLLER: 'PLAINTEXT', ...options.listeners };
  const addresses = await chooseAddresses(Object.keys(protocols), count);
  const root = temporaryFolder('kafka');

  const nodes = Array.from({ length: count }, (_, index) => {
    const folder = join(root.path, `broker-${index + 1}`);
    const properties = { ...brokerProperties(count), ...nodeProperties(index, protocols, addresses) };
    mkdirSync(folder);
    writeFileSync(join(folder, 'server.properties'), propertiesText({ ...properties, ...options.properties }));
    return new KafkaNode(index + 1, folder, javaArguments);
  });
  const stop = async (): Promise<void> => {
    await Promise.all(nodes.map((node) => node.kill()));
    await root.remove();
  };

  options.progress?.(`Starting Apache Kafka ${KAFKA_VERSION} on Java`);
  // Joined by "=", since an id can start with a dash.
  const formatArguments = [`--cluster-id=${randomBytes(16).toString('base64url')}`, ...(options.formatArguments ?? [])];
  try {
    await Promise.all(nodes.map((node) => node.format(formatArguments)));
    await Promise.all(nodes.map((node) => node.start()));
  } catch (error) {
    await stop();
    throw error;
  }
  return { brokers: addresses.PLAINTEXT!, listeners: addresses, nodes, stop };
}
