import { WatchedIds } from '../../records/messages/watched-ids.js';
import type { Follower } from '../follower/follower.js';
import { Wakeup } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { OffsetOutOfRangeError } from '../topics/log.js';
import { Audit } from './audit.js';
import { FutureRecords } from './future-records.js';
import { LaterRecords, type Version } from './later-records.js';
import type { LiveScreen } from './live-screen.js';
import { LookBack } from './look-back.js';
import { PartitionReview, type ReviewTools } from './partition-review.js';
import { OpenRequests } from './requests.js';
import { Rereader } from './rereader.js';
import { Rest } from './rest.js';

const BACKLOG_CHECK_MS = 50;

/** Reviews this member's input partitions whenever a group's epoch or prices need it. One reading serves every group. */
export class Reviewer {
  /** By input partition. */
  private readonly requests = new Map<number, OpenRequests>();
  /** The groups that were short of their targets at the last review. */
  private short = new Set<string>();
  private readonly rests: { readonly review: Rest; readonly lookBack: Rest };
  private readonly future: FutureRecords;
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
    this.future = new FutureRecords(context, this.rereader, signal);
    this.later = new LaterRecords(context, this.rereader, this.future, live, signal);
    this.lookBack = new LookBack(follower, live, this.later);
    this.audit = new Audit(context, follower, live, this.rereader, signal);
    this.worked = new Wakeup(context.clock);
    // Other members' input, the demand and expiry show only in what the solvers do.
    const restBy = (solved: () => unknown): Rest =>
      new Rest(context.clock, () => (live.isBehind ? undefined : [...live.screened.values(), solved()].join()));
    const epochs = (): number =>
      [...follower.state.groups.values()].reduce((sum, { header }) => sum + (header?.epoch?.number ?? 0), 0);
    this.rests = { review: restBy(epochs), lookBack: restBy(() => follower.solvedOffsets) };
  }

  async lookedBack(): Promise<void> {
    const hasLookedBack = this.lookBack.covering();
    await this.worked.until(this.signal, () => hasLookedBack() && !this.audit.isDue);
    await this.live.delivered();
  }

  /** Ends only by throwing. */
  async run(): Promise<never> {
    const { context, follower, live, rereader, future, later, lookBack, audit, rests, signal } = this;
    const watched = new WatchedIds();
    const decoder = context.createDecoder((group) => tools.round!.screenOf(group), watched);
    const tools: ReviewTools = { context, follower, live, rereader, future, later, decoder, watched, signal };
    try {
      for (;;) {
        signal.throwIfAborted();
        // Nothing tells of a backlog's end.
        const lookIn = lookBack.isDue ? rests.lookBack.leftMs : live.isBehind ? BACKLOG_CHECK_MS : Infinity;
        const dueIn = this.dueIn();
        if (audit.isDue) await this.attempt(() => audit.run());
        else if (lookIn <= 0) await rests.lookBack.after(() => this.attempt(() => lookBack.run()));
        else if (dueIn <= 0) await rests.review.after(() => this.attempt(() => this.reviewAll(tools)));
        else await follower.moved.wait(signal, Math.min(dueIn, lookIn));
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
    return hasFallenShort ? 0 : this.rests.review.leftMs;
  }

  private isShort(group: string): boolean {
    return (this.follower.solutions.latest.get(group)?.status ?? 'met') !== 'met';
  }

  private async attempt(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      // Retention has overtaken the reading. The next one starts from what is left.
      if (!(error instanceof OffsetOutOfRangeError)) throw error;
    }
    this.worked.notify();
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
