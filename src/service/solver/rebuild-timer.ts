import type { Engine } from '../../core/engine.js';
import type { Clock } from '../runtime/clock.js';

/** A rebuild waits for further withdrawals until they pause for as long as the last one took, or for several times that. */
const GATHERING = { leastMs: 250, factor: 5 };
/** A share that has moved only a little waits until it has held still this long. */
const QUIET_MS = 1000;

/** When a group starts the new epoch that its engine needs, but does not yet insist on. */
export class RebuildTimer {
  /** True from the due time until the next refresh, which then rebuilds. */
  isRinging = false;
  /** True if that is to be done though the engine sees no need. */
  isDemanded = false;
  private latestAt: number;
  /** When an element last went or the demand changed, if that was in this epoch. */
  private outdatedAt = Infinity;
  private lastMs = 0;
  private target: number | undefined;

  constructor(
    private readonly clock: Clock,
    { isDue }: { isDue: boolean },
  ) {
    this.latestAt = isDue ? -Infinity : Infinity;
  }

  /** By the clock's `now`. Only a refresh sets it, so the repaired answer comes first. */
  get dueAt(): number {
    const { latestAt, outdatedAt, lastMs } = this;
    return latestAt === Infinity ? Infinity : Math.min(latestAt, outdatedAt + Math.max(GATHERING.leastMs, lastMs));
  }

  outdate(): void {
    this.outdatedAt = this.clock.now();
  }

  /** True if the time has come. */
  ring(): boolean {
    if (this.dueAt > this.clock.now()) return false;
    this.latestAt = Infinity;
    return (this.isRinging = true);
  }

  hurry(): void {
    this.latestAt = -Infinity;
  }

  demand(): void {
    this.isRinging = this.isDemanded = true;
  }

  /** `rebuildMs` is set if the refresh began a new epoch. */
  refreshed(engine: Engine, rebuildMs: number | undefined): void {
    const { target } = engine.problem;
    const hasMoved = target !== this.target;
    this.target = target;
    this.isRinging = this.isDemanded = false;
    this.lastMs = rebuildMs ?? this.lastMs;
    if (rebuildMs !== undefined) this.outdatedAt = Infinity;
    const now = this.clock.now();
    if (!engine.needsRebuild) this.latestAt = Infinity;
    else if (this.outdatedAt < Infinity)
      this.latestAt = Math.min(this.latestAt, now + Math.max(GATHERING.leastMs, GATHERING.factor * this.lastMs));
    else if (hasMoved || this.latestAt === Infinity) this.latestAt = now + QUIET_MS;
  }
}
