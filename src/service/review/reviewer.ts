import { WatchedIds } from '../../records/messages/watched-ids.js';
import type { Follower } from '../follower/follower.js';
import { Wakeup } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { OffsetOutOfRangeError } from '../topics/log.js';
import { Audit } from './audit.js';
import { LaterRecords, type Version } from './later-records.js';
import type { LiveScreen } from './live-screen.js';
import { LookBack } from './look-back.js';
import { PartitionReview, type ReviewTools } from './partition-review.js';
import { OpenRequests } from './requests.js';
import { Rereader } from './rereader.js';

/** Between reviews the member rests this many times as long as the last one took. */
const REST = { factor: 4, leastMs: 250 };
const BACKLOG_CHECK_MS = 50;

/** Reviews this member's input partitions whenever a group's epoch or prices need it. One reading serves every group. */
export class Reviewer {
  /** By input partition. */
  private readonly requests = new Map<number, OpenRequests>();
  /** The groups that were short of their targets at the last review. */
  private short = new Set<string>();
  private restUntil = -Infinity;
  private readonly rereader: Rereader;
  private readonly later: LaterRecords;
  private readonly lookBack: LookBack;
  private readonly audit: Audit;
  private readonly worked: Wakeup;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly live: LiveScreen,
    private readonly signal: AbortSignal,
  ) {
    for (const partition of live.screened.keys())
      this.requests.set(partition, new OpenRequests(follower.unreviewed, partition));
    this.rereader = new Rereader(context, live, signal);
    this.later = new LaterRecords(context, this.rereader, live, signal);
    this.lookBack = new LookBack(follower, live, this.later);
    this.audit = new Audit(context, follower, live, this.rereader, signal);
    this.worked = new Wakeup(context.clock);
  }

  async lookedBack(): Promise<void> {
    const hasLookedBack = this.lookBack.covering();
    await this.worked.until(this.signal, () => hasLookedBack() && !this.audit.isDue);
    await this.live.delivered();
  }

  /** Ends only by throwing. */
  async run(): Promise<never> {
    const { context, follower, live, rereader, later, lookBack, audit, signal } = this;
    const watched = new WatchedIds();
    const decoder = context.createDecoder((group) => tools.round!.screenOf(group), watched);
    const tools: ReviewTools = { context, follower, live, rereader, later, decoder, watched, signal };
    try {
      for (let nextLookAt = -Infinity; ;) {
        signal.throwIfAborted();
        const lookIn = nextLookAt - context.clock.now();
        const dueIn = this.dueIn();
        if (audit.isDue) await this.paced(() => audit.run());
        else if (lookIn <= 0 && lookBack.isDue) nextLookAt = await this.paced(() => lookBack.run());
        else if (dueIn <= 0) this.restUntil = await this.paced(() => this.reviewAll(tools));
        // Nothing tells of a backlog's end.
        else
          await follower.moved.wait(
            signal,
            Math.min(dueIn, lookIn > 0 ? lookIn : live.isBehind ? BACKLOG_CHECK_MS : Infinity),
          );
      }
    } finally {
      await rereader.close();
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

  /** Does some work, and returns until when to rest after it. */
  private async paced(work: () => Promise<void>): Promise<number> {
    const { clock } = this.context;
    const startedAt = clock.now();
    try {
      await work();
    } catch (error) {
      // Retention has overtaken the reading. The next one starts from what is left.
      if (!(error instanceof OffsetOutOfRangeError)) throw error;
    }
    this.worked.notify();
    return clock.now() + Math.max(REST.leastMs, REST.factor * (clock.now() - startedAt));
  }

  private async reviewAll(tools: ReviewTools): Promise<void> {
    const { clock, events } = this.context;
    const startedAt = clock.now();
    this.short = new Set([...this.follower.unreviewed].map(({ name }) => name).filter((name) => this.isShort(name)));
    const reviews = [...this.requests]
      .map(([partition, open]) => new PartitionReview(tools, partition, open.list()))
      .filter(({ requests }) => requests.size > 0);
    try {
      for (const waiting = [...reviews]; waiting.length > 0;) await this.runRounds(tools, waiting);
    } finally {
      for (const review of reviews) review.close();
    }
    await this.live.delivered();
    const sum = (count: 'records' | 'forwarded'): number => reviews.reduce((all, review) => all + review[count], 0);
    events.emit('reviewed', {
      seconds: (clock.now() - startedAt) / 1000,
      records: sum('records'),
      forwarded: sum('forwarded'),
    });
  }

  /** One round for as many partitions as there is room for, so that one look for later records serves them all. */
  private async runRounds({ later }: ReviewTools, waiting: PartitionReview[]): Promise<void> {
    const { clock, log, retrier, topics } = this.context;
    const gathered: PartitionReview[] = [];
    let versions: Version[] = [];
    for (let fullness = 0; fullness < 1 && waiting.length > 0; fullness += gathered.at(-1)!.fullness) {
      gathered.push(waiting.shift()!);
      versions = versions.concat(await gathered.at(-1)!.gather());
      if (versions.length === 0) break;
    }
    const checkedAt = clock.wallTime();
    const ends =
      versions.length > 0 ? await retrier.run('read offsets', this.signal, () => log.offsets(topics.input.name)) : [];
    const replaced = await later.find(versions, new Map(ends.map(({ partition, end }) => [partition, end])));
    for (const review of gathered) {
      if (await review.forward({ replaced, checkedAt })) this.requests.get(review.partition)!.answer(review.requests);
      else waiting.push(review);
    }
  }
}
