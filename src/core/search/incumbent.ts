import type { Goal, Score } from './goal.js';
import type { Random } from './random.js';
import type { WorkMeter } from './steps.js';
import type { Choice } from './subset.js';

/** What the searches over one pool share: the goal, the best choice so far, chance and the count of work. */
export class Incumbent {
  /** A lower bound on the weight of any choice that meets the target. */
  leastWeight = 0;

  constructor(
    readonly goal: Goal,
    public best: Choice,
    readonly random: Random,
    readonly meter: WorkMeter,
    private readonly onGain?: (best: Choice) => void,
  ) {}

  get isMet(): boolean {
    return this.goal.isMet(this.best.value) && !this.best.lack;
  }

  /** Like `isMet`, but it can be true with a budget too. */
  get isFeasible(): boolean {
    return this.goal.isMetBy(this.best);
  }

  get isOptimal(): boolean {
    return this.isMet && this.best.weight <= this.leastWeight * (1 + 1e-8);
  }

  /** The most that a better choice can weigh. */
  get weightToBeat(): number {
    return this.isMet ? this.best.weight * (1 - 1e-9) : this.goal.budget;
  }

  /** Keeps a search's current subset if it is the best yet. */
  consider(current: Score & { snapshot(): Choice }): boolean {
    if (!this.goal.prefers(current, this.best)) return false;
    // A snapshot sums its weight afresh, so it may turn out to be no better.
    const choice = current.snapshot();
    this.meter.spent += choice.members.length * 4;
    if (!this.goal.prefers(choice, this.best)) return false;
    this.best = choice;
    this.onGain?.(choice);
    return true;
  }

  /** For a search of part of the pool, where element i is `indices[i]` of the whole. The part must hold `best`. */
  within(indices: readonly number[]): Incumbent {
    const positions = new Map(indices.map((index, position) => [index, position]));
    const start = { ...this.best, members: this.best.members.map((index) => positions.get(index)!) };
    return this.forProxy(this.goal, start, (choice) => ({
      ...choice,
      members: choice.members.map((position) => indices[position]!),
    }));
  }

  /** For a search of another problem, whose choices stand for choices of this one. Its gains are passed on. */
  forProxy(goal: Goal, start: Choice, translate: (choice: Choice) => Choice): Incumbent {
    const passOn = (choice: Choice): void => {
      const own = translate(choice);
      this.consider({ ...own, snapshot: () => own });
    };
    passOn(start);
    return new Incumbent(goal, start, this.random, this.meter, passOn);
  }
}
