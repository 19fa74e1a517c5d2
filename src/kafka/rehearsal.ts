// A broker checks some settings and rights only when a member joins or writes. These requests meet the same checks,
// and are made so that it can act on none of them.
import { AccessError, FencedError } from '../service/topics/log.js';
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

export async function rehearseWriters(
  cluster: Cluster,
  pool: Pool,
  [firstId, ...otherIds]: readonly string[],
  topics: readonly string[],
): Promise<void> {
  // Opening an id itself would fence its writer. ACLs that name each id in full leave the timeout untried.
  await initProducer(cluster, pool, `${firstId}-check`).catch(expecting(AccessError));
  // The ACLs of the id and of the topic come first. How a broker then turns the stranger away is its own affair.
  const write = (transactionalId: string, topic: string) =>
    addPartitions(cluster, pool, { transactionalId, ...NO_PRODUCER }, [{ topic, partition: 0 }]).catch((error) => {
      if (error instanceof AccessError) throw error;
    });
  for (const topic of topics) await write(firstId!, topic);
  for (const id of otherIds) await write(id, topics[0]!);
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
