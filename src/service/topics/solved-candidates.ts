import { StreamcoverError } from '../../core/errors.js';
import type { Follower } from '../follower/follower.js';
import { checkSameTopic } from '../follower/manifest.js';
import { sleep } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { deletedTopicError, StateLostError } from '../runtime/errors.js';
import { retryCause } from '../runtime/retrier.js';
import { AccessError, type Position } from './log.js';

/** Other tasks report an outage, so only one that outlasts this many tries counts as a refusal. */
const MOST_TRIES = 10;
const OUTAGE_PAUSE_MS = 5000;
/** An ACL may be granted later, but brokers log each refusal. */
const REFUSED_PAUSE_MS = 600_000;

export function describeUndeleted(error: Error): string {
  const remedy = error instanceof AccessError ? 'Allow Delete on that topic' : 'Give that topic a long retention.ms';
  return `solved candidates stay on the brokers' disks: ${error.message}. ${remedy}, or set service.keepSolvedMs to -1 to keep them`;
}

/**
 * Deletes the solved candidates of the partitions that this member owns. It goes by the follower, which sees only what
 * is committed: a solver's own offset may be in a transaction that a takeover aborts.
 */
export async function deleteSolvedCandidates(
  { clock, log, logger, settings, topics: { candidates } }: Context,
  { state, moved }: Pick<Follower, 'state' | 'moved'>,
  owned: () => readonly number[],
  signal: AbortSignal,
): Promise<void> {
  const { keepSolvedMs } = settings.service;
  if (keepSolvedMs < 0) return;
  const deleted = new Map<number, number>();
  const solved = (): Position[] =>
    owned()
      .map((partition) => ({ topic: candidates.name, partition, offset: state.progress.get(partition)?.offset ?? 0 }))
      .filter(({ partition, offset }) => offset > (deleted.get(partition) ?? 0));

  for (let tries = 1, hasWarned = false; !signal.aborted; tries++) {
    let positions: Position[] = [];
    await moved.until(signal, () => (positions = solved()).length > 0);
    await sleep(clock, keepSolvedMs, signal);
    if (signal.aborted) return;
    try {
      // After a reset that this member slept through, its offsets would be those of another topic.
      const topic = await log.describeTopic(candidates.name);
      if (!topic) throw deletedTopicError('candidates', candidates.name);
      checkSameTopic('candidates', topic, candidates.id);
      await log.deleteRecords(positions);
      for (const { partition, offset } of positions) deleted.set(partition, offset);
      tries = 0;
    } catch (error) {
      if (!(error instanceof StreamcoverError) || error instanceof StateLostError) throw error;
      const isRefused = !signal.aborted && (!retryCause(error) || tries >= MOST_TRIES);
      if (isRefused && !hasWarned) logger.warn(describeUndeleted(error));
      hasWarned ||= isRefused;
      await sleep(clock, isRefused ? REFUSED_PAUSE_MS : OUTAGE_PAUSE_MS, signal);
    }
  }
}
