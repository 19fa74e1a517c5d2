import type { RecordError } from '../../core/errors.js';
import type { GroupedElement } from '../../records/fields/mapping.js';
import type { Decoded } from '../../records/messages/message-decoder.js';
import type { Follower } from '../follower/follower.js';
import { candidateFrom, type Candidate, type Withdrawal } from '../formats/candidate.js';
import type { Source } from '../formats/changelog.js';
import { undatedError } from '../input-rules.js';
import type { Context } from '../runtime/context.js';
import type { Batch } from '../topics/log.js';
import type { Outbox } from './outbox.js';

export type Outcome = 'turnedDown' | 'forwarded' | 'deadLettered';
type Passed = Exclude<Decoded, { kind: 'turned-down' | 'needs-schema' }>;

/** Tells the solvers what a message that the decoder did not turn down means for them. */
export class Forwarder {
  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly outbox: Outbox,
  ) {}

  /** For the message that the batch's cursor rests on. */
  take(decoded: Passed, batch: Batch): Outcome {
    switch (decoded.kind) {
      case 'element':
        return this.context.rules.isChanging ? this.takeVersion(decoded, batch) : this.takeEvent(decoded, batch);
      case 'delete':
        return this.withdraw({ id: decoded.id, cause: 'deleted', by: this.sourceOf(batch) });
      case 'truncate':
        this.outbox.signal({ kind: 'Truncate', ...this.sourceOf(batch) }, batch.partition);
        return 'forwarded';
      case 'error':
        return this.refuse(decoded.error, decoded.id, batch);
    }
  }

  /** In a table an unusable update still ends the version before it. */
  refuse(error: RecordError, id: string | undefined, batch: Batch): Outcome {
    const { topic, partition, records } = batch;
    this.outbox.deadLetter({ message: records.record(), source: { topic, partition, offset: records.offset }, error });
    if (id !== undefined) this.withdraw({ id, cause: 'replaced', by: this.sourceOf(batch), isUnusable: true });
    return 'deadLettered';
  }

  private takeEvent({ group, element }: Pick<Candidate, 'group' | 'element'>, batch: Batch): Outcome {
    // A stored id is watched only so that other content under it is noticed.
    const isWatched = this.context.held.watched.has(element.id);
    const row = isWatched ? this.follower.state.groups.get(group)?.rows.get(element.id) : undefined;
    const hasNewRow = row !== undefined && row !== element.row;
    if (isWatched && !hasNewRow && this.follower.screenOf(group)?.mayStore(element) === false) return 'turnedDown';
    return this.forward({ group, element, inputPartition: batch.partition, inputOffset: batch.records.offset }, batch);
  }

  private takeVersion({ group, element }: GroupedElement, batch: Batch): Outcome {
    const { clock, rules } = this.context;
    const { id } = element;
    const { timestamp } = batch.records;
    if (!rules.canDate(timestamp)) return this.refuse(undatedError(timestamp), id, batch);
    const by = this.sourceOf(batch);
    if (rules.isExpired(by.timestamp, clock.wallTime())) return this.withdraw({ id, cause: 'expired', by });
    this.withdraw({ id, cause: 'replaced', by }, group);
    return this.forward(candidateFrom(group, element, by), batch);
  }

  private forward(candidate: Candidate, batch: Batch): Outcome {
    const error = this.outbox.forward(candidate);
    return error ? this.refuse(error, candidate.element.id, batch) : 'forwarded';
  }

  /** In a table, takes the id from every group that may hold it, but for `kept`. */
  private withdraw(ending: Omit<Withdrawal, 'kind' | 'group'> & { by: Source }, kept?: string): Outcome {
    const { held, rules } = this.context;
    if (!rules.isTable) return 'turnedDown';
    const groups = [...held.groupsOf(ending.id)].filter((group) => group !== kept);
    for (const group of groups) this.outbox.signal({ kind: 'Withdrawal', group, ...ending }, ending.by.partition);
    return groups.length > 0 ? 'forwarded' : 'turnedDown';
  }

  private sourceOf(batch: Batch): Source {
    return this.context.rules.sourceOf(batch, this.follower.decoder);
  }
}
