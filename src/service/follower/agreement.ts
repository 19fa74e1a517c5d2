import type { Problem } from '../../core/problem.js';
import type { Goal, Manifest } from '../formats/changelog.js';
import { encodeSignal } from '../formats/candidate.js';
import { problemUnder } from '../goal.js';
import { addressed } from '../topics/log.js';
import type { Context } from '../runtime/context.js';
import type { ChangelogState } from './changelog-state.js';
import { checkPartition, isMisread, savedGoal } from './manifest.js';

/** Holds this member's settings to each partition's manifest and goal, and knows which problem counts there. */
export class Agreement {
  /** The pins of every goal that was met so far. */
  readonly pins = new Set<string>();
  private readonly checked = new Map<number, { manifest: Manifest; goal: Goal | undefined; problem: Problem }>();
  private readonly misread = new Set<number>();
  private warnedOf = 0;

  constructor(
    private readonly context: Context,
    private readonly state: ChangelogState,
  ) {}

  /** True once every partition has a manifest that this member can go on from, and needs no migration. */
  get isFounded(): boolean {
    return this.checked.size === this.context.topics.changelog.partitions && this.misread.size === 0;
  }

  needsMigration(partition: number): boolean {
    return this.misread.has(partition);
  }

  problemOf(partition: number): Problem | undefined {
    return this.checked.get(partition)?.problem;
  }

  /** Sends this member's goal to the partitions that have none, or one of a lower revision. */
  async announce(goal: Goal, signal: AbortSignal): Promise<void> {
    const { log, retrier, topics } = this.context;
    const value = encodeSignal({ kind: 'Goal', ...goal });
    const behind = [...this.checked].filter(([, saved]) => (saved.goal?.revision ?? -1) < goal.revision);
    const records = behind.map(([partition]) => addressed(topics.candidates.name, partition, { key: null, value }));
    if (records.length > 0) await retrier.run('announce the revision', signal, () => log.append(records));
  }

  /** To be called after each read of a partition. Throws if the state is of another problem. */
  check(partition: number): void {
    const { context, state } = this;
    const [manifest, goal] = [state.manifests.get(partition), state.goals.get(partition)];
    const known = this.checked.get(partition);
    if (!manifest || (manifest === known?.manifest && goal === known.goal)) return;
    checkPartition(state, partition, context);
    // The first transaction, which may also hold a goal and an origin, ends with the progress.
    if (!state.progress.has(partition)) return;
    const problem = problemUnder(savedGoal(state, partition), context.problem);
    this.checked.set(partition, { manifest, goal, problem });
    if (isMisread(manifest, context)) this.misread.add(partition);
    else this.misread.delete(partition);
    for (const id of problem.pinned ?? []) {
      if (!this.pins.has(id)) context.held.watched.add(id);
      this.pins.add(id);
    }
    const own = context.problem.revision ?? 0;
    if (!goal || goal.revision <= Math.max(own, this.warnedOf)) return;
    this.warnedOf = goal.revision;
    context.logger.warn(
      `the state is at revision ${goal.revision} and problem.revision is ${own}, so this member follows the state's ` +
        `goal in place of its own. Give it the new settings`,
    );
  }
}
