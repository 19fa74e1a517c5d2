// The two ways of screening, of which the state's format picks one.
import type { Follower } from '../follower/follower.js';
import { checkInputPartitions } from '../follower/manifest.js';
import type { LiveScreen } from '../review/live-screen.js';
import { Reviewer } from '../review/reviewer.js';
import type { Context } from '../runtime/context.js';
import type { StateFormat } from '../state-format.js';
import type { InputPositions } from './input-positions.js';
import { appendingSink, type Sink, TransactionalSink } from './sinks.js';

export interface Screening {
  readonly context: Context;
  readonly follower: Follower;
  readonly positions: InputPositions;
  readonly signal: AbortSignal;
}

export interface Delivery {
  readonly sink: Sink;
  /** Returns once screening may start, with the positions found. */
  takeOver(): Promise<void>;
  /** Runs beside the screening of live input, which starts again when this returns. */
  accompany(live: LiveScreen, signal: AbortSignal): Promise<void>;
  /** After `accompany`. Returns once the broker holds the findings of a look back for all that is stored now. */
  lookedBack(): Promise<void>;
}

function atLeastOnce({ context, follower, positions, signal }: Screening): Delivery {
  const sink = appendingSink(context, signal);
  return {
    sink,
    async takeOver() {
      await follower.moved.until(signal, () => follower.agreement.isFounded);
      await positions.locate(sink, { isExact: false });
    },
    // Another member may move the state on.
    accompany: (_, ending) => follower.moved.until(ending, () => follower.format.delivery !== 'at-least-once'),
    lookedBack: () => Promise.resolve(),
  };
}

function exactlyOnce({ context, follower, positions, signal }: Screening): Delivery {
  const { log, topics } = context;
  const sink = new TransactionalSink(context);
  let reviewer: Reviewer;
  const abortLeftovers = (): Promise<void> => sink.abortLeftovers();
  return {
    sink,
    async takeOver() {
      // Fencing comes before any wait, since a former owner's open transaction holds up the solvers.
      await sink.open(positions.partitions);
      await follower.moved.until(signal, () => follower.agreement.isFounded);
      // Then the follower has the former owner's last checkpoint, and knows which of its candidates were stored.
      await follower.awaitSolved(signal, abortLeftovers);
      await follower.catchUp({ topic: topics.changelog.name, partition: 0 }, signal, abortLeftovers);
      checkInputPartitions(follower.state, (await log.offsets(topics.input.name)).length, context);
      await positions.locate(sink, { isExact: true });
    },
    accompany: (live, ending) => (reviewer = new Reviewer(context, follower, live, ending)).run(),
    lookedBack: () => reviewer.lookedBack(),
  };
}

export const DELIVERIES: Record<StateFormat['delivery'], (screening: Screening) => Delivery> = {
  'at-least-once': atLeastOnce,
  'exactly-once': exactlyOnce,
};
