import type { Screen } from '../../core/state/types.js';
import { Pacer, Wakeup } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { START_OVER, StateLostError } from '../runtime/errors.js';
import { SolutionTable } from '../formats/solution.js';
import { type Batch, OffsetOutOfRangeError, type Position, type Reader, type TopicPartition } from '../topics/log.js';
import { rangesOf } from '../topics/read-ranges.js';
import { addSolutions } from '../topics/solutions-reader.js';
import { ChangelogState } from './changelog-state.js';
import { checkManifest, checkNothingDeleted, signOfFormerRun } from './manifest.js';

const READ_WAIT_MS = 5000;
/** A partition that gives nothing for this long, though it holds more, counts as held up. */
const HELD_UP_MS = 10_000;

interface Tail extends TopicPartition {
  readonly start: number;
  offset: number;
  end: number;
}

/** Keeps this member's copy of every group's committed state and latest solution. */
export class Follower {
  readonly state = new ChangelogState();
  readonly solutions = new SolutionTable();
  /** Notified after each read. */
  readonly moved: Wakeup;
  private readonly pacer: Pacer;
  private readonly reader: Reader;
  private readonly agreed = new Set<number>();
  private tails: Tail[] = [];

  constructor(private readonly context: Context) {
    this.moved = new Wakeup(context.clock);
    this.pacer = new Pacer(context.clock);
    this.reader = context.log.createReader();
  }

  readonly screenOf = (group: string): Screen | undefined => this.state.groups.get(group)?.replica;

  /** True once every partition has a manifest for this member's problem. */
  get isFounded(): boolean {
    return this.agreed.size === this.context.topics.changelog.partitions;
  }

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
    await this.pacer.run(this.updateReplicas(), signal);
  }

  /** Ends only by throwing. */
  async follow(signal: AbortSignal): Promise<never> {
    for (;;) {
      await this.readOnce(signal);
      await this.pacer.run(this.updateReplicas(), signal);
      this.moved.notify();
    }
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

  close(): Promise<void> {
    return this.reader.close();
  }

  private positionIn(topicPartition: TopicPartition): number {
    return this.tailOf(topicPartition).offset;
  }

  private tailOf({ topic, partition }: TopicPartition): Tail {
    return this.tails.find((tail) => tail.topic === topic && tail.partition === partition)!;
  }

  private async readOnce(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { retrier, topics, events, logger } = this.context;
    for (const batch of await retrier.run('read the changelog', signal, () => this.read(signal))) {
      const tail = this.tailOf(batch);
      tail.end = batch.endOffset;
      if (batch.topic === topics.changelog.name) {
        await this.applyChangelog(batch, signal);
      } else {
        for (const solution of addSolutions(this.solutions, batch, logger)) events.emit('solution', solution);
      }
      tail.offset = batch.nextOffset;
    }
  }

  private async applyChangelog(batch: Batch, signal: AbortSignal): Promise<void> {
    const { state } = this;
    const known = state.manifests.get(batch.partition);
    await this.pacer.run(state.applyBatch(batch, this.context.ownWrites.elements), signal);
    const manifest = state.manifests.get(batch.partition);
    if (!manifest || manifest === known) return;
    checkManifest(manifest, this.context);
    this.agreed.add(batch.partition);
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

  private *updateReplicas(): Generator<void> {
    for (const group of this.state.changed) {
      yield* group.updateReplica(this.context.problem);
      this.state.changed.delete(group);
    }
  }
}
