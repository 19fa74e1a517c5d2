// A broker checks some settings and rights only when a member joins or writes. These requests meet the same checks,
// and are made so that it can act on none of them.
import { AccessError, FencedError, type TopicPartition } from '../service/topics/log.js';
import { encodeSubscription } from './assignor.js';
import type { Cluster } from './cluster.js';
import { joinRequest } from './member.js';
import type { Pool } from './pool.js';
import { addPartitions, initProducer } from './writer.js';

const NO_PRODUCER = { producerId: '-1', producerEpoch: -1 };

/** Takes a refusal of that kind as the expected answer. */
const expecting = (Kind: new (message: string) => Error) => (error: unknown) => {
  if (!(error instanceof Kind)) throw error;
};

export async function rehearseWriter(
  cluster: Cluster,
  pool: Pool,
  transactionalId: string,
  topicPartitions: readonly TopicPartition[],
): Promise<void> {
  // The ACLs of the id and of the topics come before the look at the producer.
  const stranger = { transactionalId, ...NO_PRODUCER };
  await addPartitions(cluster, pool, stranger, topicPartitions).catch(expecting(FencedError));
  // Opening the id itself would fence its writer. ACLs that name each id in full leave the timeout untried.
  await initProducer(cluster, pool, `${transactionalId}-check`).catch(expecting(AccessError));
}

/** A member id that the group does not know is turned away, after the other checks, and starts no rebalance. */
export async function rehearseJoin(cluster: Cluster, pool: Pool, groupId: string): Promise<void> {
  const metadata = encodeSubscription({ topics: [], held: [], generation: -1 });
  const request = joinRequest(cluster.options, groupId, 'not-a-member', metadata);
  await pool
    .retry(() =>
      cluster.atCoordinator(pool, { kind: 'group', id: groupId }, (connection) =>
        connection.call('JoinGroup', request, { action: `join group ${groupId}` }),
      ),
    )
    .catch(expecting(FencedError));
}
