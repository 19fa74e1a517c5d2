import type { Screen } from '../../core/state/types.js';
import { type Decoder, inputReading, needsRows } from '../rules/reading.js';
import { Pacer, Wakeup } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { START_OVER, StateLostError } from '../runtime/errors.js';
import { SolutionTable } from '../formats/solution.js';
import { formatAt, formatWith, type StateFormat } from '../state-format.js';
import {
  type Batch,
  OffsetOutOfRangeError,
  type PartitionOffsets,
  type Position,
  type Reader,
  type TopicPartition,
} from '../topics/log.js';
import { type Range, rangesOf } from '../topics/read-ranges.js';
import { addSolutions } from '../topics/solutions-reader.js';
import { Copies } from '../memory/copies.js';
import { Cuts } from '../memory/cuts.js';
import { keepsRows } from '../options.js';
import { Agreement } from './agreement.js';
import { ChangelogState } from './changelog-state.js';
import { readAfresh } from './fresh-read.js';
import type { GroupState } from './group-state.js';
import { checkNothingDeleted, latestGoal, signOfFormerRun } from './manifest.js';

const READ_WAIT_MS = 5000;
/** A partition that gives nothing for this long, though it holds more, counts as held up. */
const HELD_UP_MS = 10_000;

interface Tail extends TopicPartition {
  readonly start: number;
  offset: number;
  end: number;
}

const hasStaleElements = ({ elements, sources, header }: GroupState): boolean =>
  Math.max(elements.size, sources.size) > (header?.elements ?? Infinity);

/** Keeps this member's copy of every group's committed state and latest solution. */
export class Follower {
  readonly state: ChangelogState;
  readonly agreement: Agreement;
  readonly copies: Copies;
  /** Reads live input, and screens it with the replicas. */
  readonly decoder: Decoder;
  /** The groups whose epoch or prices await a review. */
  readonly unreviewed = new Set<GroupState>();
  readonly solutions = new SolutionTable();
  /** Notified after each read. */
  readonly moved: Wakeup;
  /** This member's own, or the later one that another has moved the state to. */
  format: StateFormat;
  private readonly pacer: Pacer;
  private readonly reader: Reader;
  /** By partition, the candidates offset up to which the copy is known to be whole. */
  private readonly solved = new Map<number, number>();
  private tails: Tail[] = [];
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly context: Context) {
    this.state = new ChangelogState(context.held);
    this.agreement = new Agreement(context, this.state);
    this.copies = context.memory.spare = new Copies(context, this.state, this.agreement.pins);
    this.decoder = context.createDecoder(this.screenOf, context.held.watched);
    this.format = context.format;
    this.moved = new Wakeup(context.clock);
    this.pacer = new Pacer(context.clock);
    this.reader = context.log.createReader();
  }

  readonly screenOf = (name: string): Screen | undefined => {
    const group = this.state.groups.get(name);
    if (group) this.copies.noticeRecord(group);
    return group?.screen;
  };

  private readonly watchMemory = (): void => void this.context.memory.poll();

  get progress(): { done: number; remaining: number } {
    const tails = this.tails.filter(({ topic }) => topic === this.context.topics.changelog.name);
    return {
      done: tails.reduce((sum, { start, offset }) => sum + offset - start, 0),
      remaining: tails.reduce((sum, { end, offset }) => sum + Math.max(0, end - offset), 0),
    };
  }

  /** Reads to the present ends. Throws if the state there cannot be used. */
  async restore(signal: AbortSignal): Promise<void> {
    const { log, retrier, settings, topics } = this.context;
    const sign = await retrier.run('read offsets', signal, () => signOfFormerRun(log, settings.applicationId, topics));
    const [changelog, solutions] = await retrier.run('read offsets', signal, () =>
      Promise.all([rangesOf(log, topics.changelog.name), rangesOf(log, topics.solutions.name)]),
    );
    const ranges = [...changelog, ...solutions];
    this.tails = ranges.map((range) => ({ ...range, offset: range.start }));
    while (ranges.some((range) => this.positionIn(range) < range.end)) await this.readOnce(signal);
    checkNothingDeleted(this.state, topics.changelog, sign);
    await this.updateReplicas(signal);
  }

  /** Ends only by throwing. */
  async follow(signal: AbortSignal): Promise<never> {
    for (;;) {
      await this.readOnce(signal);
      await this.inTurn(() => this.updateReplicas(signal));
      this.moved.notify();
      if (!this.copies.hasDropped) continue;
      await this.context.retrier.run('read the changelog', signal, () =>
        this.inTurn(() => this.copies.restoreSome(this.changelogRead, signal)),
      );
    }
  }

  /** Brings back the dropped groups of this member's partitions, and with `afresh` reads that whole partition again. */
  restoreOwn(signal: AbortSignal, afresh?: number): Promise<void> {
    return this.inTurn(() => {
      if (afresh !== undefined) this.copies.dropPartition(afresh);
      return this.copies.restoreOwn(this.changelogRead, signal);
    });
  }

  /** Returns, with the partition's high watermark, once all that it holds now has been read. */
  async catchUp(
    topicPartition: TopicPartition,
    signal: AbortSignal,
    onHoldUp: (at: Position) => Promise<void>,
  ): Promise<number> {
    const { clock, log } = this.context;
    const offsets = await log.offsets(topicPartition.topic);
    const end = offsets.find(({ partition }) => partition === topicPartition.partition)?.highWatermark ?? 0;
    for (let last = -1, since = 0; this.positionIn(topicPartition) < end; await this.moved.wait(signal)) {
      signal.throwIfAborted();
      const offset = this.positionIn(topicPartition);
      if (offset === last && clock.now() - since < HELD_UP_MS) continue;
      if (offset === last) await onHoldUp({ ...topicPartition, offset });
      [last, since] = [offset, clock.now()];
    }
    return end;
  }

  /** By candidates partition, the offset up to which the copy shows what became of each. */
  get solvedOffsets(): number[] {
    return Array.from({ length: this.context.topics.candidates.partitions }, (_, at) => this.solved.get(at) ?? 0);
  }

  /** True if the copy shows what became of every candidate before these ends. */
  hasSolved(ends: readonly PartitionOffsets[]): boolean {
    const { partitions } = this.context.topics.candidates;
    return ends.every(
      ({ partition, highWatermark }) => partition >= partitions || (this.solved.get(partition) ?? -1) >= highWatermark,
    );
  }

  /** Returns once `hasSolved` holds for all that the candidates topic holds now. */
  async awaitSolved(signal: AbortSignal, onHoldUp?: () => Promise<void>): Promise<void> {
    const { clock, log, topics } = this.context;
    const ends = await log.offsets(topics.candidates.name);
    for (let since = clock.now(); !this.hasSolved(ends); await this.moved.wait(signal)) {
      signal.throwIfAborted();
      if (clock.now() - since < HELD_UP_MS) continue;
      await onHoldUp?.();
      since = clock.now();
    }
  }

  close(): Promise<void> {
    return this.reader.close();
  }

  private get changelogRead(): Range[] {
    const tails = this.tails.filter(({ topic }) => topic === this.context.topics.changelog.name);
    return tails.map((tail) => ({ ...tail, end: tail.offset }));
  }

  /** No record is applied while a copy is restored, so that it fits the follower's offset. */
  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.turn.then(work);
    this.turn = done.catch(() => undefined);
    return done;
  }

  private positionIn(topicPartition: TopicPartition): number {
    return this.tailOf(topicPartition).offset;
  }

  private tailOf({ topic, partition }: TopicPartition): Tail {
    return this.tails.find((tail) => tail.topic === topic && tail.partition === partition)!;
  }

  private async readOnce(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const batches = await this.context.retrier.run('read the changelog', signal, () => this.read(signal));
    await this.inTurn(() => this.apply(batches, signal));
  }

  private async apply(batches: readonly Batch[], signal: AbortSignal): Promise<void> {
    const { topics, events, logger, ownWrites } = this.context;
    for (const batch of batches) {
      const tail = this.tailOf(batch);
      tail.end = batch.endOffset;
      if (batch.topic === topics.changelog.name) {
        await this.pacer.run(this.state.applyBatch(batch, ownWrites.elements), signal, this.watchMemory);
        for (const group of this.state.free()) {
          this.copies.forget(group);
          this.unreviewed.delete(group);
          this.forgetIfFreed(group.name);
        }
        await this.agreement.check(batch.partition);
        this.followSettings(batch.partition);
      } else {
        for (const solution of addSolutions(this.solutions, batch, logger)) {
          events.emit('solution', solution);
          this.forgetIfFreed(solution.group);
          this.watchMemory();
        }
      }
      tail.offset = batch.nextOffset;
    }
  }

  /** A group's stub and its last solution are read apart, and either may come first. */
  private forgetIfFreed(name: string): void {
    const [stub, solution] = [this.state.stubs.get(name), this.solutions.latest.get(name)];
    if (!stub || !solution || solution.sequence > stub.sequence) return;
    this.solutions.latest.delete(name);
    this.context.events.emit('freed', name);
  }

  /** What the partition's solver needs of every member, whatever that member's own settings are. */
  private followSettings(partition: number): void {
    const { goals, progress } = this.state;
    const { latest, problem, rows, settings } = this.context;
    this.format = formatAt(formatWith(this.format, goals.get(partition)), progress.get(partition));
    const goal = latestGoal(this.state) ?? latest.goal;
    if (goal !== latest.goal) [latest.goal, latest.reading] = [goal, inputReading(goal.settings, problem.objective)];
    rows.areWanted =
      keepsRows(settings) ||
      [...progress.values()].some((one) => one.keepsRows) ||
      [goal, ...goals.values()].some((one) => needsRows(one.settings));
  }

  private async read(signal: AbortSignal): Promise<Batch[]> {
    const { log, topics } = this.context;
    const positions = this.tails.map(({ topic, partition, offset }) => ({ topic, partition, offset }));
    try {
      return await this.reader.read(positions, READ_WAIT_MS, signal);
    } catch (error) {
      if (!(error instanceof OffsetOutOfRangeError)) throw error;
      const { topic, partition } = error.position;
      if (topic === topics.changelog.name) {
        const cause = `the changelog was deleted, created again or truncated: ${error.message}`;
        throw new StateLostError(`${cause}. ${START_OVER}`, { cause: error });
      }
      // No state depends on old solutions.
      this.tailOf(error.position).offset = (await log.offsets(topic)).find((at) => at.partition === partition)!.start;
      return [];
    }
  }

  /**
   * While sets only grow, a replica may follow any prefix of the records. With epochs it waits for the end of a
   * transaction that is also the end of the partition, since the cleaner may have taken records of earlier ones.
   */
  private async updateReplicas(signal: AbortSignal): Promise<void> {
    const { agreement, state } = this;
    const { hasEpochs } = this.format;
    const isWhole = ({ topic, partition, offset, end }: Tail): boolean =>
      topic === this.context.topics.changelog.name && offset >= end && !state.midTransaction.has(partition);
    const whole = new Set(this.tails.filter(isWhole).map(({ partition }) => partition));
    for (const partition of whole)
      if (state.demands.get(partition)?.hasStaleRows) await this.dropStaleRows(partition, signal);
    for (const group of state.changed) {
      const problem = agreement.problemOf(group.partition);
      if (!problem || (hasEpochs && !whole.has(group.partition))) continue;
      if (hasEpochs && hasStaleElements(group)) await this.dropStaleElements(signal);
      const steps = group.updateReplica({
        problem: () => state.problemOf(group, problem),
        mayBuild: () => this.copies.mayBuildReplica(group),
        readsPrices: agreement.filesIn(group.partition) !== 'reordered',
      });
      await this.pacer.run(steps, signal, this.watchMemory);
      state.changed.delete(group);
      if (group.awaitsReview) this.unreviewed.add(group);
      else this.unreviewed.delete(group);
    }
    for (const partition of whole) this.solved.set(partition, state.progress.get(partition)?.offset ?? 0);
  }

  private async dropStaleRows(partition: number, signal: AbortSignal): Promise<void> {
    const { context, state } = this;
    const fresh = await context.retrier.run('read the changelog', signal, () =>
      readAfresh(context, [], signal, { demandOf: partition }),
    );
    state.demands.get(partition)!.dropRowsNotIn(fresh.demands.get(partition));
  }

  private async dropStaleElements(signal: AbortSignal): Promise<void> {
    const { context, state } = this;
    const stale = [...state.changed].filter(hasStaleElements);
    const cuts = new Cuts(context.memory, state.groups, this.agreement.pins);
    const fresh = await context.retrier.run('read the changelog', signal, () =>
      readAfresh(context, stale, signal, { onShortage: (groups) => cuts.makeRoom(groups) }),
    );
    for (const group of stale) state.dropElementsNotIn(fresh.groups.get(group.name), group);
  }
}
