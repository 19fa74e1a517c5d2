import type { Engine } from '../../core/engine.js';
import type { Clock } from '../runtime/clock.js';

/** A rebuild waits for further withdrawals, and several times as long as the last one took. */
const GATHERING = { leastMs: 250, factor: 5 };
/** A share that has moved only a little waits until it has held still this long. */
const QUIET_MS = 1000;

/** When a group starts the new epoch that its engine needs, but does not yet insist on. */
export class RebuildTimer {
  /** By the clock's `now`. */
  dueAt: number;
  /** True from the due time until the next refresh, which then rebuilds. */
  isRinging = false;
  /** True if that is to be done though the engine sees no need. */
  isDemanded = false;
  private lastMs = 0;
  private target: number | undefined;

  constructor(
    private readonly clock: Clock,
    { isDue }: { isDue: boolean },
  ) {
    this.dueAt = isDue ? -Infinity : Infinity;
  }

  /** True if the time has come. */
  ring(): boolean {
    if (this.dueAt > this.clock.now()) return false;
    this.dueAt = Infinity;
    return (this.isRinging = true);
  }

  hurry(): void {
    this.dueAt = -Infinity;
  }

  demand(): void {
    this.isRinging = this.isDemanded = true;
  }

  /** `isOutdated` if an element has gone in this epoch. `rebuildMs` is set if the refresh began a new one. */
  refreshed(engine: Engine, { isOutdated, rebuildMs }: { isOutdated: boolean; rebuildMs: number | undefined }): void {
    const { target } = engine.problem;
    const hasMoved = target !== this.target;
    this.target = target;
    this.isRinging = this.isDemanded = false;
    this.lastMs = rebuildMs ?? this.lastMs;
    const now = this.clock.now();
    if (!engine.needsRebuild) this.dueAt = Infinity;
    else if (isOutdated)
      this.dueAt = Math.min(this.dueAt, now + Math.max(GATHERING.leastMs, GATHERING.factor * this.lastMs));
    else if (hasMoved || this.dueAt === Infinity) this.dueAt = now + QUIET_MS;
  }
}
