import type { Problem } from '../../core/problem.js';
import { traced } from '../../core/state/id-lists.js';
import { compareFiles, filesOf } from '../demand/file-settings.js';
import { SavedProblems } from '../demand/saved-problems.js';
import { SharedFiles } from '../demand/shared-files.js';
import type { Goal, Manifest } from '../formats/changelog.js';
import { encodeSignal } from '../formats/candidate.js';
import { goalWithFiles, problemUnder } from '../goal.js';
import { addressed } from '../topics/log.js';
import type { Context } from '../runtime/context.js';
import type { ChangelogState } from './changelog-state.js';
import { checkPartition, isMisread, savedFiles, savedGoal } from './manifest.js';

interface Checked {
  readonly manifest: Manifest;
  readonly goal: Goal | undefined;
  /** Undefined while this member lacks the files that count. */
  readonly problem: Problem | undefined;
  /** How this member's files stand to those that the state began with, unless others have taken their place. */
  readonly files: ReturnType<typeof compareFiles> | 'replaced';
}

/** Holds this member's settings to each partition's manifest and goal, and knows which problem counts there. */
export class Agreement {
  /** The pins and the traced ids of every goal that was met so far. */
  readonly pins = new Set<string>();
  readonly sharedFiles: SharedFiles;
  readonly savedProblems: SavedProblems;
  private readonly checked = new Map<number, Checked>();
  private readonly misread = new Set<number>();
  private warnedOf = 0;

  constructor(
    private readonly context: Context,
    private readonly state: ChangelogState,
  ) {
    this.sharedFiles = new SharedFiles(context, state);
    this.savedProblems = new SavedProblems(context, state);
  }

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

  filesIn(partition: number): Checked['files'] {
    return this.checked.get(partition)?.files ?? 'same';
  }

  /** This member's goal. Unless its files are those that the state began with, they are shared first, and part of it. */
  async ownGoal(signal: AbortSignal): Promise<Goal> {
    const { founding, problem } = this.context;
    // Even if every partition has the same now, since a revision in between may be on its way.
    if (problem.given) await this.sharedFiles.shareGiven(signal);
    if ([...this.checked.values()].every(({ files }) => files === 'same' || files === 'reordered'))
      return founding!.goal;
    await this.sharedFiles.share(signal);
    return goalWithFiles(founding!.goal, problem);
  }

  /** The partitions that have no goal, or one of a lower revision than this member's. */
  get behind(): number[] {
    const { revision = 0 } = this.context.problem;
    return [...this.checked]
      .filter(([, { goal }]) => (goal?.revision ?? -1) < revision)
      .map(([partition]) => partition);
  }

  /** Sends this member's goal to the partitions that are behind. */
  async announce(signal: AbortSignal): Promise<void> {
    const { log, retrier, topics } = this.context;
    if (this.behind.length === 0) return;
    const value = encodeSignal({ kind: 'Goal', ...(await this.ownGoal(signal)) });
    const records = this.behind.map((partition) => addressed(topics.candidates.name, partition, { key: null, value }));
    if (records.length > 0) await retrier.run('announce the revision', signal, () => log.append(records));
  }

  /** To be called after each read of a partition. Throws if the state is of another problem. */
  async check(partition: number): Promise<void> {
    // Files that a partition waits for come in another.
    const waiting = [...this.checked].filter(([, { problem }]) => !problem).map(([other]) => other);
    for (const one of new Set([partition, ...waiting])) await this.checkOne(one);
  }

  private async checkOne(partition: number): Promise<void> {
    const { context, state } = this;
    const [manifest, goal] = [state.manifests.get(partition), state.goals.get(partition)];
    const known = this.checked.get(partition);
    if (!manifest || (manifest === known?.manifest && goal === known.goal && known.problem)) return;
    checkPartition(state, partition, context);
    // The first transaction, which may also hold a goal and an origin, ends with the progress.
    if (!state.progress.has(partition)) return;
    const saved = savedGoal(state, partition);
    const withFiles = await this.savedProblems.withFilesOf(saved, partition);
    const problem = problemUnder(saved, withFiles ?? context.problem);
    const first = filesOf(context.problem) && savedFiles(manifest, saved, context);
    const files = !first ? 'same' : first.digest === undefined ? compareFiles(first, context.problem) : 'replaced';
    this.checked.set(partition, { manifest, goal, problem: withFiles && problem, files });
    if (isMisread(manifest, context)) this.misread.add(partition);
    else this.misread.delete(partition);
    for (const id of [...(problem.pinned ?? []), ...traced(problem)]) {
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
