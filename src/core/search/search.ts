import type { Answer } from '../state/answer.js';
import { Goal } from './goal.js';
import type { Problem } from '../problem.js';
import type { Random } from './random.js';
import type { StoredElement } from '../state/types.js';
import { WorkMeter, type Steps } from './steps.js';
import { type Choice, Subset } from './subset.js';
import { chooseSearch } from './choose.js';
import { searchExhaustively } from './exhaustive.js';
import { Incumbent } from './incumbent.js';
import { betterAnswer, indicesIn } from './refine.js';
import { StandIn } from './stand-in.js';

/** The arithmetic steps of one search at effort 1: about a second. A small pool gets less. */
const FULL_WORK = 3e8;
const WORK_PER_SQUARED_ELEMENT = 4000;
/** A new element needs a dozen turns of the event loop to reach the solver, and each waits for a slice. */
const SLICE_WORK = 300_000;

/** A pool this small may have few enough choices to try them all, within this share of the work. */
const EXHAUSTIVE = { mostPool: 20, share: 0.5 };

/** On a large pool a short trial comes first, and nobody is kept waiting for more unless it gained this share. */
const TRIAL = { leastPool: 5000, share: 0.15, leastProgress: 0.003 };

/** Rounds of search, as shares of the effort. In idle time short ones come first, since new elements may end it. */
export const ONE_ROUND = [1];
export const PROVING_ROUNDS = [1, 2];
export const IDLE_ROUNDS = [1 / 16, 1 / 4, 1, 2];

/** Local search over a fixed pool, which can be run a slice at a time. */
export class Search<Payload> {
  isDone = false;
  private readonly incumbent: Incumbent;
  private readonly steps: Steps;
  /** What the moves are judged by. Its values are `base` below those of f, or a little less. */
  private readonly problem: Problem<Payload>;
  private readonly base: number;
  private scored: Choice | undefined;

  /** `answer` must lie within the pool. */
  constructor(
    private readonly asked: Problem<Payload>,
    private readonly pool: readonly StoredElement<Payload>[],
    private answer: Answer<Payload>,
    { random, rounds }: { random: Random; rounds: readonly number[] },
  ) {
    const standIn = StandIn.suiting(asked, pool, answer);
    const problem = (this.problem = standIn?.problemFor(answer) ?? asked);
    this.base = standIn?.base ?? 0;
    const { value, weight } = standIn?.seen(answer) ?? answer;
    const start = { members: indicesIn(pool, answer), value, weight };
    this.incumbent = new Incumbent(new Goal(problem), start, random, new WorkMeter());
    const work = problem.effort * Math.min(FULL_WORK, WORK_PER_SQUARED_ELEMENT * pool.length ** 2);
    this.steps = this.run(rounds, work);
  }

  runSlice(): Answer<Payload> {
    return this.runUntil(this.incumbent.meter.spent + SLICE_WORK);
  }

  runToEnd(): Answer<Payload> {
    return this.runUntil(Infinity);
  }

  private runUntil(work: number): Answer<Payload> {
    const { incumbent } = this;
    while (!this.isDone && incumbent.meter.spent < work) {
      this.isDone = incumbent.isOptimal || (this.steps.next().done ?? false);
    }
    const { best } = incumbent;
    if (best === this.scored) return this.answer;
    this.scored = best;
    return (this.answer = betterAnswer(this.asked, this.pool, { ...best, value: best.value + this.base }, this.answer));
  }

  private *run(rounds: readonly number[], work: number): Steps {
    const { problem, pool, incumbent } = this;
    const { objective } = problem;
    // Greedy has taken all that a monotone objective can give, so a target that it missed is out of reach.
    if (objective.monotone && problem.target !== undefined && !incumbent.isMet) return;
    if (problem.effort === 0 || incumbent.best.members.length === 0) return;

    if (pool.length <= EXHAUSTIVE.mostPool) {
      const empty = Subset.of(objective, pool, incumbent.meter);
      if (yield* searchExhaustively(empty, incumbent, EXHAUSTIVE.share * work)) return;
    }
    const searchFor = chooseSearch(problem, pool, incumbent);
    if (pool.length >= TRIAL.leastPool && rounds === ONE_ROUND) {
      const before = incumbent.best;
      yield* searchFor(TRIAL.share * work);
      const { value, weight } = incumbent.best;
      const progress = problem.target === undefined ? value / before.value : before.weight / weight;
      const isUnmet = problem.target !== undefined && !incumbent.goal.isMet(before.value);
      if (progress < 1 + TRIAL.leastProgress && !isUnmet) return;
    }
    for (const share of rounds) yield* searchFor(share * work);
  }
}
