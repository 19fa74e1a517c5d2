import { AccessError, MissingTopicError, type TopicPartition, UnavailableError } from '../service/topics/log.js';
import { type Address, type TopicMetadata } from './apis.js';
import type { BearerLogin } from './bearer-login.js';
import { type Call, Connection } from './connection.js';
import { bearerLogin, type Credentials, credentialSource } from './credentials.js';
import { ConnectionError, errorFromCode, errorType, TransientError } from './errors.js';
import { Leaders } from './leaders.js';
import { askMetadata } from './metadata.js';
import type { KafkaOptions } from './options.js';
import { Pool } from './pool.js';
import type { Throttle } from './throttle.js';

const UNKNOWN_TOPIC = 3;
const LEADER_NOT_AVAILABLE = 5;
const ILLEGAL_SASL_STATE = 34;
/** One broker can lag behind a topic's creation, so a few are asked before it counts as missing. */
const WITNESSES = 3;

export interface Coordinated {
  readonly kind: 'group' | 'transaction';
  readonly id: string;
}

const addressOf = ({ host, port }: Address) => (host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`);

/** Knows which broker leads each partition and coordinates each group, and forgets it when that broker fails. */
export class Cluster {
  private readonly bearer?: BearerLogin;
  private readonly credentials: () => Credentials;
  private readonly pools = new Set<Pool>();
  private readonly pool: Pool;
  readonly leaders = new Leaders();
  private readonly coordinators = new Map<string, string>();
  private brokers: string[] = [];
  private lastAnswered?: string;
  controller?: string;

  constructor(
    readonly options: KafkaOptions,
    readonly throttle: Throttle,
  ) {
    this.bearer = bearerLogin(options);
    this.credentials = credentialSource(options, this.bearer);
    this.pool = this.openPool();
  }

  openPool(): Pool {
    const pool = new Pool(this.options, this.credentials, this.throttle);
    this.pools.add(pool);
    pool.signal.addEventListener('abort', () => this.pools.delete(pool));
    if (this.pool?.signal.aborted) pool.close();
    return pool;
  }

  close(): void {
    for (const pool of this.pools) pool.close();
    this.bearer?.close();
  }

  async partitions(topic: string): Promise<TopicMetadata['partitionMetadata'] | undefined> {
    return (await this.describe(topic))?.partitionMetadata;
  }

  /** Fresh metadata, or undefined if there is no such topic. */
  async describe(topic: string): Promise<TopicMetadata | undefined> {
    const action = `describe topic ${topic}`;
    const ask = (connection: Connection, call: Call) => this.loadTopic(connection, topic, call);
    let found = await this.askAny(action, ask);
    for (const address of this.brokers.filter((other) => other !== this.lastAnswered).slice(0, WITNESSES - 1)) {
      found ??= await ask(this.pool.to(address), this.quickCall(action)).catch(() => undefined);
    }
    return found;
  }

  async leader(topicPartition: TopicPartition): Promise<string> {
    if (!this.leaders.address(topicPartition)) {
      const partitions = await this.partitions(topicPartition.topic);
      if (!partitions?.some(({ partitionId }) => partitionId === topicPartition.partition)) {
        throw new MissingTopicError({ topic: topicPartition.topic, partition: topicPartition.partition });
      }
    }
    const leader = this.leaders.address(topicPartition);
    if (!leader)
      throw new TransientError(`partition ${topicPartition.partition} of topic ${topicPartition.topic} has no leader`);
    return leader;
  }

  /** A coordinator's answer about a deleted topic looks transient. Fresh metadata makes it a MissingTopicError. */
  async noticingDeletion<T>(topicPartitions: readonly TopicPartition[], attempt: Promise<T>): Promise<T> {
    try {
      return await attempt;
    } catch (error) {
      if (errorType(error) === 'UNKNOWN_TOPIC_OR_PARTITION') {
        for (const topicPartition of topicPartitions) this.leaders.forget(topicPartition);
        for (const topicPartition of topicPartitions) await this.leader(topicPartition);
      }
      throw error;
    }
  }

  /** One attempt at the partition's leader. */
  async atLeader<T>(
    pool: Pool,
    topicPartition: TopicPartition,
    ask: (connection: Connection) => Promise<T>,
  ): Promise<T> {
    try {
      return await ask(pool.to(await this.leader(topicPartition)));
    } catch (error) {
      if (error instanceof TransientError) this.leaders.forget(topicPartition);
      throw error;
    }
  }

  /** One attempt at the coordinator of a group or a transactional id. */
  async atCoordinator<T>(pool: Pool, of: Coordinated, ask: (connection: Connection) => Promise<T>): Promise<T> {
    const key = `${of.kind}/${of.id}`;
    let address = this.coordinators.get(key);
    if (!address) {
      const request = { groupId: of.id, coordinatorType: of.kind === 'group' ? 0 : 1 };
      const { coordinator } = await this.askAny(
        `use ${of.kind === 'group' ? 'group' : 'transactional id'} ${of.id}`,
        (connection, call) => connection.call('GroupCoordinator', request, call),
      );
      this.coordinators.set(key, (address = addressOf(coordinator)));
    }
    try {
      return await ask(pool.to(address));
    } catch (error) {
      if (error instanceof TransientError && errorType(error) !== 'CONCURRENT_TRANSACTIONS')
        this.coordinators.delete(key);
      throw error;
    }
  }

  /** Tries each broker in turn. If none answers, the error is not transient: the caller hears of an outage at once. */
  async askAny<T>(action: string, ask: (connection: Connection, call: Call) => Promise<T>): Promise<T> {
    const known = [...this.brokers, ...this.options.brokers];
    const failures: string[] = [];
    for (const address of new Set(this.lastAnswered ? [this.lastAnswered, ...known] : known)) {
      const connection = this.pool.to(address);
      try {
        const answer = await ask(connection, this.quickCall(action));
        this.lastAnswered = address;
        return answer;
      } catch (error) {
        if (!(error instanceof ConnectionError)) throw error;
        // Settings that have worked before are not the cause.
        if (!this.lastAnswered) await this.checkSecurityProtocol(connection);
        failures.push(error.message);
      }
    }
    throw new UnavailableError(failures.slice(0, WITNESSES).join('; '));
  }

  private quickCall(action: string): Call {
    return { action, timeoutMs: Math.min(this.options.connectionTimeoutMs, this.options.requestTimeoutMs) };
  }

  private async loadTopic(connection: Connection, topic: string, call: Call) {
    const { brokers, controllerId, topicMetadata } = await askMetadata(connection, topic, call);
    const addresses = new Map(brokers.map((broker) => [broker.nodeId, addressOf(broker)]));
    if (addresses.size === 0) throw new ConnectionError(`broker ${connection.address} is still starting`);
    this.brokers = [...addresses.values()];
    this.controller = addresses.get(controllerId);

    const found = topicMetadata[0]!;
    const { topicErrorCode, partitionMetadata } = found;
    if (topicErrorCode === UNKNOWN_TOPIC) return undefined;
    if (topicErrorCode !== 0) throw errorFromCode(topicErrorCode, call.action);
    if (partitionMetadata.length === 0) throw errorFromCode(LEADER_NOT_AVAILABLE, call.action);
    if (!this.leaders.learn(topic, found, addresses)) {
      throw new ConnectionError(`broker ${connection.address} has stale metadata of topic ${topic}`);
    }
    partitionMetadata.sort((a, b) => a.partitionId - b.partitionId);
    return found;
  }

  /**
   * A broker just hangs up on a client that wrongly uses TLS or leaves out SASL. Asking which mechanisms it offers
   * tells those cases from an outage, and sends no credential.
   */
  private async checkSecurityProtocol({ address, stage }: Connection): Promise<void> {
    const { tls, sasl } = this.credentials();
    const suspectTls = tls !== undefined && stage === 'reached';
    if (!suspectTls && !(sasl === undefined && stage === 'greeted')) return;

    const probe = new Connection(address, this.options, suspectTls ? {} : { tls });
    const stop = () => probe.close();
    this.pool.signal.addEventListener('abort', stop);
    const answer = await probe
      .call('SaslHandshake', { mechanism: 'PLAIN' }, { ...this.quickCall('probe the broker'), unchecked: true })
      .catch(() => undefined);
    this.pool.signal.removeEventListener('abort', stop);
    stop();

    if (answer && suspectTls) {
      throw new AccessError(`broker ${address} does not use TLS on this port; check the port, or remove kafka.tls`);
    }
    if (answer && answer.errorCode !== ILLEGAL_SASL_STATE) {
      throw new AccessError(`broker ${address} expects SASL (${answer.enabledMechanisms.join(', ')}); set kafka.sasl`);
    }
  }
}
