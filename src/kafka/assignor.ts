import kafkajs from 'kafkajs';
import type { TopicPartition } from '../service/topics/log.js';
import { byTopic } from './apis.js';

const { MemberAssignment, MemberMetadata } = kafkajs.AssignerProtocol;

/** Members of all releases must agree on this name and on the user data below. */
export const ASSIGNOR = 'streamcover-sticky';

export interface Subscription {
  readonly topics: readonly string[];
  /** What the member held last, and in which generation. */
  readonly held: readonly TopicPartition[];
  readonly generation: number;
}

/** Spreads each topic evenly over its subscribers, and moves as few partitions as that allows. */
export function assign(
  members: ReadonlyMap<string, Subscription>,
  partitionCounts: ReadonlyMap<string, number>,
): Map<string, TopicPartition[]> {
  const assignments = new Map([...members.keys()].map((id) => [id, [] as TopicPartition[]]));
  // A member that missed a generation may claim what another has held since, so the newest claims come first.
  const claimants = [...members].sort(([a, one], [b, other]) => other.generation - one.generation || (a < b ? -1 : 1));

  for (const [topic, count] of partitionCounts) {
    const free = new Set(Array.from({ length: count }, (_, partition) => partition));
    const shares = claimants
      .filter(([, { topics }]) => topics.includes(topic))
      .map(([id, { held }]) => ({
        id,
        partitions: held
          .filter((topicPartition) => topicPartition.topic === topic && free.delete(topicPartition.partition))
          .map((topicPartition) => topicPartition.partition),
      }))
      .sort((a, b) => b.partitions.length - a.partitions.length);
    const quota = (rank: number) => Math.floor(count / shares.length) + (rank < count % shares.length ? 1 : 0);

    const spare = [...free, ...shares.flatMap(({ partitions }, rank) => partitions.splice(quota(rank)))];
    shares.forEach(({ id, partitions }, rank) => {
      partitions.push(...spare.splice(0, quota(rank) - partitions.length));
      assignments.get(id)!.push(...partitions.sort((a, b) => a - b).map((partition) => ({ topic, partition })));
    });
  }
  return assignments;
}

// Both messages are those of the standard consumer protocol, so Kafka's tools show members and their lag.

export function encodeAssignment(topicPartitions: readonly TopicPartition[]): Buffer {
  const topics = byTopic(topicPartitions).map(({ topic, partitions }) => [
    topic,
    partitions.map((topicPartition) => topicPartition.partition),
  ]);
  return MemberAssignment.encode({
    version: 0,
    assignment: Object.fromEntries(topics) as Record<string, number[]>,
    userData: Buffer.alloc(0),
  });
}

export function decodeAssignment(bytes: Buffer): TopicPartition[] {
  return Object.entries(MemberAssignment.decode(bytes)?.assignment ?? {}).flatMap(([topic, partitions]) =>
    partitions.map((partition) => ({ topic, partition })),
  );
}

/** The user data is the generation, then the assignment held in it. */
export function encodeSubscription({ topics, held, generation }: Subscription): Buffer {
  const userData = Buffer.concat([Buffer.alloc(4), encodeAssignment(held)]);
  userData.writeInt32BE(generation);
  return MemberMetadata.encode({ version: 0, topics: [...topics], userData });
}

export function decodeSubscription(bytes: Buffer): Subscription {
  const { topics, userData } = MemberMetadata.decode(bytes)!;
  return { topics, generation: userData.readInt32BE(), held: decodeAssignment(userData.subarray(4)) };
}
