import { setMaxListeners } from 'node:events';
import type { FirstInput } from './first-input.js';
import type { Context } from './runtime/context.js';
import type { Assignment } from './topics/log.js';
import { Screener } from './screen/screener.js';
import { Solver } from './solver/solver.js';
import type { ScreenLoad } from './solver/timing.js';
import type { Follower } from './follower/follower.js';

/** A member's screen and solver, from one assignment until it is revoked. */
export class Generation {
  readonly inputPartitions: readonly number[];
  readonly solverPartitions: readonly number[];
  readonly screener: Screener;
  readonly solver: Solver;
  private readonly ending = new AbortController();
  private readonly tasks: Promise<void>[] = [];

  constructor(context: Context, follower: Follower, assignment: Assignment) {
    const { input, candidates } = context.topics;
    const { signal } = this.ending;
    setMaxListeners(0, signal);
    const partitionsOf = (name: string): number[] =>
      assignment.partitions.filter(({ topic }) => topic === name).map(({ partition }) => partition);
    this.inputPartitions = partitionsOf(input.name);
    // No group hashes to a partition that was added since the start.
    this.solverPartitions = partitionsOf(candidates.name).filter((partition) => partition < candidates.partitions);
    follower.copies.owned = new Set(this.solverPartitions);
    this.screener = new Screener(context, follower, assignment, signal);
    this.solver = new Solver(context, follower, this.solverPartitions, signal);
  }

  private get screenLoad(): ScreenLoad {
    const { session } = this.screener;
    if (session?.backpressure.paused) return 'paused';
    return session?.isBehind ? 'behind' : 'keeping-up';
  }

  start(firstInput: FirstInput, onFailure: (error: unknown) => void): void {
    const { signal } = this.ending;
    const launch = (work: () => Promise<void>): void => {
      const task = firstInput.arrival(signal).then(() => (signal.aborted ? undefined : work()));
      this.tasks.push(task.catch(onFailure));
    };
    if (this.inputPartitions.length > 0) launch(() => this.screener.run());
    if (this.solverPartitions.length > 0) launch(() => this.solver.run(() => this.screenLoad));
  }

  async end(): Promise<void> {
    this.ending.abort();
    await Promise.all(this.tasks);
  }
}
