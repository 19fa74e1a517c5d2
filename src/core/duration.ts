import { describeValue, UsageError } from './errors.js';

const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

// A capital M is left out, since it often means months.
const DURATION = /^(\d+(?:\.\d+)?) ?([mM][sS]|[sShHdDm])$/;

/** The milliseconds in a text such as "24h". Throws a UsageError that goes on from the setting's name. */
export function durationMs(text: string, example = '24h'): number {
  const [, count, unit = ''] = DURATION.exec(String(text).trim()) ?? [];
  const ms = Math.round(Number(count) * (UNIT_MS[unit.toLowerCase()] ?? NaN));
  if (Number.isNaN(ms)) {
    throw new UsageError(`must be a number with ms, s, m, h or d, such as ${example}, not ${describeValue(text)}`);
  }
  if (ms < 1) throw new UsageError('must be at least 1ms');
  if (!Number.isSafeInteger(ms)) throw new UsageError('is too long; leave it out for no limit');
  return ms;
}
