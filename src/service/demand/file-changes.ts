// A solver's steps where the files that count are not, or not yet, those of its member.
import { UsageError } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import { fingerprintOf } from '../../core/state/fingerprint.js';
import type { ChangelogState } from '../follower/changelog-state.js';
import type { Follower } from '../follower/follower.js';
import { manifestOf } from '../follower/manifest.js';
import type { Goal } from '../goal.js';
import { Pacer } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import type { PartitionSolver } from '../solver/partition-solver.js';
import { fileSettingsIn } from './file-settings.js';

/** Files are shared in partition 0, before any goal names them. */
const readSharedFiles = ({ topics }: Context, follower: Follower, signal: AbortSignal): Promise<unknown> =>
  follower.catchUp({ topic: topics.changelog.name, partition: 0 }, signal, async () => {});

const lacksFiles = (revision: number): UsageError =>
  new UsageError(
    `revision ${revision} has other files than this member, and the changelog does not hold them. Give this member ` +
      'those files and that revision, or a higher one',
  );

const hasOtherGiven = ({ problem }: Context, state: ChangelogState, partition: number): boolean =>
  ![undefined, fingerprintOf(problem).given].includes(state.goals.get(partition)?.settings.given);

/** The problem to load a partition with. A member with new files may not know the former ones, and then has its own. */
export async function problemOfPartition(
  context: Context,
  follower: Follower,
  partition: number,
  signal: AbortSignal,
): Promise<Problem> {
  const { agreement, state } = follower;
  if (
    !agreement.problemOf(partition) &&
    (agreement.filesIn(partition) === 'replaced' || hasOtherGiven(context, state, partition))
  ) {
    await readSharedFiles(context, follower, signal);
    if (!agreement.problemOf(partition) && !agreement.behind.includes(partition))
      throw lacksFiles(state.goals.get(partition)!.revision);
  }
  return agreement.problemOf(partition) ?? context.problem;
}

/** At a takeover, before anything is solved. */
export async function followOwnFiles(
  context: Context,
  follower: Follower,
  solver: PartitionSolver,
  signal: AbortSignal,
): Promise<void> {
  const { agreement, state } = follower;
  const { partition } = solver;
  const files = agreement.filesIn(partition);
  if (
    (files === 'same' || files === 'reordered') &&
    (agreement.problemOf(partition) || !hasOtherGiven(context, state, partition))
  ) {
    const manifest = state.manifests.get(partition);
    const { rows, axes, fingerprint: own } = manifestOf(context);
    const isReordered = files === 'reordered';
    if (!manifest || agreement.needsMigration(partition) || (!isReordered && manifest.rows === rows)) return;
    // The rest stays, since in format 1 the manifest holds the goal.
    const fingerprint = { ...manifest.fingerprint, ...fileSettingsIn(own) };
    solver.describeFiles({ ...manifest, fingerprint, rows, axes }, { isReordered });
  } else if (agreement.behind.includes(partition)) {
    await follower.moved.until(signal, () => state.progress.has(0));
    await new Pacer(context.clock).run(solver.adopt(await agreement.ownGoal(signal), context.problem), signal);
  }
}

/** Adopts a goal that another member has announced, with its files. */
export async function followGoal(
  context: Context,
  follower: Follower,
  solver: PartitionSolver,
  goal: Goal,
  signal: AbortSignal,
): Promise<void> {
  await readSharedFiles(context, follower, signal);
  const own = await follower.agreement.savedProblems.withFilesOf(goal, solver.partition);
  if (!own) throw lacksFiles(goal.revision);
  await new Pacer(context.clock).run(solver.adopt(goal, own), signal);
}
