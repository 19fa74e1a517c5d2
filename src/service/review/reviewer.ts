import { WatchedIds } from '../../records/messages/watched-ids.js';
import type { Follower } from '../follower/follower.js';
import type { Context } from '../runtime/context.js';
import { OffsetOutOfRangeError } from '../topics/log.js';
import type { LiveScreen } from './live-screen.js';
import { PartitionReview, type ReviewTools } from './partition-review.js';
import { OpenRequests } from './requests.js';

/** Between reviews the member rests this many times as long as the last one took. */
const REST = { factor: 4, leastMs: 250 };

/** Reviews this member's input partitions whenever a group's epoch or prices need it. One reading serves every group. */
export class Reviewer {
  /** By input partition. */
  private readonly requests = new Map<number, OpenRequests>();
  /** The groups that were short of their targets at the last review. */
  private short = new Set<string>();
  private restUntil = -Infinity;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly live: LiveScreen,
    private readonly signal: AbortSignal,
  ) {
    for (const partition of live.screened.keys())
      this.requests.set(partition, new OpenRequests(follower.unreviewed, partition));
  }

  /** Ends only by throwing. */
  async run(): Promise<never> {
    const { context, follower, live, signal } = this;
    const reader = context.log.createReader();
    const watched = new WatchedIds();
    const decoder = context.createDecoder((group) => tools.round!.screenOf(group), watched);
    const tools: ReviewTools = { context, follower, live, reader, decoder, watched, signal };
    try {
      for (;;) {
        signal.throwIfAborted();
        const dueIn = this.dueIn();
        if (dueIn > 0) await follower.moved.wait(signal, dueIn);
        else await this.reviewAll(tools);
      }
    } finally {
      await reader.close();
    }
  }

  private dueIn(): number {
    const groups = new Set([...this.requests.values()].flatMap((open) => [...open.list().keys()]));
    if (groups.size === 0) return Infinity;
    // A repair that has just missed its target needs the review at once. One that keeps missing it must not hog the member.
    const hasFallenShort = [...groups].some((group) => this.isShort(group) && !this.short.has(group));
    return hasFallenShort ? 0 : this.restUntil - this.context.clock.now();
  }

  private isShort(group: string): boolean {
    return (this.follower.solutions.latest.get(group)?.status ?? 'met') !== 'met';
  }

  private async reviewAll(tools: ReviewTools): Promise<void> {
    const { clock, events } = this.context;
    const startedAt = clock.now();
    const counts = { records: 0, forwarded: 0 };
    this.short = new Set([...this.follower.unreviewed].map(({ name }) => name).filter((name) => this.isShort(name)));
    for (const [partition, open] of this.requests) {
      const requests = open.list();
      if (requests.size === 0) continue;
      const review = new PartitionReview(tools, partition, requests);
      try {
        await review.run();
        open.answer(requests);
      } catch (error) {
        // Retention has overtaken the review. The next one starts from what is left.
        if (!(error instanceof OffsetOutOfRangeError)) throw error;
      }
      counts.records += review.records;
      counts.forwarded += review.forwarded;
    }
    await this.live.delivered();
    const ms = clock.now() - startedAt;
    this.restUntil = clock.now() + Math.max(REST.leastMs, REST.factor * ms);
    events.emit('reviewed', { seconds: ms / 1000, ...counts });
  }
}
