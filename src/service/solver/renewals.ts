import type { Clock } from '../runtime/clock.js';
import type { GroupSolver } from './group-solver.js';
import type { Horizon } from './horizon.js';

/** The rest between renewals: after input has paused, while it goes on, and at least so much for each group and id. */
const REST_MS = { quiet: 500, steady: 15_000, perGroup: 20, perId: 0.2 };

/** Input that changes nothing still moves `asOf`, which a reader may be waiting for. So solutions are published again. */
export class Renewals {
  private isOwed = false;
  private lastAt = -Infinity;
  private costMs = 0;

  constructor(
    private readonly clock: Clock,
    private readonly horizon: Horizon,
  ) {}

  /** By the clock's `now`. */
  get dueAt(): number {
    if (!this.isOwed) return Infinity;
    return this.lastAt + Math.max(this.costMs, this.horizon.accounted!.isQuiet ? REST_MS.quiet : REST_MS.steady);
  }

  /** To be called when the horizon has advanced. */
  owe(): void {
    this.isOwed = true;
  }

  /** The groups to publish again now. */
  take(groups: Iterable<GroupSolver>): GroupSolver[] {
    if (this.dueAt > this.clock.now()) return [];
    this.isOwed = false;
    const dated = [...groups].filter((group) => group.isDated);
    if (dated.length === 0) return dated;
    this.lastAt = this.clock.now();
    this.costMs = dated.reduce((sum, { answerSize }) => sum + REST_MS.perGroup + REST_MS.perId * answerSize, 0);
    return dated;
  }
}
