import type { Context } from '../runtime/context.js';
import type { Position } from '../topics/log.js';
import { retryCause } from '../runtime/retrier.js';
import type { Follower } from '../follower/follower.js';
import { Session } from './session.js';
import type { ScreenLoad } from './timing.js';

/** How long a last refresh may hold up a rebalance or a stop. The next owner redoes what is not committed. */
const LAST_REFRESH_MS = 2000;

/** Solves this member's candidates partitions for one generation of the group. */
export class Solver {
  private session: Session | undefined;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly partitions: readonly number[],
    private readonly signal: AbortSignal,
  ) {}

  get positions(): Position[] {
    return this.session?.positions ?? [];
  }

  get demandPositions(): Position[] {
    return this.session?.demandPositions ?? [];
  }

  /** Runs until the signal, and tries to commit what it has done. */
  async run(screenLoad: () => ScreenLoad): Promise<void> {
    const { signal } = this;
    try {
      while (!signal.aborted) await this.context.retrier.run('solve', signal, () => this.step(screenLoad()));
      await this.finish();
    } catch (error) {
      if (error !== signal.reason) throw error;
    } finally {
      await this.session?.close();
    }
  }

  /** After any error the writers and the unsaved state are dropped, and the next step fences and reloads. */
  private async step(load: ScreenLoad): Promise<void> {
    const session = this.session ?? new Session(this.context, this.follower, this.signal);
    try {
      await (this.session ? session.step(load) : session.open(this.partitions));
      this.session = session;
    } catch (error) {
      this.session = undefined;
      await session.close();
      throw error;
    }
  }

  private async finish(): Promise<void> {
    const deadline = new AbortController();
    const cancel = this.context.clock.after(LAST_REFRESH_MS, () => deadline.abort());
    try {
      await this.session?.finish(deadline.signal);
    } catch (error) {
      if (error !== deadline.signal.reason && !retryCause(error)) throw error;
    } finally {
      cancel();
    }
  }
}
