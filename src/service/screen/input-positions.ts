import { Wakeup } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import type { Gap } from '../formats/changelog.js';
import type { Assignment, Position } from '../topics/log.js';
import { retryCause } from '../runtime/retrier.js';
import type { ChangelogState } from '../follower/changelog-state.js';
import { describeGap, lostInputError, resumeAt } from './resume.js';
import type { Sink } from './sinks.js';

export const COMMIT_INTERVAL_MS = 500;
const CHECKPOINT_INTERVAL_MS = 30_000;

/** How far the screen has got in its input partitions, counting only records whose outcome the broker holds. */
export class InputPositions {
  readonly partitions: readonly number[];
  /** By partition, the end as it was when the position was found. */
  readonly ends = new Map<number, number>();
  readonly moved: Wakeup;
  private readonly offsets = new Map<number, number>();
  private readonly committed = new Map<number, number>();
  private readonly checkpointed = new Map<number, number>();
  private committedAt = -Infinity;
  private checkpointedAt = -Infinity;
  private readonly topic: string;

  constructor(
    private readonly context: Context,
    private readonly state: ChangelogState,
    private readonly assignment: Assignment,
  ) {
    this.moved = new Wakeup(context.clock);
    this.topic = context.topics.input.name;
    this.partitions = assignment.partitions
      .filter(({ topic }) => topic === this.topic)
      .map(({ partition }) => partition);
  }

  get all(): Position[] {
    return [...this.offsets].map(([partition, offset]) => ({ topic: this.topic, partition, offset }));
  }

  get isCommitted(): boolean {
    return this.changedSince(this.committed).length === 0;
  }

  advance(partition: number, offset: number): void {
    if (offset === this.offsets.get(partition)) return;
    this.offsets.set(partition, offset);
    this.moved.notify();
  }

  /**
   * Finds where to read: on assignment, after an error, and when a position has fallen outside its partition. With
   * `isExact`, each checkpoint came with the last records forwarded, and nothing before it may be forwarded again.
   */
  async locate(sink: Sink, { isExact }: { isExact: boolean }): Promise<void> {
    const { log, settings } = this.context;
    // In this order, an offset past the end cannot be one that a former owner committed in between.
    const committed = await log.committed(settings.applicationId, this.topic);
    const bounds = await log.offsets(this.topic);
    for (const offsets of bounds) {
      const { partition } = offsets;
      if (!this.partitions.includes(partition)) continue;
      const ofGroup = committed.find((position) => position.partition === partition)?.offset;
      const own = this.offsets.get(partition);
      // A member that was frozen is behind the one that took over from it.
      const known = own === undefined ? ofGroup : own < offsets.start ? Math.max(own, ofGroup ?? 0) : own;
      const checkpoint = isExact ? this.state.checkpoints.get(partition)?.offset : undefined;
      const { offset, gap } = resumeAt(
        offsets,
        checkpoint === undefined ? known : Math.max(known ?? 0, checkpoint),
        this.state,
      );
      if (gap) await this.acceptGap(sink, partition, gap, offset);
      this.offsets.set(partition, offset);
      this.ends.set(partition, offsets.end);
    }
  }

  makeCommitDue(): void {
    this.committedAt = -Infinity;
  }

  /** A commit that fails is left for the next one, since reading a record again changes nothing. */
  async commit(sink: Sink, { final = false } = {}): Promise<void> {
    const { clock, logger } = this.context;
    if (!final && clock.now() - this.committedAt < COMMIT_INTERVAL_MS) return;
    this.committedAt = clock.now();
    try {
      const moved = this.changedSince(this.committed);
      if (moved.length > 0) await this.assignment.commit(moved);
      for (const { partition, offset } of moved) this.committed.set(partition, offset);
      if (final || clock.now() - this.checkpointedAt >= CHECKPOINT_INTERVAL_MS) await this.checkpoint(sink);
    } catch (error) {
      if (!retryCause(error)) throw error;
      logger.debug(`input offsets were not committed: ${(error as Error).message}`);
    }
  }

  private async checkpoint(sink: Sink): Promise<void> {
    const moved = this.changedSince(this.checkpointed);
    if (moved.length === 0) return;
    await sink.save(
      moved.map(({ partition, offset }) => ({ kind: 'checkpoint', key: [partition], value: { offset } })),
    );
    for (const { partition, offset } of moved) this.checkpointed.set(partition, offset);
    this.checkpointedAt = this.context.clock.now();
  }

  private async acceptGap(sink: Sink, partition: number, gap: Gap, offset: number): Promise<void> {
    const { settings, logger, events } = this.context;
    if (settings.service.onLostInput === 'stop') throw lostInputError(this.topic, partition, gap);
    await sink.save([
      { kind: 'gap', key: [partition], value: gap },
      { kind: 'checkpoint', key: [partition], value: { offset } },
    ]);
    logger.error(`${describeGap(this.topic, partition, gap)}; going on from offset ${offset}`);
    events.emit('inputLost', Math.abs(gap.to - gap.from));
  }

  private changedSince(saved: ReadonlyMap<number, number>): Position[] {
    return this.all.filter(({ partition, offset }) => saved.get(partition) !== offset);
  }
}
