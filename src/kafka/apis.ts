import type { TopicPartition } from '../service/topics/log.js';

// The requests that kafkajs encodes and decodes for us, with the fields that we use.

export interface Address {
  readonly host: string;
  readonly port: number;
}

type Topics<Partition> = { topic: string; partitions: Partition[] }[];
type Offsets = Topics<{ partition: number; offset: number }>;
type Api<Request, Response = unknown> = { request: Request; response: Response };

export interface Producer {
  readonly transactionalId: string;
  readonly producerId: string;
  readonly producerEpoch: number;
}

export interface TopicMetadata {
  topicErrorCode: number;
  /** A broker older than Kafka 2.8 gives neither this nor the leaders' epochs. */
  id?: string;
  partitionMetadata: { partitionId: number; leader: number; leaderEpoch?: number; replicas: number[] }[];
}

export interface Apis {
  SaslHandshake: Api<{ mechanism: string }, { errorCode: number; enabledMechanisms: string[] }>;
  Metadata: Api<
    { topics: string[]; allowAutoTopicCreation: false },
    { brokers: (Address & { nodeId: number })[]; controllerId: number; topicMetadata: TopicMetadata[] }
  >;
  GroupCoordinator: Api<{ groupId: string; coordinatorType: number }, { coordinator: Address }>;
  ListOffsets: Api<
    { isolationLevel: number; topics: Topics<{ partition: number; timestamp: number }> },
    { responses: Topics<{ partition: number; offset: string }> }
  >;
  CreateTopics: Api<
    {
      timeout: number;
      validateOnly: boolean;
      topics: {
        topic: string;
        numPartitions: number;
        replicationFactor: number;
        configEntries: { name: string; value: string }[];
      }[];
    },
    { topicErrors: { errorCode: number; errorMessage: string | null }[] }
  >;
  DeleteTopics: Api<{ topics: string[]; timeout: number }>;
  DeleteRecords: Api<{ topics: Offsets; timeout: number }, { topics: Topics<{ errorCode: number }> }>;
  DescribeConfigs: Api<
    { resources: { type: number; name: string }[] },
    { resources: { configEntries: { configName: string; configValue: string | null }[] }[] }
  >;
  DescribeGroups: Api<{ groupIds: string[] }, { groups: { members: { clientId: string }[] }[] }>;
  DeleteGroups: Api<string[], { results: { errorCode: number }[] }>;
  JoinGroup: Api<
    {
      groupId: string;
      memberId: string;
      sessionTimeout: number;
      rebalanceTimeout: number;
      protocolType: 'consumer';
      groupProtocols: { name: string; metadata: Buffer }[];
    },
    {
      errorCode: number;
      generationId: number;
      leaderId: string;
      memberId: string;
      members: { memberId: string; memberMetadata: Buffer }[];
    }
  >;
  SyncGroup: Api<
    {
      groupId: string;
      generationId: number;
      memberId: string;
      groupAssignment: { memberId: string; memberAssignment: Buffer }[];
    },
    { memberAssignment: Buffer }
  >;
  Heartbeat: Api<{ groupId: string; groupGenerationId: number; memberId: string }>;
  LeaveGroup: Api<{ groupId: string; memberId: string }>;
  OffsetCommit: Api<{ groupId: string; groupGenerationId: number; memberId: string; topics: Offsets }>;
  OffsetFetch: Api<
    { groupId: string; topics: Topics<{ partition: number }> },
    { responses: Topics<{ partition: number; offset: string }> }
  >;
  InitProducerId: Api<
    { transactionalId: string; transactionTimeout: number },
    { producerId: string; producerEpoch: number }
  >;
  AddPartitionsToTxn: Api<
    Producer & { topics: Topics<number> },
    { errors: { topic: string; partitionErrors: { partition: number; errorCode: number }[] }[] }
  >;
  AddOffsetsToTxn: Api<Producer & { groupId: string }>;
  TxnOffsetCommit: Api<Producer & { groupId: string; topics: Offsets }>;
  EndTxn: Api<Producer & { transactionResult: boolean }>;
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  let last: { key: Key; group: Item[] } | undefined;
  for (const item of items) {
    const key = keyOf(item);
    // Records to be written come in long runs.
    if (last === undefined || last.key !== key) {
      last = { key, group: groups.get(key) ?? [] };
      groups.set(key, last.group);
    }
    last.group.push(item);
  }
  return groups;
}

/** The nesting that requests use. */
export function byTopic<Place extends TopicPartition>(topicPartitions: readonly Place[]): Topics<Place> {
  return [...groupBy(topicPartitions, (topicPartition) => topicPartition.topic)].map(([topic, partitions]) => ({
    topic,
    partitions,
  }));
}

/** One list for each partition, in the given order. */
export function byPartition<Place extends TopicPartition>(topicPartitions: readonly Place[]): Place[][] {
  return byTopic(topicPartitions).flatMap(({ partitions }) => [
    ...groupBy(partitions, (topicPartition) => topicPartition.partition).values(),
  ]);
}

export function placeKey({ topic, partition }: TopicPartition): string {
  return `${topic}/${partition}`;
}
