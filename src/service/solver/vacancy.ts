import type { Clock } from '../runtime/clock.js';

/** A group that never stored anything may have records that are all useless, and each of those would bring it back. */
const LINGER_MS = 600_000;

/** When a group that holds nothing may be freed. */
export class Vacancy {
  /** By the clock's `now`. */
  dueAt = Infinity;
  /** True once it has lost an element, or its demand has changed. */
  hasLost = false;
  private since: number | undefined;

  constructor(private readonly clock: Clock) {}

  get isOver(): boolean {
    return this.since !== undefined && (this.hasLost || this.clock.now() >= this.since + LINGER_MS);
  }

  /** True if the wait is over. */
  ring(): boolean {
    if (this.dueAt > this.clock.now()) return false;
    this.dueAt = Infinity;
    return true;
  }

  update({ isEmpty }: { isEmpty: boolean }): void {
    this.since = isEmpty ? (this.since ?? this.clock.now()) : undefined;
    this.dueAt = this.since === undefined || this.isOver ? Infinity : this.since + LINGER_MS;
  }
}
