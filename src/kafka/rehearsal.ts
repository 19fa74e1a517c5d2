// A broker checks some settings and rights only when a member joins or writes. These requests meet the same checks,
// and are made so that it can act on none of them.
import { AccessError, FencedError, MissingTopicError } from '../service/topics/log.js';
import { encodeSubscription } from './assignor.js';
import type { Cluster } from './cluster.js';
import { joinRequest } from './member.js';
import type { Pool } from './pool.js';
import { addPartitions, initProducer } from './writer.js';

const NO_PRODUCER = { producerId: '-1', producerEpoch: -1 };

/** Takes a refusal of these kinds as the expected answer. */
const expecting =
  (...kinds: (new (...parts: never[]) => Error)[]) =>
  (error: unknown) => {
    if (!kinds.some((Kind) => error instanceof Kind)) throw error;
  };

export async function rehearseWriters(
  cluster: Cluster,
  pool: Pool,
  [firstId, ...otherIds]: readonly string[],
  topics: readonly string[],
): Promise<void> {
  // The ACLs of the id and of the topic come before the look at the topic and at the producer.
  const write = (transactionalId: string, topic: string) =>
    addPartitions(cluster, pool, { transactionalId, ...NO_PRODUCER }, [{ topic, partition: 0 }]).catch(
      expecting(FencedError, MissingTopicError),
    );
  for (const topic of topics) await write(firstId!, topic);
  for (const id of otherIds) await write(id, topics[0]!);
  // Opening an id itself would fence its writer. ACLs that name each id in full leave the timeout untried.
  await initProducer(cluster, pool, `${firstId}-check`).catch(expecting(AccessError));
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
