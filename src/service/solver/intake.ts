import { type Element, readElement } from '../../core/element.js';
import { correctionOf, type Correction } from '../corrections.js';
import { unreadableRecord } from '../follower/changelog-state.js';
import { annexedMessageIn } from '../formats/annex.js';
import { type Candidate, candidateIn, groupOf, type Signal } from '../formats/candidate.js';
import { candidateInPlace } from '../formats/in-place.js';
import type { Reread } from '../rules/reread.js';
import type { Context } from '../runtime/context.js';
import { FormatError } from '../runtime/errors.js';
import type { Batch } from '../topics/log.js';
import type { PartitionGoal } from './partition-goal.js';

/** One record of a candidates partition. */
export interface Arrival<Entry = Candidate | Signal> {
  readonly entry: Entry;
  /** Undefined if it concerns every group. */
  readonly group: string | undefined;
  readonly offset: number;
  readonly bytes: number;
  /** True if this member wrote it, and so has checked it already. */
  readonly isOwn: boolean;
}

/** Reads a partition's candidates as its solver needs them, whichever release or goal their screens had. */
export class Intake {
  readonly correct: Correction | undefined;

  constructor(private readonly context: Context) {
    this.correct = correctionOf(context);
  }

  /** The record that the batch's cursor rests on. */
  read(batch: Batch, goal: PartitionGoal): Arrival {
    const { partition, records } = batch;
    const own = this.context.ownWrites.candidates.take(partition, records);
    const entry = own ?? this.decode(batch, goal);
    const group = entry.kind ? groupOf(entry) : entry.group;
    const bytes = records.valueLength + (entry.kind ? 0 : (entry.element.row?.length ?? 0));
    return { entry, group, offset: records.offset, bytes, isOwn: own !== undefined };
  }

  /** True if a member of an earlier release may have forwarded it, and turned down others that it misread. */
  isMisread({ entry, isOwn }: Arrival<Candidate>): boolean {
    return this.correct !== undefined && !isOwn && !entry.isCorrected;
  }

  /** Throws a RecordError. */
  elementOf(arrival: Arrival<Candidate>, goal: PartitionGoal): ReturnType<Reread> {
    const { row, reading = '' } = arrival.entry.element;
    const element = this.checked(arrival, goal);
    if (!element) return 'unknown';
    return reading === goal.reading.key ? element : goal.reread(element, row);
  }

  private decode({ topic, partition, records }: Batch, goal: PartitionGoal): Candidate | Signal {
    try {
      // The reader in place does not look at headers.
      const plain = this.correct || goal.keepsRows ? undefined : candidateInPlace(records);
      return plain ?? candidateIn(annexedMessageIn(records));
    } catch (error) {
      throw error instanceof FormatError
        ? unreadableRecord({ topic, partition, offset: records.offset }, error)
        : error;
    }
  }

  private checked(arrival: Arrival<Candidate>, { problem: { objective } }: PartitionGoal): Element | undefined {
    const { element } = arrival.entry;
    if (arrival.isOwn && objective === this.context.problem.objective) return element;
    const { id, weight, payload, fields } = element;
    const read = this.isMisread(arrival) ? this.correct!(element) : readElement(objective, id, weight, payload);
    return fields && read ? { ...read, fields } : read;
  }
}
