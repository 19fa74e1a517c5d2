import { describeValue, RecordError } from '../../core/errors.js';
import { isMap } from '../needs/payload.js';
import { isList, numberInText, readQuantity } from '../quantities.js';

/** From the start up to but not including the end. Times are in seconds. */
export type Interval = readonly [start: number, end: number];

export interface Bound {
  readonly at: number;
  readonly kind: 'a number' | 'a time of day' | 'a time with a zone' | 'a time with no zone';
}

/** Hours may run past 24, as timetables write the small hours of the next day. */
const TIME_OF_DAY = /^(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$/;
const DATE_AND_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.,]+) ?(Z|UTC|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/i;
export const DAY = 86_400;

const invalid = (message: string): RecordError => new RecordError('invalid-payload', message);

function secondsOfDay(text: string): number {
  const [, hours, minutes, seconds = '0'] = TIME_OF_DAY.exec(text) ?? [];
  return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds.replace(',', '.'));
}

function offsetOf(zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /^([+-])(\d\d):?(\d\d)?$/.exec(zone) ?? [];
  return (sign === '-' ? -60 : 60) * (60 * Number(hours) + Number(minutes));
}

/** Date.parse would take the machine's own zone, and the 30th of February. */
function readTime(text: string): Bound | undefined {
  if (TIME_OF_DAY.test(text)) return { at: secondsOfDay(text), kind: 'a time of day' };
  const [, date, time = '0:00', zone] = DATE_AND_TIME.exec(text) ?? [];
  const midnight = new Date(`${date}T00:00Z`);
  const seconds = secondsOfDay(time);
  if (!date || midnight.getUTCDate() !== Number(date.slice(-2)) || !(seconds <= DAY)) return undefined;
  const at = midnight.getTime() / 1000 - offsetOf(zone ?? 'Z') + seconds;
  return { at, kind: zone ? 'a time with a zone' : 'a time with no zone' };
}

function readBound(raw: unknown, name: string): Bound {
  const given = typeof raw === 'string' ? numberInText(raw.trim()) : raw;
  if (typeof given === 'number' || typeof given === 'bigint')
    return { at: readQuantity(given, 'interval', name), kind: 'a number' };
  if (given instanceof Date && !Number.isNaN(given.getTime()))
    return { at: given.getTime() / 1000, kind: 'a time with a zone' };
  const time = typeof given === 'string' ? readTime(given) : undefined;
  if (time) return time;
  if (given === undefined || given === null || given === '')
    throw new RecordError('missing-field', `the interval's ${name} is missing`);
  throw invalid(
    `the interval's ${name} must be a number or an ISO time such as 2026-03-01T06:00Z, not ${describeValue(raw)}`,
  );
}

function boundsOf(raw: unknown): ArrayLike<unknown> {
  // ISO 8601 writes an interval as start/end.
  const bounds = typeof raw === 'string' ? raw.split('/') : raw;
  if (isList(bounds) && bounds.length === 2) return bounds;
  if (isMap(raw) && 'start' in raw && 'end' in raw) return [raw.start, raw.end];
  const found = isList(raw) ? `a list of ${raw.length}` : describeValue(raw);
  throw invalid(`interval must be a start and an end, such as [6, 14], not ${found}`);
}

/** `onRead` is told what kind of bounds the interval had. */
export function readInterval(
  raw: unknown,
  onRead: (kind: Bound['kind'], start: number, end: number) => void,
): Interval {
  const bounds = boundsOf(raw);
  const [start, end] = [readBound(bounds[0], 'start'), readBound(bounds[1], 'end')];
  if (start.kind !== end.kind) throw invalid(`the interval's start is ${start.kind}, but its end is ${end.kind}`);
  if (end.at < start.at) {
    const [from, to] = [bounds[0], bounds[1]].map((bound) =>
      describeValue(bound instanceof Date ? bound.toISOString() : bound),
    );
    const advice = start.kind === 'a time of day' ? '; past midnight, give dates or count on, as in 30:00' : '';
    throw invalid(`the interval ends at ${to}, before its start at ${from}${advice}`);
  }
  onRead(start.kind, start.at, end.at);
  return [start.at, end.at];
}
