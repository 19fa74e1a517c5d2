import { sleep } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { StateLostError } from '../runtime/errors.js';
import { MissingTopicError, type Position } from './log.js';
import type { PartitionLag } from '../monitor.js';
import { retryCause } from '../runtime/retrier.js';
import type { ChangelogState } from '../follower/changelog-state.js';
import { checkInputPartitions, checkSameTopic } from '../follower/manifest.js';

const OFFSETS_INTERVAL_MS = 5000;
/** A broker that hangs gives no error for far longer than this. */
const OVERDUE_MS = OFFSETS_INTERVAL_MS + 3000;
const ROUNDS_BETWEEN_IDENTITY_CHECKS = 4;

/** Notices what reading does not show: ends that move while the member waits, and topics that were replaced. */
export class TopicWatch {
  private readonly ends = {
    input: new Map<number, number>(),
    demand: new Map<number, number>(),
    candidates: new Map<number, number>(),
  };
  private readAt: number | undefined;

  constructor(
    private readonly context: Context,
    private readonly state: ChangelogState,
  ) {}

  get hasEnds(): boolean {
    return this.readAt !== undefined;
  }

  /** The time since the ends were last read, if that is overdue. */
  get silentMs(): number | undefined {
    const ms = this.context.clock.now() - (this.readAt ?? Infinity);
    return ms > OVERDUE_MS ? ms : undefined;
  }

  lagOf(role: PartitionLag['role'], { partition, offset }: Omit<Position, 'topic'>): PartitionLag {
    const topic = this.context.topics[role]!.name;
    return { role, topic, partition, lag: Math.max(0, (this.ends[role].get(partition) ?? 0) - offset) };
  }

  async run(signal: AbortSignal): Promise<void> {
    for (let round = 1; !signal.aborted; round++) {
      try {
        await this.readEnds();
        if (round % ROUNDS_BETWEEN_IDENTITY_CHECKS === 0) await this.checkIdentities();
      } catch (error) {
        // The tasks that read and write report an outage.
        if (!retryCause(error)) throw error;
      }
      await sleep(this.context.clock, OFFSETS_INTERVAL_MS, signal);
    }
  }

  private async readEnds(): Promise<void> {
    const { log, topics } = this.context;
    for (const role of ['input', 'demand', 'candidates'] as const) {
      for (const { partition, end } of topics[role] ? await log.offsets(topics[role].name) : [])
        this.ends[role].set(partition, end);
    }
    this.readAt = this.context.clock.now();
    checkInputPartitions(this.state, this.ends.input.size, this.context);
  }

  private async checkIdentities(): Promise<void> {
    const { log, topics } = this.context;
    for (const role of ['input', 'demand', 'candidates', 'changelog', 'solutions', 'chosen', 'assignments'] as const) {
      if (!topics[role]) continue;
      const { name, id } = topics[role];
      const topic = await log.describeTopic(name);
      if (!topic) throw new MissingTopicError({ topic: name, partition: 0 });
      if (role === 'input' || role === 'candidates' || role === 'changelog') checkSameTopic(role, topic, id);
      else if (id && topic.id && id !== topic.id) {
        throw new StateLostError(`the ${role} topic ${name} was created again. Start this member again to refill it`);
      }
    }
  }
}
