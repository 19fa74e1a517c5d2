import type { Context } from '../runtime/context.js';
import { START_OVER, StateLostError } from '../runtime/errors.js';
import { trimmings } from '../memory/trim.js';
import { type ChangelogEntry, encodeEntry } from '../formats/changelog.js';
import { addressed, type Position, type TopicPartition, type TransactionalWriter } from '../topics/log.js';
import { tablesIn } from '../topics/topics.js';
import type { SavedPartition } from '../follower/changelog-state.js';
import type { Follower } from '../follower/follower.js';
import { manifestOf } from '../follower/manifest.js';

export function transactionalId(applicationId: string, partition: number): string {
  return `${applicationId}-solver-${partition}`;
}

/**
 * A broker that restarts can lose a transaction's markers, and fencing then leaves its records open for ever. No reader
 * has seen them, and their candidates are solved again, so they can be aborted.
 */
async function clearHoldUp(
  { logger, topics }: Context,
  { partition, writer }: { partition: number; writer: TransactionalWriter },
  at: Position,
): Promise<void> {
  logger.warn(
    `solving waits at offset ${at.offset} in partition ${at.partition} of ${at.topic}, most likely behind an open ` +
      'transaction. Any that a former owner left is being aborted; "kafka-transactions.sh find-hanging" finds others',
  );
  const outputs = [topics.solutions, topics.dlq, ...tablesIn(topics)].flatMap(({ name, partitions }) =>
    Array.from({ length: partitions }, (_, partition) => ({ topic: name, partition })),
  );
  await writer.abortLeftovers([{ topic: topics.changelog.name, partition }, ...outputs]);
}

/** Where a candidates partition's groups are published. */
function solutionPartitions({ topics: { candidates, solutions } }: Context, own: number): TopicPartition[] {
  const all = Array.from({ length: solutions.partitions }, (_, partition) => ({ topic: solutions.name, partition }));
  return solutions.partitions === candidates.partitions ? [all[own]!] : all;
}

/** The first transaction of a partition. */
async function found(context: Context, partition: number, writer: TransactionalWriter): Promise<SavedPartition> {
  const { founding, topics } = context;
  const progress = { offset: 0, groups: 0, fullAt: null };
  const { goal, origin } = founding ?? {};
  const entries: ChangelogEntry[] = [{ kind: 'manifest', key: [], value: manifestOf(context) }];
  if (goal) entries.push({ kind: 'goal', key: [], value: goal });
  if (origin && partition === 0) entries.push({ kind: 'origin', key: [], value: origin });
  entries.push({ kind: 'progress', key: [], value: progress });
  await writer.commit(entries.map((entry) => addressed(topics.changelog.name, partition, encodeEntry(entry))));
  return { progress, goal, groups: new Map(), stubs: new Map(), truncations: [] };
}

/** Deletes the elements that the restore had no room for. False if there are none. */
async function trim(
  { memory, topics }: Context,
  { state }: Follower,
  { partition, writer }: { partition: number; writer: TransactionalWriter },
): Promise<boolean> {
  const cut = [...state.groups.values()].filter((group) => group.partition === partition && group.cut?.size);
  // Where records are lost, new counts would hide it.
  const addsUp = cut.every((group) => group.header?.elements === group.elements.size + group.cut!.size);
  if (cut.length === 0 || !addsUp) return false;
  memory.reach(2);
  const progress: ChangelogEntry = { kind: 'progress', key: [], value: state.progress.get(partition) ?? null };
  for (const entries of trimmings(cut)) {
    const messages = [...entries, progress].map(encodeEntry);
    await writer.commit(messages.map((message) => addressed(topics.changelog.name, partition, message)));
  }
  return true;
}

/** Loads a partition's state. `writer` has fenced every former owner, so nothing more of theirs can come. */
export async function takeOver(
  context: Context,
  follower: Follower,
  { partition, writer, signal }: { partition: number; writer: TransactionalWriter; signal: AbortSignal },
): Promise<SavedPartition> {
  const topic = context.topics.changelog.name;
  const catchUp = (output: TopicPartition): Promise<number> =>
    follower.catchUp(output, signal, (at) => clearHoldUp(context, { partition, writer }, at));
  // A solution that hangs there would be committed by this writer's first marker, and its number used twice.
  for (const output of [{ topic, partition }, ...solutionPartitions(context, partition)]) await catchUp(output);
  if (!follower.state.written.has(partition)) return found(context, partition, writer);
  const load = async ({ afresh }: { afresh: boolean }): Promise<SavedPartition | undefined> => {
    await follower.restoreOwn(signal, afresh ? partition : undefined);
    if (await trim(context, follower, { partition, writer })) await catchUp({ topic, partition });
    return follower.state.snapshot(partition);
  };
  const saved = (await load({ afresh: false })) ?? (await load({ afresh: true }));
  if (saved) return saved;
  // If a later owner is writing there, what was read proves nothing, and this write throws a FencedError.
  const manifest = follower.state.manifests.get(partition) ?? null;
  await writer.commit([{ topic, partition, ...encodeEntry({ kind: 'manifest', key: [], value: manifest }) }]);
  throw new StateLostError(
    `records are missing from partition ${partition} of the changelog topic ${topic}. ${START_OVER}`,
  );
}
