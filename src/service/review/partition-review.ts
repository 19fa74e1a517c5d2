import type { Decoded } from '../../records/messages/message-decoder.js';
import type { WatchedIds } from '../../records/messages/watched-ids.js';
import type { Follower } from '../follower/follower.js';
import { sourceOf, type Candidate } from '../formats/candidate.js';
import type { Decoder } from '../rules/reading.js';
import type { Context } from '../runtime/context.js';
import { tombstoneLifeMs } from '../screen/compaction-watch.js';
import type { Batch } from '../topics/log.js';
import type { FutureRecords } from './future-records.js';
import type { LaterRecord, LaterRecords, Version } from './later-records.js';
import type { LiveScreen } from './live-screen.js';
import { PricePasses } from './price-passes.js';
import { type ReviewRange, rangeToReview } from './range.js';
import type { Requests } from './requests.js';
import type { Rereader, Skip } from './rereader.js';
import { Round } from './round.js';

/** Within this many offsets of the live position, the screen waits for the review, which could else chase it for ever. */
const HOLDING_DISTANCE = 5000;

export interface ReviewTools {
  readonly context: Context;
  readonly follower: Follower;
  readonly live: LiveScreen;
  readonly rereader: Rereader;
  readonly later: LaterRecords;
  readonly future: FutureRecords;
  /** The decoder asks the round that is set here, and watches these ids. */
  readonly decoder: Decoder;
  readonly watched: WatchedIds;
  round?: Round;
  /** It turns nothing down, for a review that must price every element. */
  plainDecoder?: Decoder;
  readonly signal: AbortSignal;
}

/** What the other partitions say of a round's versions. */
export interface Verdict {
  readonly replaced: ReadonlyMap<Version, LaterRecord>;
  /** When the look at them began. */
  readonly checkedAt: number;
}

/**
 * Reads one input partition again, up to its live position, for the groups that have asked. It takes one round, or
 * several if they want much. Each is `gather`, a look for later records elsewhere, and `forward`.
 */
export class PartitionReview {
  records = 0;
  forwarded = 0;
  private readonly passes: PricePasses | undefined;
  private readonly decoder: Decoder;
  private range: ReviewRange | undefined;
  private skip: Skip | undefined;
  private round: Round | undefined;
  /** Where this round began, and how far it has read. */
  private from = 0;
  private offset = 0;
  /** When the oldest record was read that this round may forward. */
  private readSince = Infinity;
  private versions: Version[] = [];

  constructor(
    private readonly tools: ReviewTools,
    readonly partition: number,
    readonly requests: Requests,
  ) {
    const isPriced = [...requests.values()].some(({ pricing }) => pricing);
    this.passes = isPriced ? new PricePasses(tools, requests, partition) : undefined;
    this.decoder = isPriced ? (tools.plainDecoder ??= tools.context.createDecoder()) : tools.decoder;
  }

  /** How much of what one round may hold this one does. */
  get fullness(): number {
    return this.round?.fullness ?? 0;
  }

  /** Returns the versions that the round would forward, if others may have replaced them. `close` must follow. */
  async gather(): Promise<readonly Version[]> {
    const { context, follower, future, later, live, signal } = this.tools;
    const { clock, retrier, rules } = context;
    const isFirst = !this.range;
    if (isFirst) {
      this.range = await retrier.run('read offsets', signal, () =>
        rangeToReview(context, follower.state, this.partition),
      );
      this.from = this.range.start;
      const stretch = { partition: this.partition, from: this.from, end: this.livePosition };
      if (rules.windowMs < Infinity)
        this.skip = (await future.skipsFor(this.range.since, [stretch])).get(this.partition);
    } else {
      // What the last round forwarded lets this one turn more down.
      await live.delivered();
      await follower.awaitSolved(signal);
    }
    // Bargains are held from round to round.
    if (isFirst || !this.passes) this.readSince = clock.now();
    const round = (this.round = new Round(this.tools, this.requests, this.partition));
    if (rules.isTable && isFirst) round.expectStored(this.from, this.livePosition, this.skip);
    this.offset = this.from;
    await this.read(() => undefined);
    const candidates = later.isNeeded ? [...round.wanted.values(), ...this.bargains()] : [];
    this.versions = candidates.map((one) => ({ group: one.group, id: one.element.id, source: sourceOf(one) }));
    return this.versions;
  }

  /** Reads what has come meanwhile, and forwards the round. True if it was the last. */
  async forward(verdict: Verdict): Promise<boolean> {
    const { clock, rules, topics } = this.tools.context;
    const round = this.round!;
    const isSent = await this.read(() => {
      for (const bargain of this.bargains()) round.addBargain(bargain);
      // The cleaner may have taken an old version, and later its tombstone, between the reading of the two.
      const isInDoubt =
        rules.isTable && round.wanted.size > 0 && clock.now() - this.readSince >= tombstoneLifeMs(topics.input);
      if (!isInDoubt) this.send(round, verdict);
      return !isInDoubt;
    });
    if (!isSent) {
      round.startConfirming();
      this.offset = this.from;
      await this.read(() => this.send(round, verdict));
    }
    this.close();
    await this.tools.live.flush();
    this.from = round.fullAt ?? this.from;
    return round.fullAt === undefined;
  }

  close(): void {
    this.round?.close();
    this.round = undefined;
  }

  private get livePosition(): number {
    return this.tools.live.screened.get(this.partition)!;
  }

  private bargains(): Iterable<Candidate> {
    return (this.round!.fullAt === undefined && this.passes?.bargains()) || [];
  }

  /** Calls `atEnd` at the very moment of reaching the live position, so that no live record can come in between. */
  private async read<Result>(atEnd: () => Result): Promise<Result> {
    const { context, live, rereader } = this.tools;
    const { decoder, passes, skip } = this;
    const round = (this.tools.round = this.round!);
    const end = (): number => (round.isOver ? 0 : this.livePosition);
    const see = (decoded: Decoded, batch: Batch): void => {
      this.records++;
      if (decoded.kind === 'turned-down') return;
      const source = context.rules.sourceOf(batch, decoder);
      round.see(decoded, source, batch.records.valueLength);
      passes?.see(decoded, source);
    };
    try {
      for (let aim = this.livePosition; this.offset < end();) {
        if (this.offset < aim) await rereader.giveWay();
        else if (this.livePosition - this.offset > HOLDING_DISTANCE) aim = this.livePosition;
        else live.hold(true);
        this.offset = await rereader.readBatch(this.partition, this.offset, {
          purpose: 'review',
          decoder,
          skip,
          end,
          see,
        });
      }
      return atEnd();
    } finally {
      live.hold(false);
    }
  }

  private send(round: Round, { replaced, checkedAt }: Verdict): void {
    const { isComplete, inputPartitions } = this.range!;
    const { partition: inputPartition } = this;
    const { context, later, live } = this.tools;
    const { outbox } = live;
    round.dropUnconfirmed();
    for (const [id, group] of round.unseen)
      outbox.signal({ kind: 'Withdrawal', group, id, cause: 'missing' }, inputPartition);
    const told = new Set<string>();
    const checked = new Map(this.versions.map((version) => [version.source.offset, version]));
    for (const candidate of round.wanted.values()) {
      const version = checked.get(candidate.inputOffset);
      const record = version && replaced.get(version);
      // The later record is for its own partition's review. A table's solution names one such id.
      if (record && context.rules.isTable && !told.has(version.group)) later.report(version, record, inputPartition);
      if (record) told.add(version.group);
      // One that cannot be forwarded was a dead letter when it was live, or is of no use now.
      if (!record && !outbox.forward(version ? { ...candidate, checkedAt } : candidate)) this.forwarded++;
    }
    if (round.fullAt !== undefined) return;
    for (const [group, { epoch }] of this.requests) {
      if (epoch === undefined) continue;
      outbox.signal({ kind: 'Marker', group, epoch, inputPartition, inputPartitions, isComplete }, inputPartition);
    }
    for (const marker of this.passes?.markers(this.range!) ?? []) outbox.signal(marker, inputPartition);
  }
}
