import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { RecordError } from '../../../core/errors.js';
import { checkRecordSize, nestedTooDeep, RECORD_LIMITS, type RecordLimits } from '../../fields/limits.js';
import { ASCII } from './ascii.js';

const { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, MINUS, NINE, OPEN_BRACE, OPEN_BRACKET, QUOTE, ZERO } = ASCII;

/** Every whole number of up to this many digits is a double. */
const EXACT_DIGITS = 15;

/** Longer numbers are left to become Infinity, since converting them takes quadratic time. */
const LONG_INTEGER = /^-?\d{16,400}$/;

const isDigit = (code: number): boolean => code >= ZERO && code <= NINE;

function endOfString(text: string, quote: number): number {
  for (let at = quote + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) return at + 1;
    if (code === BACKSLASH) at++;
  }
  return text.length;
}

function endOfNumber(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && (isDigit(text.charCodeAt(at)) || '.eE+-'.includes(text.charAt(at)))) at++;
  return at;
}

/** Checks the nesting, and returns the start and end of each whole number that a double would round. */
function findLongIntegers(text: string, maxDepth: number): [number, number][] {
  const found: [number, number][] = [];
  let depth = 0;
  for (let at = 0; at < text.length;) {
    const start = at;
    const code = text.charCodeAt(at++);
    if (code === QUOTE) {
      at = endOfString(text, start);
    } else if (code === MINUS || isDigit(code)) {
      at = endOfNumber(text, start);
      if (at - start <= EXACT_DIGITS) continue;
      const number = text.slice(start, at);
      if (LONG_INTEGER.test(number) && !Number.isSafeInteger(Number(number))) found.push([start, at]);
    } else if (code === CLOSE_BRACE || code === CLOSE_BRACKET) {
      depth--;
    } else if ((code === OPEN_BRACE || code === OPEN_BRACKET) && ++depth > maxDepth) {
      throw nestedTooDeep(maxDepth);
    }
  }
  return found;
}

/** False if the text has too few brackets to pass the limit on nesting, and no long run of digits. */
function needsScan(text: string, maxDepth: number): boolean {
  let brackets = 0;
  for (const bracket of ['{', '[']) {
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1))
      if (++brackets > maxDepth) return true;
  }
  return hasLongRunOfDigits(text);
}

/** Such a run takes in one of every 16 characters, so the others need no look unless that is a digit. */
function hasLongRunOfDigits(text: string): boolean {
  for (let at = EXACT_DIGITS; at < text.length; at += EXACT_DIGITS + 1) {
    let end = at;
    while (end < text.length && isDigit(text.charCodeAt(end))) end++;
    if (end === at) continue;
    let start = at;
    while (start > 0 && isDigit(text.charCodeAt(start - 1))) start--;
    if (end - start > EXACT_DIGITS) return true;
  }
  return false;
}

/** Node 20 does not show a reviver the source text, so each number travels as a string with a mark no input has. */
function parseWithBigInts(text: string, spans: readonly [number, number][]): unknown {
  const mark = randomUUID();
  let marked = '';
  let copied = 0;
  for (const [start, end] of spans) {
    marked += `${text.slice(copied, start)}"${mark}${text.slice(start, end)}"`;
    copied = end;
  }
  return JSON.parse(marked + text.slice(copied), (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(mark) ? BigInt(value.slice(mark.length)) : value,
  );
}

/** JSON.parse, but a whole number past 2^53 becomes a bigint. Throws a RecordError. */
export function parseJson(text: string, maxDepth: number = RECORD_LIMITS.maxDepth): unknown {
  const longIntegers = needsScan(text, maxDepth) ? findLongIntegers(text, maxDepth) : [];
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const reason = (error as Error).message.replace(/\p{Control}+/gu, ' ');
    throw new RecordError('invalid-json', `not valid JSON: ${reason}`, { cause: error });
  }
  return longIntegers.length === 0 ? value : parseWithBigInts(text, longIntegers);
}

/** Like `parseJson`, for UTF-8 with or without a byte-order mark. */
export function parseJsonBytes(
  bytes: Buffer,
  start = 0,
  end: number = bytes.length,
  limits: RecordLimits = RECORD_LIMITS,
): unknown {
  checkRecordSize(end - start, limits);
  const text = bytes.toString('utf8', start, end);
  if (text.includes('\uFFFD') && !isUtf8(bytes.subarray(start, end))) {
    const before = text.slice(0, text.indexOf('\uFFFD'));
    throw new RecordError('invalid-encoding', `not valid UTF-8 after ${JSON.stringify(before.slice(-30))}`);
  }
  return parseJson(text.startsWith('\uFEFF') ? text.slice(1) : text, limits.maxDepth);
}

/** JSON.stringify, but a bigint becomes its bare digits. */
export function stringifyJson(value: unknown): string {
  let mark: string | undefined;
  const text = JSON.stringify(value, (_key, part: unknown) =>
    typeof part === 'bigint' ? `${(mark ??= randomUUID())}${part}` : part,
  );
  return mark === undefined ? text : text.replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1');
}
