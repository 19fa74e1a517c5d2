import type { Follower } from '../follower/follower.js';
import { LOST_INPUT_NOTE } from '../formats/solution.js';
import { FieldNotes } from '../rules/field-notes.js';
import type { Wakeup } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { Pending } from '../runtime/pending.js';
import type { PartitionSolver } from './partition-solver.js';

/** The notes that the solutions of all groups have. */
export class SharedNotes {
  /** Each of these voids the guarantee. */
  voiding: readonly string[] = [];
  others: readonly string[] = [];
  private readonly fields: FieldNotes;
  private watching: Pending<never> | undefined;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    signal: AbortSignal,
  ) {
    this.fields = new FieldNotes(context, follower, signal);
  }

  async open(news: Wakeup): Promise<void> {
    await this.fields.look();
    this.update();
    this.watching = new Pending(this.fields.run(news), news);
  }

  /** The group whose solution is to tell of a fault, if no other has one. */
  get group(): string | undefined {
    return this.fields.group;
  }

  /** It throws what has ended the watch on the fields, if anything has. */
  get failure(): Promise<never> | undefined {
    return this.watching?.isSettled ? this.watching.promise : undefined;
  }

  /** True if a solution with these notes lacks none that is due. */
  areIn(notes: readonly string[]): boolean {
    return (
      [...this.voiding, ...this.context.notes].every((note) => notes.includes(note)) && this.fields.isSaidBy(notes)
    );
  }

  /** Has every group published again if the notes have changed. */
  tell(solvers: ReadonlyMap<number, PartitionSolver>): void {
    const { groups, progress } = this.follower.state;
    const { group } = this;
    // A solution beside an empty partition would look like lost state.
    if (group !== undefined && groups.size === 0 && progress.size === this.context.topics.changelog.partitions)
      for (const solver of solvers.values()) if (solver.isIdle) solver.admitGroups([group]);
    if (!this.update()) return;
    for (const solver of solvers.values()) for (const name of solver.groups.keys()) solver.publishAgain(name);
  }

  private update(): boolean {
    const voiding = this.follower.state.gaps.size > 0 ? [LOST_INPUT_NOTE] : [];
    const hasChanged = voiding.length > this.voiding.length || !this.fields.isSaidBy(this.others);
    [this.voiding, this.others] = [voiding, this.fields.notes];
    return hasChanged;
  }
}
