import type { Follower } from '../follower/follower.js';
import { sleep } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { retryCause } from '../runtime/retrier.js';
import { type Assignment, OffsetOutOfRangeError } from '../topics/log.js';
import { DELIVERIES, type Delivery } from './deliveries.js';
import { InputPositions } from './input-positions.js';
import { ScreenSession } from './session.js';
import { Watermarks } from './watermarks.js';

/** A fenced member has most likely lost the partition, and should hear of it before it fences the new owner back. */
const REST_AFTER_FAILURE_MS = 500;

/** Screens this member's input partitions for one generation of the group. */
export class Screener {
  readonly positions: InputPositions;
  session: ScreenSession | undefined;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    assignment: Assignment,
    private readonly signal: AbortSignal,
  ) {
    this.positions = new InputPositions(context, follower.state, assignment);
  }

  /** Runs until the signal, and commits what it has done. */
  async run(): Promise<void> {
    const { signal } = this;
    const { clock, events, logger, retrier } = this.context;
    while (!signal.aborted) {
      try {
        await this.screenWith(await retrier.run('take over the input', signal, () => this.takeOver()));
      } catch (error) {
        if (error === signal.reason || error instanceof OffsetOutOfRangeError) continue;
        const cause = retryCause(error);
        if (!cause) throw error;
        events.emit('retried', cause);
        logger.warn(`cannot forward candidates: ${(error as Error).message}; going back to the last commit`);
        await sleep(clock, REST_AFTER_FAILURE_MS, signal);
      }
    }
  }

  private async takeOver(): Promise<Delivery> {
    const { context, follower, positions, signal } = this;
    const delivery = DELIVERIES[follower.format.delivery]({ context, follower, positions, signal });
    try {
      await delivery.takeOver();
      return delivery;
    } catch (error) {
      await delivery.sink.close();
      throw error;
    }
  }

  /** Returns at the generation's end, or when the state has gone on to a format with another delivery. */
  private async screenWith(delivery: Delivery): Promise<void> {
    const { sink } = delivery;
    const { context, follower, positions } = this;
    const ending = new AbortController();
    const { signal } = ending;
    const end = (): void => ending.abort(this.signal.reason);
    this.signal.addEventListener('abort', end);
    if (this.signal.aborted) end();
    const session = (this.session = new ScreenSession(context, follower, positions, sink, signal));
    const beside = delivery.accompany(session, signal);
    const watermarks = new Watermarks({ context, follower, positions }, session, delivery, signal);
    try {
      const results = await Promise.allSettled(
        [session.run(), beside, watermarks.run()].map((task) => task.finally(end)),
      );
      for (const result of [...results, ...(await Promise.allSettled([session.close()]))]) {
        if (result.status === 'rejected' && result.reason !== signal.reason) throw result.reason;
      }
      await positions.commit(sink, { final: true });
    } finally {
      this.session = undefined;
      this.signal.removeEventListener('abort', end);
      await sink.close();
    }
  }
}
