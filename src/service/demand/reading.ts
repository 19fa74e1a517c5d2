import type { Source } from '../formats/changelog.js';
import type { Pacer, Wakeup } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { Pending } from '../runtime/pending.js';
import { findRefills } from '../sample/refill.js';
import type { PartitionSolver } from '../solver/partition-solver.js';
import type { Position } from '../topics/log.js';
import { DemandFeed } from './feed.js';
import type { DemandNews } from './news.js';
import type { DemandState } from './state.js';

/** One reading of the demand's topic for all the solvers of a session, which goes on while they do other work. */
export class DemandReading {
  private readonly states: DemandState[];
  private readonly feed: AsyncGenerator<DemandNews, never>;
  private next: Pending<IteratorResult<DemandNews, never>> | undefined;

  constructor(
    private readonly context: Context,
    private readonly solvers: readonly PartitionSolver[],
    private readonly wakeup: Wakeup,
    signal: AbortSignal,
  ) {
    const states = (this.states = solvers.map(({ demand }) => demand!.state));
    const origin = states[0]!.origin;
    const start = {
      offsets: this.positions.map(({ offset }) => offset),
      isInDoubt: states.some(({ isInDoubt }) => isInDoubt),
      isFresh: states.every(({ rows }) => rows.size === 0),
      *sources(): Generator<Source> {
        for (const { rows } of states) for (const { source } of rows) yield source;
      },
      ...(context.demand!.isInput && {
        findRefills: (ends: readonly number[]) => findRefills(context, states, { origin, ends, signal }),
      }),
    };
    this.feed = new DemandFeed(context, context.demand!, start, signal).news();
  }

  /** Those of the solver that is furthest behind. */
  get positions(): Position[] {
    const { name: topic } = this.context.demand!.topic;
    return this.states[0]!.offsets.map((_, partition) => {
      return { topic, partition, offset: Math.min(...this.states.map(({ offsets }) => offsets[partition] ?? 0)) };
    });
  }

  /** No candidate is solved until this is false. */
  get isLoading(): boolean {
    return this.solvers.some(({ demand }) => demand!.isLoading);
  }

  /** True if there is news to take. Otherwise the wakeup will tell of some. */
  poll(): boolean {
    return (this.next ??= new Pending(this.feed.next(), this.wakeup)).isSettled;
  }

  async take(pacer: Pacer, signal: AbortSignal): Promise<void> {
    const { value: news } = await this.next!.promise;
    this.next = undefined;
    for (const solver of this.solvers) await pacer.run(solver.followDemand(news), signal);
  }

  /** After the signal. */
  async close(): Promise<void> {
    await this.feed.return(undefined as never);
  }
}
