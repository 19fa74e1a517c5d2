import { RecordError } from '../../core/errors.js';
import type { Decoded } from '../../records/messages/message-decoder.js';
import type { Follower } from '../follower/follower.js';
import type { Candidate } from '../formats/candidate.js';
import type { WithdrawalCause } from '../monitor.js';
import type { Context } from '../runtime/context.js';
import type { Batch } from '../topics/log.js';
import type { Outbox } from './outbox.js';

export type Outcome = 'turnedDown' | 'forwarded' | 'deadLettered';

type Passed = Exclude<Decoded, { kind: 'turned-down' | 'needs-schema' }>;

const NO_TIMESTAMP = 'the message has no timestamp, which input.window needs';

/** Tells the solvers what a message that the decoder did not turn down means for them. */
export class Forwarder {
  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly outbox: Outbox,
  ) {}

  /** For the message that the batch's cursor rests on. */
  take(decoded: Passed, batch: Batch): Outcome {
    const { partition, records } = batch;
    switch (decoded.kind) {
      case 'element':
        return this.takeElement(decoded, batch);
      case 'delete':
        return this.withdraw(decoded.id, 'deleted', partition);
      case 'truncate':
        this.outbox.signal(
          { kind: 'Truncate', partition, offset: records.offset, timestamp: records.timestamp },
          partition,
        );
        return 'forwarded';
      case 'error':
        return this.refuse(decoded.error, decoded.id, batch);
    }
  }

  private takeElement({ group, element }: Pick<Candidate, 'group' | 'element'>, batch: Batch): Outcome {
    const { clock, held, rules } = this.context;
    const { partition: inputPartition, records } = batch;
    const { id } = element;
    const timestamp = rules.isChanging ? records.timestamp : undefined;
    if (timestamp === undefined) {
      // A stored id is watched only so that other content under it is noticed.
      if (held.watched.has(id) && this.follower.screenOf(group)?.mayStore(element) === false) return 'turnedDown';
    } else if (rules.isExpired(timestamp, clock.wallTime())) {
      if (timestamp < 0) return this.refuse(new RecordError('missing-field', NO_TIMESTAMP), id, batch);
      return this.withdraw(id, 'expired', inputPartition);
    }
    this.withdraw(id, 'replaced', inputPartition, group);
    const error = this.outbox.forward({ group, element, inputPartition, inputOffset: records.offset, timestamp });
    return error ? this.refuse(error, id, batch) : 'forwarded';
  }

  /** In a table an unusable update still ends the version before it. */
  private refuse(error: RecordError, id: string | undefined, { topic, partition, records }: Batch): Outcome {
    this.outbox.deadLetter({ message: records.record(), source: { topic, partition, offset: records.offset }, error });
    if (id !== undefined) this.withdraw(id, 'replaced', partition);
    return 'deadLettered';
  }

  /** In a table, takes the id from every group that may hold it, but for `kept`. */
  private withdraw(id: string, cause: WithdrawalCause, inputPartition: number, kept?: string): Outcome {
    const { held, rules } = this.context;
    if (!rules.isTable) return 'turnedDown';
    const groups = [...held.groupsOf(id)].filter((group) => group !== kept);
    for (const group of groups) this.outbox.signal({ kind: 'Withdrawal', group, id, cause }, inputPartition);
    return groups.length > 0 ? 'forwarded' : 'turnedDown';
  }
}
