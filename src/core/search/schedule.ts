import type { Deadline } from './deadline.js';
import type { Score } from './goal.js';
import type { Incumbent } from './incumbent.js';

/** The arithmetic steps of a usual round, which take about a second. A small pool gets fewer, and a large one more. */
export const ROUND = { usual: 3e8, perSquaredElement: 4000, perEntry: 300 };
/** A pool of more entries than this may get further rounds. Ten times the entries allow five times the work, up to a limit. */
const FURTHER = { leastEntries: 20_000, power: 0.7, most: 4.5e9 };
/** A round pays if it gains this share. */
const LEAST_GAIN = 0.001;
/** On a large pool a short trial comes first, and nobody is kept waiting for more unless it gained this share. */
const TRIAL = { leastPool: 5000, share: 0.15, leastGain: 0.003 };
/** Under a time limit, a short round measures the speed. The last aims to end early, since annealing gains at its end. */
const TIMED = { first: 1 / 16, growth: 3, aim: 0.9, leastWork: 1e6 };

/** How a search without a time limit opens. */
export interface Plan {
  /** As shares of the pool's round. */
  readonly rounds: readonly number[];
  readonly hasTrial?: boolean;
  /** No further rounds follow, even if they would pay. */
  readonly isFixed?: boolean;
}

export const PLANS = {
  usual: { rounds: [1], hasTrial: true },
  proving: { rounds: [1, 2] },
  /** Short rounds come first, since new elements may end the search. */
  idle: { rounds: [1 / 16, 1 / 4, 1, 2] },
} satisfies Record<string, Plan>;

export interface Workload {
  readonly effort: number;
  readonly poolSize: number;
  /** The pairs of an element and an item, or about as much for an objective that has no items. */
  readonly entries: number;
}

/** Decides how much work each round of a search gets, and when the rounds end. */
export class Schedule {
  readonly roundWork: number;
  /** The best score at each time that it was seen to change. */
  private readonly marks: (Score & { readonly work: number })[] = [];
  /** The work at which the last further round began. */
  private furtherFrom = Infinity;

  constructor(
    private readonly load: Workload,
    private readonly incumbent: Incumbent,
  ) {
    const { effort, poolSize, entries } = load;
    const bySize = Math.max(ROUND.usual, ROUND.perEntry * entries);
    this.roundWork = effort * Math.min(bySize, ROUND.perSquaredElement * poolSize ** 2);
    this.mark();
  }

  /** True if the last further round paid, or the last third of the work. The first round's gain on greedy says little. */
  get isGaining(): boolean {
    return this.gainSince(Math.min(this.furtherFrom, (2 / 3) * this.spent)) >= LEAST_GAIN;
  }

  /** To be called at each pause of the search. */
  mark(): void {
    const { value, weight, lack } = this.incumbent.best;
    const last = this.marks.at(-1);
    if (last?.value !== value || last.weight !== weight) this.marks.push({ value, weight, lack, work: this.spent });
  }

  /** Each round is to be run before the next is asked for. They double while they pay, and while the pool's size allows. */
  *byWork({ rounds, hasTrial, isFixed }: Plan): Generator<number, void, void> {
    const { effort, poolSize, entries } = this.load;
    const { goal, isMet } = this.incumbent;
    const trial = effort * Math.max(TRIAL.share * ROUND.usual, ROUND.perEntry * entries);
    let start = this.spent;
    if (hasTrial && poolSize >= TRIAL.leastPool && trial < this.roundWork / 2) {
      yield trial;
      if (this.gainSince(start) < TRIAL.leastGain && (isMet || !goal.hasTarget)) return;
    }
    let work = 0;
    for (const share of rounds) {
      start = this.spent;
      yield (work = share * this.roundWork);
    }
    const bySize = ROUND.usual * (entries / FURTHER.leastEntries) ** FURTHER.power;
    const most = isFixed ? 0 : effort * Math.min(bySize, FURTHER.most, ROUND.perSquaredElement * poolSize ** 2);
    while (most - this.spent >= work && this.gainSince(start) >= LEAST_GAIN) {
      start = this.furtherFrom = this.spent;
      yield (work = Math.min(2 * work, most - start));
    }
  }

  /** The rounds grow, and the last is cut to fit the time that is left. */
  *byTime(deadline: Deadline): Generator<number, void, void> {
    for (let work = TIMED.first * this.roundWork; !deadline.isOver;) {
      const [start, msBefore] = [this.spent, deadline.msLeft];
      yield work;
      const { msLeft } = deadline;
      const fitting = msLeft < msBefore ? (TIMED.aim * msLeft * (this.spent - start)) / (msBefore - msLeft) : Infinity;
      const grown = TIMED.growth * work;
      work = Math.max(TIMED.leastWork, fitting < 2 * grown ? fitting : grown);
    }
  }

  private get spent(): number {
    return this.incumbent.meter.spent;
  }

  private gainSince(work: number): number {
    const { goal, best, isMet } = this.incumbent;
    const before = this.marks.findLast((mark) => mark.work <= work) ?? this.marks[0]!;
    if (before.lack) return 1 - best.lack! / before.lack;
    if (!isMet) return (best.value - before.value) / Math.abs(before.value) || 0;
    return goal.isMet(before.value) ? before.weight / best.weight - 1 || 0 : Infinity;
  }
}
