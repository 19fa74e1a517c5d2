import type { RecordErrorCode } from '../../core/errors.js';
import { describeValue, RecordError } from '../../core/errors.js';
import type { Context } from '../runtime/context.js';
import { type DeadLetter, encodeDeadLetter } from '../formats/dead-letter.js';
import type { OutgoingRecord } from './log.js';
import { recordLimit } from './topics.js';

const WARNING_INTERVAL_MS = 10_000;

export function tooManyGroups(group: string, maxGroups: number): RecordError {
  const message = `the group ${describeValue(group)} is past the limit of ${maxGroups} groups (service.maxGroups)`;
  return new RecordError('too-many-groups', message);
}

export function noRoomForGroup(group: string): RecordError {
  return new RecordError('too-many-groups', `the member has no memory left for the new group ${describeValue(group)}`);
}

/** Addresses dead letters, and reports them without flooding the log. */
export class DeadLetters {
  private readonly warnedAt = new Map<RecordErrorCode, number>();

  constructor(private readonly context: Context) {}

  recordOf(letter: DeadLetter): OutgoingRecord {
    const { dlq } = this.context.topics;
    const partition = letter.source.partition % dlq.partitions;
    return { topic: dlq.name, partition, ...encodeDeadLetter(letter, recordLimit(dlq)) };
  }

  /** For letters that the broker has acknowledged. */
  report(letters: readonly DeadLetter[]): void {
    const { clock, events, logger, topics } = this.context;
    for (const reason of new Set(letters.map(({ error }) => error.code))) {
      const alike = letters.filter(({ error }) => error.code === reason);
      events.emit('deadLetters', reason, alike.length);
      if (clock.now() - (this.warnedAt.get(reason) ?? -Infinity) < WARNING_INTERVAL_MS) continue;
      this.warnedAt.set(reason, clock.now());
      const { source, error } = alike[0]!;
      logger.warn({ ...source, reason, count: alike.length }, `dead letter in ${topics.dlq.name}: ${error.message}`);
    }
  }
}
