import type { Clock } from '../runtime/clock.js';

/** After some work the member rests this many times as long as it took. */
const REST = { factor: 4, leastMs: 250 };
const LEAST_QUIET_MS = 500;

/**
 * Paces the reading of input again. A rest leaves the thread to live input, so it ends early once that is quiet. Each
 * pause that is so used must be twice as long as the last, until the rests are made up for. A trickle of changes
 * therefore cuts only a few of them short.
 */
export class Rest {
  private endsAt = { least: -Infinity, usual: -Infinity };
  /** When the rests would have ended, had none been cut short. */
  private madeUpAt = -Infinity;
  private quietMs = LEAST_QUIET_MS;
  private pause: { readonly state: string | undefined; readonly since: number; isUsed: boolean } | undefined;

  /** `stateOf` gives the same text for as long as the input is quiet, and undefined under a backlog. */
  constructor(
    private readonly clock: Pick<Clock, 'now'>,
    private readonly stateOf: () => string | undefined,
  ) {}

  /** 0 or less once work may start. */
  get leftMs(): number {
    const now = this.clock.now();
    const { least, usual } = this.endsAt;
    const { since, isUsed } = this.pauseAt(now);
    const quietMs = isUsed ? 0 : this.quietMs;
    return Math.max(least, Math.min(usual, since + quietMs)) - now;
  }

  async after(work: () => Promise<void>): Promise<void> {
    const startedAt = this.clock.now();
    const pause = this.pauseAt(startedAt);
    if (startedAt >= this.madeUpAt) this.quietMs = LEAST_QUIET_MS;
    if (startedAt < this.endsAt.usual && !pause.isUsed) {
      pause.isUsed = true;
      this.quietMs *= 2;
    }
    await work();
    const now = this.clock.now();
    this.endsAt = { least: now + REST.leastMs, usual: now + REST.factor * (now - startedAt) };
    this.madeUpAt = Math.max(this.madeUpAt, startedAt) + (1 + REST.factor) * (now - startedAt);
  }

  private pauseAt(now: number): NonNullable<Rest['pause']> {
    const state = this.stateOf();
    if (state === undefined || state !== this.pause?.state) this.pause = { state, since: now, isUsed: false };
    return this.pause;
  }
}
