export const KAFKA_VERSION = '4.3.2';

/** The last release that Maven can fetch as a runnable archive. The container runs the same one. */
export const REGISTRY_VERSION = '2.3.1.Final';

/** Where Apicurio serves Confluent's API. */
export const REGISTRY_PATH = '/apis/ccompat/v6';

/** Apicurio's in-memory database fails when schemas are registered side by side, so requests take turns. */
export const REGISTRY_JAVA_OPTIONS = ['-Dquarkus.thread-pool.core-threads=1', '-Dquarkus.thread-pool.max-threads=1'];

export type BrokerProperties = Readonly<Record<string, string | number | boolean>>;

/** Small internal topics and short timers, so that a rebalance or a compaction takes seconds. */
export function brokerProperties(brokers: number): BrokerProperties {
  const replicas = Math.min(brokers, 3);
  const inSync = Math.max(replicas - 1, 1);
  return {
    'auto.create.topics.enable': false,
    'default.replication.factor': replicas,
    'min.insync.replicas': inSync,
    'offsets.topic.replication.factor': replicas,
    'offsets.topic.num.partitions': brokers,
    'transaction.state.log.replication.factor': replicas,
    'transaction.state.log.min.isr': inSync,
    'transaction.state.log.num.partitions': brokers,
    'transaction.abort.timed.out.transaction.cleanup.interval.ms': 1000,
    'group.initial.rebalance.delay.ms': 0,
    'group.min.session.timeout.ms': 1000,
    'log.cleaner.backoff.ms': 300,
    'log.cleaner.dedupe.buffer.size': 16 * 2 ** 20,
  };
}
