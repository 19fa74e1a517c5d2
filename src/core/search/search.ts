import type { Answer } from '../state/answer.js';
import { Goal, type Score } from './goal.js';
import type { Problem } from '../problem.js';
import type { Random } from './random.js';
import type { StoredElement } from '../state/types.js';
import { WorkMeter, type Steps } from './steps.js';
import { type Choice, Subset } from './subset.js';
import { chooseSearch } from './choose.js';
import type { Deadline } from './deadline.js';
import { entriesOf } from './entries.js';
import { searchExhaustively } from './exhaustive.js';
import { Incumbent } from './incumbent.js';
import { betterAnswer, indicesIn } from './refine.js';
import { searchAllChoices } from './rules/exhaustive.js';
import { isConstrained, RuledPool } from './rules/pool.js';
import { type Plan, Schedule } from './schedule.js';
import { StandIn } from './stand-in.js';

/** A new element needs a dozen turns of the event loop to reach the solver, and each waits for a slice. */
const SLICE_WORK = 300_000;
/** Scoring an answer afresh is slow on a large pool, so slices do this much work for each entry in between. */
const WORK_BETWEEN_SCORES = 30;
/** A pool this small may have few enough choices to try them all, within this share of the work. */
const EXHAUSTIVE = { mostPool: 20, share: 0.5 };
/** What an element counts for where the objective has no items. */
const USUAL_ENTRIES = 4;

/** Steps that tell the best score so far, when they know it. */
export type Searching<Result = void> = Generator<Score | void, Result, void>;

/** Why a search left off where a longer one might have done better. */
export type Cutoff = 'gaining' | 'unstarted';

export interface SearchOptions {
  readonly random: Random;
  readonly plan: Plan;
  readonly deadline: Deadline;
  /** A bound: an answer that costs no more than this is optimal. */
  readonly leastCost?: number;
}

/** Local search over a fixed pool, which can be run a slice at a time. */
export class Search<Payload> {
  isDone = false;
  cutoff: Cutoff | undefined;
  private readonly incumbent: Incumbent;
  private readonly steps: Steps;
  /** What the moves are judged by. Its values are `base` below those of f, or a little less. */
  private readonly problem: Problem<Payload>;
  private readonly base: number;
  private schedule: Schedule | undefined;
  private entries = 0;
  private scored: { choice?: Choice; atWork: number } = { atWork: 0 };

  /** `answer` must lie within the pool. */
  constructor(
    private readonly asked: Problem<Payload>,
    private readonly pool: readonly StoredElement<Payload>[],
    private answer: Answer<Payload>,
    private readonly options: SearchOptions,
  ) {
    const standIn = StandIn.suiting(asked, pool, answer);
    const problem = (this.problem = standIn?.problemFor(answer) ?? asked);
    this.base = standIn?.base ?? 0;
    const { value, weight, lack } = standIn?.seen(answer) ?? answer;
    const start = { members: indicesIn(pool, answer), value, weight, lack };
    this.incumbent = new Incumbent(new Goal(problem), start, options.random, new WorkMeter());
    this.steps = this.run();
    this.isDone = !this.canGain;
  }

  runSlice(): Answer<Payload> {
    const { meter } = this.incumbent;
    for (const end = meter.spent + SLICE_WORK; !this.isDone && meter.spent < end;) this.step();
    const isDue = this.isDone || meter.spent >= this.scored.atWork + WORK_BETWEEN_SCORES * this.entries;
    return isDue ? this.score() : this.answer;
  }

  *runFully(): Searching<Answer<Payload>> {
    const { paid = { value: 0, weight: 0 } } = this.asked;
    for (this.step(); !this.isDone; this.step()) {
      const { value, weight } = this.best;
      yield { value: value + paid.value, weight: weight + paid.weight };
    }
    return this.score();
  }

  private get canGain(): boolean {
    const { problem, incumbent } = this;
    // Unless it can get stuck, greedy has taken all that there is, so a target that it missed is out of reach.
    const canGetStuck = !problem.objective.monotone || problem.atMost !== undefined;
    if (!canGetStuck && problem.target !== undefined && !incumbent.isMet) return false;
    return problem.effort > 0 && incumbent.best.members.length > 0;
  }

  private get best(): Choice {
    const { best } = this.incumbent;
    return { ...best, value: best.value + this.base };
  }

  private get isOptimal(): boolean {
    const { incumbent, options } = this;
    const { goal, isFeasible } = incumbent;
    if (incumbent.isOptimal || options.leastCost === undefined) return incumbent.isOptimal;
    const excess = goal.costOf(this.best) - options.leastCost;
    return isFeasible && excess <= 1e-8 * Math.abs(options.leastCost);
  }

  private step(): void {
    const { deadline } = this.options;
    if (this.isDone || this.isOptimal) return void (this.isDone = true);
    if (deadline.isOver) this.cutOff();
    else if (this.steps.next().done) this.isDone = true;
    this.schedule?.mark();
  }

  private cutOff(): void {
    this.isDone = true;
    // Whoever interrupts says so.
    if (this.options.deadline.isInterrupted) return;
    if (!this.schedule) this.cutoff = 'unstarted';
    else if (this.schedule.isGaining && !this.isOptimal) this.cutoff = 'gaining';
  }

  private score(): Answer<Payload> {
    const { best, meter } = this.incumbent;
    if (best === this.scored.choice) return this.answer;
    this.scored = { choice: best, atWork: meter.spent };
    return (this.answer = betterAnswer(this.asked, this.pool, this.best, this.answer));
  }

  private *run(): Steps {
    const { problem, pool, incumbent } = this;
    const { objective, effort } = problem;
    const { plan, deadline } = this.options;
    const { meter } = incumbent;
    const entries = (this.entries = entriesOf(problem, pool) ?? USUAL_ENTRIES * pool.length);
    const schedule = (this.schedule = new Schedule({ effort, poolSize: pool.length, entries }, incumbent));
    if (pool.length <= EXHAUSTIVE.mostPool) {
      const work = deadline.isTimed ? Infinity : EXHAUSTIVE.share * schedule.roundWork;
      const isSettled = yield* isConstrained(problem.parts)
        ? searchAllChoices(new RuledPool(problem, pool), incumbent, work)
        : searchExhaustively(Subset.of(objective, pool, meter), incumbent, work);
      if (isSettled) return;
    }
    const searchFor = chooseSearch(problem, pool, incumbent);
    for (const work of deadline.isTimed ? schedule.byTime(deadline) : schedule.byWork(plan)) {
      const before = meter.spent;
      yield* searchFor(work);
      if (meter.spent === before) return;
      yield;
    }
    this.cutOff();
  }
}
