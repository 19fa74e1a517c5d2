import type { Answer } from '../answer.js';
import { Goal } from '../goal.js';
import type { Problem } from '../problem.js';
import type { Random } from '../random.js';
import type { StoredElement } from '../state.js';
import { WorkMeter, type Steps } from '../steps.js';
import { Subset } from '../subset.js';
import { Incumbent } from './incumbent.js';
import { rebuildSearch } from './rebuild.js';
import { betterAnswer, indicesIn } from './refine.js';

const SLICE_WORK = 4_000_000;
/** A search in idle time goes on for this many times the effort of one that somebody waits for. */
const IDLE_FACTOR = 3;

/** Local search over a fixed pool, which can be run a slice at a time. */
export class Search<Payload> {
  private readonly incumbent: Incumbent;
  private readonly steps: Steps;
  private readonly effort: number;
  private isDone = false;

  constructor(
    private readonly problem: Problem<Payload>,
    private readonly pool: readonly StoredElement<Payload>[],
    private answer: Answer<Payload>,
    random: Random,
  ) {
    const start = { members: indicesIn(pool, answer), value: answer.value, weight: answer.weight };
    this.incumbent = new Incumbent(new Goal(problem), start, random, new WorkMeter());
    this.effort = problem.effort * Math.min(1e8, 1000 * pool.length ** 2);
    this.steps = rebuildSearch(new Subset(problem.objective, pool, this.incumbent.meter), this.incumbent);
  }

  get isExhausted(): boolean {
    return this.isDone || this.incumbent.meter.spent >= this.effort * IDLE_FACTOR;
  }

  runSlice(): Answer<Payload> {
    return this.runUntil(Math.min(this.effort * IDLE_FACTOR, this.incumbent.meter.spent + SLICE_WORK));
  }

  runOnce(): Answer<Payload> {
    return this.runUntil(this.effort);
  }

  private runUntil(work: number): Answer<Payload> {
    while (!this.isDone && this.incumbent.meter.spent < work) this.isDone = this.steps.next().done ?? false;
    return (this.answer = betterAnswer(this.problem, this.pool, this.incumbent.best, this.answer));
  }
}
