import type { TopicPartition } from '../service/topics/log.js';
import { placeKey, type TopicMetadata } from './apis.js';

const NO_EPOCH = -1;
/** Epochs can go back for good, in a cluster restored from a backup. So a higher one counts for only so long. */
const TRUSTED_FOR_MS = 30_000;

interface Leader {
  /** Undefined if there is none, or once it has failed. */
  address: string | undefined;
  readonly epoch: number;
  readonly topicId: string | undefined;
  readonly heardAt: number;
}

/** The leader of each partition, by the newest metadata. Brokers learn of an election one after another. */
export class Leaders {
  private readonly known = new Map<string, Leader>();

  address(topicPartition: TopicPartition): string | undefined {
    return this.known.get(placeKey(topicPartition))?.address;
  }

  /** Sent with a fetch, so that a broker that no longer leads says so, and does not answer as a follower. */
  epoch(topicPartition: TopicPartition): number {
    return this.known.get(placeKey(topicPartition))?.epoch ?? NO_EPOCH;
  }

  forget(topicPartition: TopicPartition): void {
    const leader = this.known.get(placeKey(topicPartition));
    if (leader) leader.address = undefined;
  }

  /** `addresses` are by node id. Returns false, and changes nothing, if newer metadata has been seen. */
  learn(topic: string, { id, partitionMetadata }: TopicMetadata, addresses: ReadonlyMap<number, string>): boolean {
    const heardAt = performance.now();
    const heard = partitionMetadata.map(({ partitionId: partition, leader, leaderEpoch: epoch = NO_EPOCH }) => ({
      key: placeKey({ topic, partition }),
      leader: { address: addresses.get(leader), epoch, topicId: id, heardAt },
    }));
    const isStale = heard.some(({ key, leader: { epoch } }) => {
      const known = this.known.get(key);
      // A topic that is made again starts its epochs again.
      if (!known || known.topicId !== id || epoch === NO_EPOCH) return false;
      return epoch < known.epoch && heardAt < known.heardAt + TRUSTED_FOR_MS;
    });
    if (!isStale) for (const { key, leader } of heard) this.known.set(key, leader);
    return !isStale;
  }
}
