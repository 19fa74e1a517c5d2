// Each function checks the JSON that starts at `at`, and returns the position after it. It returns −1 for anything
// that is not valid, and for a lone surrogate, which is valid JSON but not a valid id.
import { startsWithBytes } from '../text-cache.js';
import { skipMultibyte } from '../utf8.js';
import { ASCII } from './ascii.js';

const { BACKSLASH, CARRIAGE_RETURN, CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, DELETE, DOT, LINE_FEED } = ASCII;
const { LOWER_E, LOWER_U, MINUS, NINE, OPEN_BRACE, OPEN_BRACKET, PLUS, QUOTE, SPACE, TAB, UPPER_E, ZERO } = ASCII;

const MAX_INTEGER_LENGTH = 100;
const LITERALS = ['null', 'true', 'false'].map((word) => new Uint8Array(Buffer.from(word)));
const SHORT_ESCAPES = new Set(Buffer.from('"\\/bfnrt'));
const PLAIN_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte >= SPACE && byte <= DELETE && byte !== QUOTE && byte !== BACKSLASH),
);
const HEX_VALUES = Int8Array.from({ length: 256 }, (_, byte) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(byte).toLowerCase()),
);

export function skipSpace(bytes: Buffer, at: number, end: number): number {
  // The loop is kept apart, so that this test is small enough for V8 to inline everywhere.
  return at < end && bytes[at]! <= SPACE ? skipSomeSpace(bytes, at, end) : at;
}

function skipSomeSpace(bytes: Buffer, at: number, end: number): number {
  for (; at < end; at++) {
    const byte = bytes[at]!;
    if (byte !== SPACE && byte !== LINE_FEED && byte !== CARRIAGE_RETURN && byte !== TAB) break;
  }
  return at;
}

/** Inside a string: stops at the next quote or backslash, which lies before `end`. */
export function skipPlainText(bytes: Buffer, at: number, end: number): number {
  while (at < end) {
    const byte = bytes[at]!;
    if (PLAIN_BYTES[byte] === 1) at++;
    else if (byte === QUOTE || byte === BACKSLASH) return at;
    else if ((at = skipMultibyte(bytes, at, end)) < 0) break;
  }
  return -1;
}

/** The code unit of a \u escape, or a negative number if there is none at `at`. */
function escapedUnit(bytes: Buffer, at: number, end: number): number {
  if (at + 6 > end || bytes[at] !== BACKSLASH || bytes[at + 1] !== LOWER_U) return -1;
  let unit = 0;
  for (let digit = at + 2; digit < at + 6; digit++) unit = (unit << 4) | HEX_VALUES[bytes[digit]!]!;
  return unit;
}

function skipEscape(bytes: Buffer, at: number, end: number): number {
  if (at + 1 < end && SHORT_ESCAPES.has(bytes[at + 1]!)) return at + 2;
  const unit = escapedUnit(bytes, at, end);
  if (unit < 0) return -1;
  if (unit < 0xd800 || unit > 0xdfff) return at + 6;
  const second = escapedUnit(bytes, at + 6, end);
  return unit < 0xdc00 && second >= 0xdc00 && second <= 0xdfff ? at + 12 : -1;
}

/** The opening quote is at `at`. */
export function skipString(bytes: Buffer, at: number, end: number): number {
  at = skipPlainText(bytes, at + 1, end);
  while (at >= 0 && bytes[at] === BACKSLASH) {
    at = skipEscape(bytes, at, end);
    if (at >= 0) at = skipPlainText(bytes, at, end);
  }
  return at < 0 ? -1 : at + 1;
}

function skipDigits(bytes: Buffer, start: number, end: number): number {
  let at = start;
  for (; at < end; at++) {
    const byte = bytes[at]!;
    if (byte < ZERO || byte > NINE) break;
  }
  return at > start ? at : -1;
}

/** The part of a number before its point or exponent. */
export function skipInteger(bytes: Buffer, at: number, end: number): number {
  if (at < end && bytes[at] === MINUS) at++;
  return at < end && bytes[at] === ZERO ? at + 1 : skipDigits(bytes, at, end);
}

/** Like `skipInteger`, but only if the digits are the very name that the ordinary path gives the number. */
export function skipIntegerName(bytes: Buffer, start: number, end: number): number {
  const after = skipInteger(bytes, start, end);
  if (after < 0 || after - start > MAX_INTEGER_LENGTH) return -1;
  return bytes[start] === MINUS && bytes[start + 1] === ZERO ? -1 : after;
}

/** A string with no escape, or a whole number: a value whose bytes, inside any quotes, are its name. */
export function skipName(bytes: Buffer, at: number, end: number): number {
  if (bytes[at] !== QUOTE) return skipIntegerName(bytes, at, end);
  const close = skipPlainText(bytes, at + 1, end);
  return close >= 0 && bytes[close] === QUOTE ? close + 1 : -1;
}

export function skipNumber(bytes: Buffer, at: number, end: number): number {
  at = skipInteger(bytes, at, end);
  if (at >= 0 && at < end && bytes[at] === DOT) at = skipDigits(bytes, at + 1, end);
  if (at < 0 || at + 1 >= end || (bytes[at] !== LOWER_E && bytes[at] !== UPPER_E)) return at;
  const hasSign = bytes[at + 1] === PLUS || bytes[at + 1] === MINUS;
  return skipDigits(bytes, at + (hasSign ? 2 : 1), end);
}

/** The colon after a key, with the white space around it. */
export function skipColon(bytes: Buffer, at: number, end: number): number {
  at = skipSpace(bytes, at, end);
  return at < end && bytes[at] === COLON ? skipSpace(bytes, at + 1, end) : -1;
}

function skipContainer(bytes: Buffer, at: number, end: number, levels: number, close: number): number {
  at = skipSpace(bytes, at + 1, end);
  if (at < end && bytes[at] === close) return at + 1;
  while (at < end) {
    if (close === CLOSE_BRACE) {
      if (bytes[at] !== QUOTE || (at = skipString(bytes, at, end)) < 0) return -1;
      if ((at = skipColon(bytes, at, end)) < 0) return -1;
    }
    if ((at = skipValue(bytes, at, end, levels - 1)) < 0 || (at = skipSpace(bytes, at, end)) >= end) return -1;
    if (bytes[at] !== COMMA) return bytes[at] === close ? at + 1 : -1;
    at = skipSpace(bytes, at + 1, end);
  }
  return -1;
}

/** `levels` is how many more objects and lists may open. */
export function skipValue(bytes: Buffer, at: number, end: number, levels: number): number {
  if (at >= end) return -1;
  const byte = bytes[at]!;
  if (byte === QUOTE) return skipString(bytes, at, end);
  if (byte <= NINE) return skipNumber(bytes, at, end);
  if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
    return levels > 0 ? skipContainer(bytes, at, end, levels, byte === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET) : -1;
  }
  for (const literal of LITERALS) if (startsWithBytes(bytes, at, end, literal)) return at + literal.length;
  return -1;
}
