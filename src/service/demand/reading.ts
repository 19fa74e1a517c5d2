import type { Source } from '../formats/changelog.js';
import type { Pacer, Wakeup } from '../runtime/clock.js';
import type { Reading } from '../rules/reading.js';
import type { Context } from '../runtime/context.js';
import { Pending } from '../runtime/pending.js';
import { findRefills } from '../sample/refill.js';
import type { PartitionSolver } from '../solver/partition-solver.js';
import type { Position } from '../topics/log.js';
import { rangesOf } from '../topics/read-ranges.js';
import { DemandFeed } from './feed.js';
import type { DemandNews } from './news.js';
import type { DemandState } from './state.js';

function latestReading(solvers: readonly PartitionSolver[]): Reading {
  const revisionOf = ({ goal }: PartitionSolver): number => goal.saved?.revision ?? 0;
  return solvers.reduce((a, b) => (revisionOf(b) > revisionOf(a) ? b : a)).goal.demandReading;
}

/** One reading of the demand's topic for all the solvers of a session, which goes on while they do other work. */
export class DemandReading {
  private readonly states: DemandState[];
  private readonly feed: AsyncGenerator<DemandNews, never>;
  private readonly closing = new AbortController();
  private next: Pending<IteratorResult<DemandNews, never>> | undefined;

  private constructor(
    private readonly context: Context,
    private readonly solvers: readonly PartitionSolver[],
    private readonly wakeup: Wakeup,
    private readonly reading: Reading,
  ) {
    const { signal } = this.closing;
    const decoder = context.demand!.createDecoder(reading);
    const states = (this.states = solvers.map(({ demand }) => demand!.state));
    const origin = states[0]!.origin;
    const start = {
      offsets: this.positions.map(({ offset }) => offset),
      reading,
      isInDoubt: states.some(({ isInDoubt }) => isInDoubt),
      isFresh: states.every(({ rows }) => rows.size === 0),
      *sources(): Generator<Source> {
        for (const { rows } of states) for (const { source } of rows) yield source;
      },
      ...(context.demand!.isInput && {
        findRefills: (ends: readonly number[]) => findRefills(context, states, { decoder, origin, ends, signal }),
      }),
    };
    this.feed = new DemandFeed(context, context.demand!, start, signal).news();
  }

  /** A solver whose rows were read under another goal starts from the topic's beginning again. */
  static async open(
    context: Context,
    solvers: readonly PartitionSolver[],
    wakeup: Wakeup,
    signal: AbortSignal,
  ): Promise<DemandReading> {
    const { demand, log, retrier } = context;
    const reading = latestReading(solvers);
    const others = solvers.filter((solver) => solver.demand!.state.reading !== reading.key);
    if (others.length > 0) {
      const ranges = await retrier.run('read offsets', signal, () => rangesOf(log, demand!.topic.name));
      for (const solver of others) solver.demand!.rewind(reading.key, ranges);
    }
    return new DemandReading(context, solvers, wakeup, reading);
  }

  /** True once a goal has the records read otherwise. */
  get isOutOfDate(): boolean {
    return latestReading(this.solvers).key !== this.reading.key;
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

  async close(): Promise<void> {
    this.closing.abort();
    await this.feed.return(undefined as never);
  }
}
