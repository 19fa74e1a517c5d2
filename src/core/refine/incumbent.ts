import type { Goal, Score } from '../goal.js';
import type { Random } from '../random.js';
import type { WorkMeter } from '../steps.js';
import type { Choice } from '../subset.js';

/** What the searches over one pool share: the goal, the best choice so far, chance and the count of work. */
export class Incumbent {
  constructor(
    readonly goal: Goal,
    public best: Choice,
    readonly random: Random,
    readonly meter: WorkMeter,
  ) {}

  /** Keeps a search's current subset if it is the best yet. */
  consider(current: Score & { snapshot(): Choice }): boolean {
    if (!this.goal.prefers(current, this.best)) return false;
    // A snapshot sums its weight afresh, so it may turn out to be no better.
    const choice = current.snapshot();
    this.meter.spent += choice.members.length * 4;
    if (!this.goal.prefers(choice, this.best)) return false;
    this.best = choice;
    return true;
  }
}
