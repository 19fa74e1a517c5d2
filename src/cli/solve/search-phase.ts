// What follows the first reading: it shares out the time limit, shows progress, and lets Ctrl-C end it with an answer.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Problem } from '../../core/problem.js';
import { Deadline } from '../../core/search/deadline.js';
import type { Score } from '../../core/search/goal.js';
import type { Searching } from '../../core/search/search.js';
import type { Progress } from '../progress.js';
import { amount, counted } from '../summary.js';

/** A signal is heard only when the event loop turns. */
const TURN_MS = 50;
/** `npx` passes on the Ctrl-C that the terminal has sent to both. One that comes later than this ends the process. */
const ECHO_MS = 500;
/** Searches that take turns all have something to show at an interruption, but each holds memory. */
const MOST_AT_ONCE = 32;
const SEARCHING = 'searching the stored elements for a better answer';

/** One group's search. */
export type Job<Result> = (deadline: Deadline) => Searching<Result>;

type Asked = Pick<Problem, 'timeLimit'>;

export class SearchPhase {
  private started: Deadline | undefined;
  private turnedAt = performance.now();

  private constructor(
    private readonly problem: Asked,
    private readonly progress: Progress,
    private readonly signal: AbortSignal,
  ) {}

  /** The clock starts when this is first read. */
  get deadline(): Deadline {
    return (this.started ??= Deadline.of(this.problem, () => performance.now(), this.signal));
  }

  static async during<Result>(
    problem: Asked,
    progress: Progress,
    work: (phase: SearchPhase) => Promise<Result>,
  ): Promise<Result> {
    const stop = new AbortController();
    const stopListening = (): void => void process.off('SIGINT', interrupt);
    const interrupt = (): void => {
      stop.abort();
      progress.note('the search was interrupted, so this is the best answer that it had found so far');
      setTimeout(stopListening, ECHO_MS).unref();
    };
    process.on('SIGINT', interrupt);
    try {
      if (problem.timeLimit !== undefined)
        progress.say(`searching for up to ${problem.timeLimit}; Ctrl-C gives the best answer so far`);
      progress.show(SEARCHING);
      return await work(new SearchPhase(problem, progress, stop.signal));
    } finally {
      if (!stop.signal.aborted) stopListening();
    }
  }

  show(text: string): void {
    const { isTimed, msPassed, msLeft } = this.deadline;
    this.progress.show(text, isTimed ? msPassed / (msPassed + msLeft) : undefined);
  }

  /** The results, in the order of the jobs. */
  async run<Result>(jobs: readonly Job<Result>[]): Promise<Result[]> {
    const results: Result[] = [];
    const atOnce = this.deadline.isTimed ? MOST_AT_ONCE : 1;
    for (let first = 0; first < jobs.length; first += atOnce) {
      const batch = jobs.slice(first, first + atOnce);
      const deadline = this.deadline.part(batch.length / (jobs.length - first));
      const running = new Map(batch.map((job, at) => [first + at, job(deadline)]));
      while (running.size > 0) {
        for (const [at, steps] of running) {
          const step = steps.next();
          if (step.done) results[at] = step.value;
          if (step.done) running.delete(at);
          if (performance.now() - this.turnedAt < TURN_MS) continue;
          const left = jobs.length - first - batch.length + running.size;
          await this.turn(jobs.length > 1 ? `${counted(left, 'group')} left` : this.describe(step));
        }
      }
    }
    return results;
  }

  private describe({ done, value: best }: IteratorResult<Score | void, unknown>): string | undefined {
    if (done || !best) return undefined;
    const { value, weight } = best;
    return `the best answer so far is worth ${amount(value)} and weighs ${amount(weight)}`;
  }

  private async turn(state: string | undefined): Promise<void> {
    this.show(state ? `searching: ${state}` : SEARCHING);
    await nextTurn();
    this.turnedAt = performance.now();
  }
}
