import { type Element, readElement } from '../../core/element.js';
import { correctionOf, type Correction } from '../corrections.js';
import { unreadableRecord } from '../follower/changelog-state.js';
import { annexedMessageIn } from '../formats/annex.js';
import { type Candidate, candidateIn, type Signal } from '../formats/candidate.js';
import { candidateInPlace } from '../formats/in-place.js';
import type { Reread } from '../rules/reread.js';
import type { Context } from '../runtime/context.js';
import { FormatError } from '../runtime/errors.js';
import type { Batch } from '../topics/log.js';
import type { PartitionGoal } from './partition-goal.js';

/** Reads a partition's candidates as its solver needs them, whichever release or goal their screens had. */
export class Intake {
  readonly correct: Correction | undefined;
  /** The last one, if this member wrote it, and so has checked it already. */
  private own: Candidate | undefined;

  constructor(private readonly context: Context) {
    this.correct = correctionOf(context);
  }

  /** The record that the batch's cursor rests on. */
  decode({ topic, partition, records }: Batch, goal: PartitionGoal): Candidate | Signal {
    this.own = this.context.ownWrites.candidates.take(partition, records);
    if (this.own) return this.own;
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

  /** True if a member of an earlier release may have forwarded it, and turned down others that it misread. */
  isMisread(candidate: Candidate): boolean {
    return this.correct !== undefined && candidate !== this.own && !candidate.isCorrected;
  }

  /** Throws a RecordError. */
  elementOf(candidate: Candidate, goal: PartitionGoal): ReturnType<Reread> {
    const { row, reading = '' } = candidate.element;
    const element = this.checked(candidate, goal);
    if (!element) return 'unknown';
    return reading === goal.reading.key ? element : goal.reread(element, row);
  }

  private checked(candidate: Candidate, { problem: { objective } }: PartitionGoal): Element | undefined {
    const { element } = candidate;
    if (candidate === this.own && objective === this.context.problem.objective) return element;
    const { id, weight, payload, fields } = element;
    const read = this.isMisread(candidate) ? this.correct!(element) : readElement(objective, id, weight, payload);
    return fields && read ? { ...read, fields } : read;
  }
}
