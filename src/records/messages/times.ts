import { describeValue, UsageError } from '../../core/errors.js';

const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

// A capital M is left out, since it often means months.
const DURATION = /^(\d+(?:\.\d+)?) ?([mM][sS]|[sShHdDm])$/;
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

/** The milliseconds in a text such as "24h". Throws a UsageError that goes on from the setting's name. */
export function durationMs(text: string): number {
  const [, count, unit = ''] = DURATION.exec(text.trim()) ?? [];
  const ms = Math.round(Number(count) * (UNIT_MS[unit.toLowerCase()] ?? NaN));
  if (Number.isNaN(ms)) {
    throw new UsageError(`must be a number with ms, s, m, h or d, such as 24h, not ${describeValue(text)}`);
  }
  if (ms < 1) throw new UsageError('must be at least 1ms');
  if (!Number.isSafeInteger(ms)) throw new UsageError('is too long; leave it out for no limit');
  return ms;
}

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
