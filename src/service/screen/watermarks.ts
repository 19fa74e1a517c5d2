import type { Follower } from '../follower/follower.js';
import { encodeEntry, watermarkKey } from '../formats/changelog.js';
import type { LiveScreen } from '../review/live-screen.js';
import { sleep, Wakeup } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { addressed, type Position } from '../topics/log.js';
import type { Delivery, Screening } from './deliveries.js';
import type { InputPositions } from './input-positions.js';

/** A watermark waits until the input has paused for `quietMs`, but no longer than `mostMs`. */
const GATHERING = { quietMs: 200, mostMs: 2000 };
/** The first one ends the first backlog, which a producer may still be writing. */
const FIRST_GATHERING = { quietMs: 500, mostMs: 10_000 };

/** Tells the solvers up to what time this member's input partitions are dealt with. It is silent while nothing moves. */
export class Watermarks {
  private readonly context: Context;
  private readonly follower: Follower;
  private readonly positions: InputPositions;
  private readonly news: Wakeup;

  constructor(
    { context, follower, positions }: Omit<Screening, 'signal'>,
    private readonly live: LiveScreen,
    private readonly delivery: Delivery,
    private readonly signal: AbortSignal,
  ) {
    [this.context, this.follower, this.positions] = [context, follower, positions];
    this.news = new Wakeup(context.clock);
    for (const { moved } of [follower, positions]) moved.relay(this.news, signal);
  }

  /** Ends only by throwing. */
  async run(): Promise<never> {
    const { context, news, positions, signal } = this;
    for (;;) {
      await news.until(signal, () => positions.all.some((position) => this.isOutOfDate(position)));
      const isQuiet = await this.gather();
      await context.retrier.run('write a watermark', signal, () => this.write(isQuiet));
    }
  }

  /** A solver goes by the oldest watermark, so each must follow the others' input and the demand too. */
  private isOutOfDate({ partition, offset }: Position): boolean {
    const { state, solvedOffsets } = this.follower;
    const { offset: marked = 0, watermark } = state.watermarkOf(partition) ?? {};
    if (!watermark?.isQuiet || offset > marked || watermark.asOf < state.movedAt) return true;
    return solvedOffsets.some((solved, at) => solved > watermark.checked[at]!);
  }

  /** True if the input has paused. */
  private async gather(): Promise<boolean> {
    const { context, follower, live, signal } = this;
    const { quietMs, mostMs } = follower.state.inputMovedAt > 0 ? GATHERING : FIRST_GATHERING;
    const screened = (): string => [...live.screened.values()].join();
    for (let waited = 0; waited < mostMs; waited += quietMs) {
      const before = screened();
      await sleep(context.clock, quietMs, signal);
      signal.throwIfAborted();
      if (screened() === before && !live.isBehind) return true;
    }
    return false;
  }

  /** What it says stays true however late it arrives, so it needs no transaction. */
  private async write(isQuiet: boolean): Promise<void> {
    const { follower, news, positions, signal } = this;
    const { clock, log, topics } = this.context;
    // The other time may be from a clock that is ahead. It has passed all the same.
    const asOf = Math.max(clock.wallTime(), follower.state.movedAt);
    const input = await log.offsets(topics.input.name);
    const endOf = (partition: number): number => input.find((one) => one.partition === partition)?.highWatermark ?? 0;
    await news.until(signal, () => positions.all.every(({ partition, offset }) => offset >= endOf(partition)));
    await follower.awaitSolved(signal);
    const checked = follower.solvedOffsets;
    await this.delivery.lookedBack();
    const candidates = await log.offsets(topics.candidates.name);
    const ends = checked.map((_, at) => candidates.find(({ partition }) => partition === at)?.highWatermark ?? 0);

    const changelog = { topic: topics.changelog.name, partition: 0 };
    const records = positions.partitions.map((partition) => {
      const [offset, former] = [endOf(partition), follower.state.watermarkOf(partition)];
      const movedAt = former?.watermark && former.offset === offset ? former.watermark.movedAt : asOf;
      const watermark = { asOf, movedAt, isQuiet, inputPartitions: input.length, checked, ends };
      const message = encodeEntry({ kind: 'checkpoint', key: [watermarkKey(partition)], value: { offset, watermark } });
      return addressed(changelog.topic, changelog.partition, message);
    });
    await log.append(records);
    await follower.catchUp(changelog, signal, async () => {});
  }
}
