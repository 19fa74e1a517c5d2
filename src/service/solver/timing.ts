import type { Context } from '../runtime/context.js';

/** What this member's screen is doing: keeping up, working through a backlog, or waiting for the solvers. */
export type ScreenLoad = 'keeping-up' | 'behind' | 'paused';

/** Under a backlog the search gets one slice this often, so that a stream that is never idle still gains from it. */
const BUSY_SEARCH_INTERVAL_MS = 2000;
/** Under a backlog an answer is soon out of date, so the solver rests this many times as long as it refreshed. */
const REST_PER_REFRESH = 10;
const LONGEST_REST_MS = 5000;
/** A resting solver looks this often whether the backlog is still there. */
const REST_CHECK_MS = 20;
/** Shorter ones come and go under any heavy load. */
const LONG_BACKLOG_MS = 1000;
/** Its last candidates may reach the solver this long after the screen has caught up. */
const END_OF_BACKLOG_MS = 150;

/** Shares one thread between the screen, the refreshes and the search. A time of 0 or less means now. */
export class Timing {
  private committedAt = -Infinity;
  private searchedAt = -Infinity;
  private restMs = 0;
  private behindSince: number | undefined;
  private caughtUpAt = -Infinity;

  constructor(private readonly context: Pick<Context, 'clock' | 'settings'>) {}

  commitIn(load: ScreenLoad, unsavedCandidates: number): number {
    const { commitIntervalMs, maxCandidateLag } = this.context.settings.service;
    const now = this.context.clock.now();
    this.noteLoad(load, now);
    const isEndOfBacklog = load === 'keeping-up' && now - this.caughtUpAt < END_OF_BACKLOG_MS;
    // The screens are about to pause, or the last of a backlog is coming in, so waiting would gather nothing.
    if (unsavedCandidates >= maxCandidateLag / 2 || isEndOfBacklog) return 0;
    const elapsed = now - this.committedAt;
    const rest = load === 'behind' ? Math.min(this.restMs - elapsed, REST_CHECK_MS) : 0;
    return Math.max(commitIntervalMs - elapsed, rest);
  }

  searchIn(load: ScreenLoad): number {
    return load === 'keeping-up' ? 0 : this.searchedAt + BUSY_SEARCH_INTERVAL_MS - this.context.clock.now();
  }

  committed(refreshMs: number): void {
    this.committedAt = this.context.clock.now();
    this.restMs = Math.min(REST_PER_REFRESH * refreshMs, LONGEST_REST_MS);
  }

  searched(): void {
    this.searchedAt = this.context.clock.now();
  }

  private noteLoad(load: ScreenLoad, now: number): void {
    if (load !== 'keeping-up') return void (this.behindSince ??= now);
    if (now - (this.behindSince ?? now) >= LONG_BACKLOG_MS) this.caughtUpAt = now;
    this.behindSince = undefined;
  }
}
