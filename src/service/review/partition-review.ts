import type { MessageDecoder } from '../../records/messages/message-decoder.js';
import type { WatchedIds } from '../../records/messages/watched-ids.js';
import type { Follower } from '../follower/follower.js';
import { Pacer, sleep } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { tombstoneLifeMs } from '../screen/compaction-watch.js';
import { schemaAction } from '../screen/schema-wait.js';
import { BYTES_BETWEEN_CLOCK_READS, SCREEN_SLICE_MS } from '../screen/session.js';
import type { Batch, Reader } from '../topics/log.js';
import type { LiveScreen } from './live-screen.js';
import { PricePasses } from './price-passes.js';
import { type ReviewRange, rangeToReview } from './range.js';
import type { Requests } from './requests.js';
import { Round } from './round.js';

const READ_WAIT_MS = 500;
/** Within this many offsets of the live position, the screen waits for the review, which could else chase it for ever. */
const HOLDING_DISTANCE = 5000;
/** Under a backlog, live input gets this long for each batch of a review. */
const GIVE_WAY = { ms: 1000, checkMs: 50 };

export interface ReviewTools {
  readonly context: Context;
  readonly follower: Follower;
  readonly live: LiveScreen;
  readonly reader: Reader;
  /** The decoder asks the round that is set here, and watches these ids. */
  readonly decoder: MessageDecoder;
  readonly watched: WatchedIds;
  round?: Round;
  /** It turns nothing down, for a review that must price every element. */
  plainDecoder?: MessageDecoder;
  readonly signal: AbortSignal;
}

/** Reads one input partition again, up to its live position, for the groups that have asked. */
export class PartitionReview {
  records = 0;
  forwarded = 0;
  private readonly pacer: Pacer;
  private readonly passes: PricePasses | undefined;
  private readonly decoder: MessageDecoder;

  constructor(
    private readonly tools: ReviewTools,
    private readonly partition: number,
    private readonly requests: Requests,
  ) {
    this.pacer = new Pacer(tools.context.clock, SCREEN_SLICE_MS);
    const isPriced = [...requests.values()].some(({ pricing }) => pricing);
    this.passes = isPriced ? new PricePasses(tools, requests, partition) : undefined;
    this.decoder = isPriced ? (tools.plainDecoder ??= tools.context.createDecoder()) : tools.decoder;
  }

  async run(): Promise<void> {
    const { context, follower, live, signal } = this.tools;
    const { retrier, rules } = context;
    const range = await retrier.run('read offsets', signal, () =>
      rangeToReview(context, follower.state, this.partition),
    );
    const startedAt = context.clock.now();
    for (let from: number | undefined = range.start; from !== undefined;) {
      const round: Round = (this.tools.round = new Round(this.tools, this.requests, this.partition));
      if (rules.isTable && from === range.start) round.expectStored(from, this.livePosition);
      await this.readRound(round, from, range, this.passes && startedAt).finally(() => round.close());
      await live.flush();
      from = round.fullAt;
      if (from === undefined) return;
      // What this round forwarded lets the next one turn more down.
      await live.delivered();
      await follower.awaitSolved(signal);
    }
  }

  private get livePosition(): number {
    return this.tools.live.screened.get(this.partition)!;
  }

  /** `readSince` is when the oldest record was read that may be forwarded, if that was in an earlier round. */
  private async readRound(round: Round, from: number, range: ReviewRange, readSince?: number): Promise<void> {
    const { clock, rules, topics } = this.tools.context;
    const startedAt = readSince ?? clock.now();
    const isDone = await this.read(round, from, () => {
      if (round.fullAt === undefined) for (const bargain of this.passes?.bargains() ?? []) round.addBargain(bargain);
      // The cleaner may have taken an old version, and later its tombstone, between the reading of the two.
      const isInDoubt =
        rules.isTable && round.wanted.size > 0 && clock.now() - startedAt >= tombstoneLifeMs(topics.input);
      if (!isInDoubt) this.forward(round, range);
      return !isInDoubt;
    });
    if (isDone) return;
    round.startConfirming();
    await this.read(round, from, () => this.forward(round, range));
  }

  /** Calls `atEnd` at the very moment of reaching the live position, so that no live record can come in between. */
  private async read<Result>(round: Round, from: number, atEnd: () => Result): Promise<Result> {
    const { context, live, reader, signal } = this.tools;
    const { partition } = this;
    const topic = context.topics.input.name;
    try {
      for (let offset = from, aim = this.livePosition; offset < this.livePosition && !round.isOver;) {
        if (offset < aim) await this.giveWay();
        else if (this.livePosition - offset > HOLDING_DISTANCE) aim = this.livePosition;
        else live.hold(true);
        const [batch] = await context.retrier.run('review the input', signal, () =>
          reader.read([{ topic, partition, offset }], READ_WAIT_MS, signal),
        );
        signal.throwIfAborted();
        for (let hasRecord = batch?.records.next(); batch && hasRecord;) {
          const stop = this.readSome(round, batch);
          if (stop === 'end') break;
          if (stop === 'live') return atEnd();
          await (stop === 'break' ? this.pacer.pause() : context.retrier.run(schemaAction(batch), signal, stop));
          hasRecord = !signal.aborted;
        }
        signal.throwIfAborted();
        offset = batch?.nextOffset ?? offset;
      }
      return atEnd();
    } finally {
      live.hold(false);
    }
  }

  /** Reads on from the record that the cursor rests on. A function that it returns loads a schema. */
  private readSome(round: Round, { records }: Batch): 'end' | 'live' | 'break' | (() => Promise<void>) {
    const { livePosition, decoder, passes } = this;
    for (let bytes = 0; ;) {
      if (records.offset >= livePosition || round.isOver) return 'live';
      const decoded = decoder.decode(records);
      if (decoded.kind === 'needs-schema') return decoded.load;
      if (decoded.kind !== 'turned-down') round.see(decoded, records);
      passes?.see(decoded, records);
      this.records++;
      bytes += records.valueLength + 2;
      if (!records.next()) return 'end';
      if (bytes < BYTES_BETWEEN_CLOCK_READS) continue;
      if (this.pacer.due) return 'break';
      bytes = 0;
    }
  }

  private forward(round: Round, range: ReviewRange): void {
    const { isComplete, inputPartitions } = range;
    const { partition: inputPartition } = this;
    const { outbox } = this.tools.live;
    round.dropUnconfirmed();
    for (const [id, group] of round.unseen)
      outbox.signal({ kind: 'Withdrawal', group, id, cause: 'missing' }, inputPartition);
    // One that cannot be forwarded was a dead letter when it was live, or is of no use now.
    for (const candidate of round.wanted.values()) if (!outbox.forward(candidate)) this.forwarded++;
    if (round.fullAt !== undefined) return;
    for (const [group, { epoch }] of this.requests) {
      if (epoch === undefined) continue;
      outbox.signal({ kind: 'Marker', group, epoch, inputPartition, inputPartitions, isComplete }, inputPartition);
    }
    for (const marker of this.passes?.markers(range) ?? []) outbox.signal(marker, inputPartition);
  }

  private async giveWay(): Promise<void> {
    const { context, live, signal } = this.tools;
    for (let waited = 0; live.isBehind && waited < GIVE_WAY.ms && !signal.aborted; waited += GIVE_WAY.checkMs) {
      await sleep(context.clock, GIVE_WAY.checkMs, signal);
    }
  }
}
