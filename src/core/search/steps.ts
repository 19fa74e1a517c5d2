/** A long computation that pauses every few milliseconds, so that its caller can do other things. */
export type Steps<Result = void> = Generator<void, Result, void>;

/** One round of a local search, of about so much work. It may be called again and again, and dropped at any pause. */
export type Searcher = (work: number) => Steps;

export function runToEnd<Result>(steps: Generator<unknown, Result, void>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Work is counted in arithmetic steps, never in time, so that results repeat. This much is a millisecond or two. */
const WORK_PER_STEP = 200_000;

export class WorkMeter {
  spent = 0;
  private nextPause = WORK_PER_STEP;

  /** True once for each step's worth of work. */
  shouldPause(): boolean {
    if (this.spent < this.nextPause) return false;
    this.nextPause = this.spent + WORK_PER_STEP;
    return true;
  }
}
