import {
  FencedError,
  type GroupOffsets,
  type OutgoingRecord,
  type TopicPartition,
  type TransactionalWriter,
  UnavailableError,
} from '../service/topics/log.js';
import { byPartition, byTopic, type Producer } from './apis.js';
import type { Cluster } from './cluster.js';
import type { Connection } from './connection.js';
import { ConnectionError, errorFromCode } from './errors.js';
import { pause, type Pool } from './pool.js';
import { Sender } from './sender.js';

const OPERATION_NOT_ATTEMPTED = 55;
const ABORT_PATIENCE_MS = 2000;

export async function openWriter(cluster: Cluster, transactionalId: string): Promise<TransactionalWriter> {
  const pool = cluster.openPool();
  try {
    return new Writer(cluster, pool, await initProducer(cluster, pool, transactionalId));
  } catch (error) {
    pool.close();
    throw error;
  }
}

function atCoordinator<T>(cluster: Cluster, pool: Pool, id: string, ask: (connection: Connection) => Promise<T>) {
  return pool.retry(() => cluster.atCoordinator(pool, { kind: 'transaction', id }, ask));
}

/** The coordinator answers only once it has fenced the former epoch and written its transaction's markers. */
export async function initProducer(cluster: Cluster, pool: Pool, transactionalId: string): Promise<Producer> {
  const request = { transactionalId, transactionTimeout: cluster.options.transactionTimeoutMs };
  const { producerId, producerEpoch } = await atCoordinator(cluster, pool, transactionalId, (connection) =>
    connection.call('InitProducerId', request, { action: `use transactional id ${transactionalId}` }),
  );
  return { transactionalId, producerId, producerEpoch };
}

export async function addPartitions(
  cluster: Cluster,
  pool: Pool,
  producer: Producer,
  topicPartitions: readonly TopicPartition[],
): Promise<void> {
  const topics = byTopic(topicPartitions).map(({ topic, partitions }) => ({
    topic,
    partitions: partitions.map(({ partition }) => partition),
  }));
  const add = async (connection: Connection) => {
    const call = { action: `use transactional id ${producer.transactionalId}`, unchecked: true };
    const { errors } = await connection.call('AddPartitionsToTxn', { ...producer, topics }, call);
    const failures = errors.flatMap(({ topic, partitionErrors }) =>
      partitionErrors.filter(({ errorCode }) => errorCode !== 0).map(({ errorCode }) => ({ topic, errorCode })),
    );
    // One partition's fault fails them all, and kafkajs would report whichever came first.
    const failure = failures.find(({ errorCode }) => errorCode !== OPERATION_NOT_ATTEMPTED) ?? failures[0];
    if (failure) {
      throw errorFromCode(failure.errorCode, `write to topic ${failure.topic} as ${producer.transactionalId}`);
    }
  };
  await atCoordinator(cluster, pool, producer.transactionalId, (connection) =>
    cluster.noticingDeletion(topicPartitions, add(connection)),
  );
}

class Writer implements TransactionalWriter {
  /** Records go on connections of their own, so that the throttle after the last does not hold a transaction open. */
  private readonly recordPool: Pool;
  private readonly sender: Sender;
  private readonly action: string;
  /** It stays set after a failure, when the sequence numbers are in doubt. */
  private inTransaction = false;

  constructor(
    private readonly cluster: Cluster,
    private readonly pool: Pool,
    private readonly producer: Producer,
  ) {
    this.recordPool = cluster.openPool();
    pool.signal.addEventListener('abort', () => this.recordPool.close());
    this.sender = new Sender(cluster, this.recordPool, producer);
    this.action = `commit a transaction as ${producer.transactionalId}`;
  }

  async commit(records: readonly OutgoingRecord[], offsets?: GroupOffsets): Promise<void> {
    this.checkNotSpent();
    if (records.length === 0 && !offsets?.positions.length) return;
    this.inTransaction = true;
    if (records.length > 0) {
      // The timeout runs from the next request.
      await this.recordPool.unthrottled();
      await addPartitions(
        this.cluster,
        this.pool,
        this.producer,
        byPartition(records).map((partition) => partition[0]!),
      );
      await this.sender.send(records);
    }
    if (offsets?.positions.length) await this.addOffsets(offsets);
    await this.end(true);
    this.inTransaction = false;
  }

  /** A marker ends all that its producer id has open in a partition, and that id outlives the epochs. */
  async abortLeftovers(topicPartitions: readonly TopicPartition[]): Promise<void> {
    this.checkNotSpent();
    this.inTransaction = true;
    await addPartitions(this.cluster, this.pool, this.producer, topicPartitions);
    await this.end(false);
    this.inTransaction = false;
  }

  async close(): Promise<void> {
    if (this.inTransaction) {
      // An open transaction holds up every reader until it times out or the next writer fences it.
      await Promise.race([this.end(false).catch(() => {}), pause(ABORT_PATIENCE_MS, this.pool.signal)]);
    }
    this.pool.close();
  }

  private checkNotSpent(): void {
    if (this.inTransaction) throw new FencedError(`cannot ${this.action}: the one before it did not finish`);
  }

  private async addOffsets({ group, positions }: GroupOffsets): Promise<void> {
    const request = { ...this.producer, groupId: group };
    const call = { action: `commit offsets of group ${group} as ${this.producer.transactionalId}` };
    await this.atCoordinator((connection) => connection.call('AddOffsetsToTxn', request, call));
    await this.pool.retry(() =>
      this.cluster.atCoordinator(this.pool, { kind: 'group', id: group }, (connection) =>
        this.cluster.noticingDeletion(
          positions,
          connection.call('TxnOffsetCommit', { ...request, topics: byTopic(positions) }, call),
        ),
      ),
    );
  }

  private async end(commit: boolean): Promise<void> {
    let lost: Error | undefined;
    await this.atCoordinator(async (connection) => {
      // A request that went unanswered may yet arrive, and end the next transaction half way. Only a new epoch is safe.
      if (lost) throw new UnavailableError(`cannot ${this.action}: ${lost.message}`);
      try {
        await connection.call('EndTxn', { ...this.producer, transactionResult: commit }, { action: this.action });
      } catch (error) {
        if (error instanceof ConnectionError) lost = error;
        throw error;
      }
    });
  }

  private atCoordinator<T>(ask: (connection: Connection) => Promise<T>): Promise<T> {
    return atCoordinator(this.cluster, this.pool, this.producer.transactionalId, ask);
  }
}
