import { describeValue, UsageError } from '../../core/errors.js';

export { durationMs } from '../../core/duration.js';

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

/** An end of the topic, or milliseconds since 1970. Throws a UsageError that goes on from the setting's name. */
export function startTime(text: string): 'earliest' | 'latest' | number {
  const word = text.trim().toLowerCase();
  if (word === 'earliest' || word === 'latest') return word;
  const [, date, minutes = '00:00', seconds = ':00', zone] = ISO_TIME.exec(text.trim()) ?? [];
  if (date === undefined) {
    throw new UsageError(`must be earliest, latest or a time such as 2026-01-31T08:00:00Z, not ${describeValue(text)}`);
  }
  const local = `${date}T${minutes}${seconds}`;
  // Members may run in different zones, so none is assumed.
  if (zone === undefined) throw new UsageError(`needs a time zone: write ${local}Z for UTC, or end it with an offset`);
  const offset = /z/i.test(zone) ? 'Z' : `${zone.slice(0, 3)}:${zone.slice(3).replace(':', '') || '00'}`;
  const time = Date.parse(local + offset);
  // Date.parse takes February 30 for a day in March.
  if (Number.isNaN(time) || !new Date(date).toISOString().startsWith(date)) {
    throw new UsageError(`must be a time that exists, not ${describeValue(text)}`);
  }
  if (time < 0) throw new UsageError('must not be before 1970; earliest reads the whole topic');
  return time;
}
