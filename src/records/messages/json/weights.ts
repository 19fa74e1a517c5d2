// Weights in the forms that JSON messages have them, read without making a string where that can be done.
import { isBase64, POWERS_OF_TEN } from '../../fields/decimals.js';
import { startsWithBytes } from '../text-cache.js';
import { ASCII } from './ascii.js';
import { skipIntegerName, skipNumber, skipPlainText } from './skip.js';

const { CLOSE_BRACE, DOT, NINE, OPEN_BRACE, QUOTE, ZERO } = ASCII;
const [BEFORE_SCALE, BEFORE_SCALED_VALUE] = [Buffer.from('{"scale":'), Buffer.from(',"value":"')];
const MAX_EXACT_LENGTH = 15;
/** These hold six bytes, which a double keeps exactly. */
const MAX_BASE64_LENGTH = 8;
const PADDING = '='.charCodeAt(0);
const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const BASE64_VALUES = Int8Array.from({ length: 256 }, (_, byte) => BASE64.indexOf(String.fromCharCode(byte)));

/**
 * The value of a valid JSON number: two exact doubles divide to the nearest double, as in JSON.parse. Decimals past
 * the first 15 characters are cut off. That is safe, since a screen that refuses a weight refuses any higher one.
 */
export function weightAtLeast(bytes: Buffer, start: number, end: number): number {
  let digits = 0;
  let divisor = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    const isExact = at - start < MAX_EXACT_LENGTH;
    if (byte === DOT) {
      divisor = 1;
    } else if (byte < ZERO || byte > NINE || (!isExact && divisor === 0)) {
      return Number(bytes.toString('latin1', start, end));
    } else if (isExact) {
      digits = digits * 10 + (byte - ZERO);
      divisor *= 10;
    }
  }
  return divisor === 0 ? digits : digits / divisor;
}

export const exactWeight = (bytes: Buffer, start: number, end: number): number =>
  end - start <= MAX_EXACT_LENGTH ? weightAtLeast(bytes, start, end) : Number(bytes.toString('latin1', start, end));

/** The value of a short decimal in base64 that is not negative. For any other text it is NaN. */
function base64Weight(bytes: Buffer, start: number, end: number, scale: number): number {
  const length = end - start;
  if (length <= 0 || length > MAX_BASE64_LENGTH || length % 4 !== 0) return NaN;
  const padding = bytes[end - 1] !== PADDING ? 0 : bytes[end - 2] === PADDING ? 2 : 1;
  let bits = 0;
  for (let at = start; at < end - padding; at++) {
    const digit = BASE64_VALUES[bytes[at]!]!;
    if (digit < 0 || (at === start && digit >= 32)) return NaN;
    bits = bits * 64 + digit;
  }
  return Math.floor(bits / (1 << (2 * padding))) / (POWERS_OF_TEN[scale] ?? NaN);
}

/** Reads one record's weight into `element`, never too high. Its scans return the next position, or −1 to give up. */
export class WeightScanner {
  /** True if the weight was in quotes, and could be base64 as well as digits. */
  isBase64Too = false;

  constructor(private readonly element: { weight: number }) {}

  scan(bytes: Buffer, at: number, end: number, scale: number | undefined, levels: number): number {
    if (bytes[at] === OPEN_BRACE && levels > 1) return this.scanScaled(bytes, at, end);
    const isQuoted = bytes[at] === QUOTE;
    if (isQuoted && scale !== undefined) return this.scanBase64(bytes, at + 1, end, scale);
    const start = isQuoted ? at + 1 : at;
    const after = skipNumber(bytes, start, end);
    if (after < 0 || after >= end) return -1;
    this.element.weight = weightAtLeast(bytes, start, after);
    if (!isQuoted) return after;
    this.isBase64Too = isBase64(bytes.toString('latin1', start, after));
    return bytes[after] === QUOTE ? after + 1 : -1;
  }

  private scanBase64(bytes: Buffer, start: number, end: number, scale: number): number {
    const close = skipPlainText(bytes, start, end);
    if (close < 0 || bytes[close] !== QUOTE) return -1;
    this.element.weight = base64Weight(bytes, start, close, scale);
    return close + 1;
  }

  /** Debezium's `{scale, value}`, as Connect lays it out. */
  private scanScaled(bytes: Buffer, at: number, end: number): number {
    if (!startsWithBytes(bytes, at, end, BEFORE_SCALE)) return -1;
    const digits = at + BEFORE_SCALE.length;
    at = skipIntegerName(bytes, digits, end);
    if (at < 0 || !startsWithBytes(bytes, at, end, BEFORE_SCALED_VALUE)) return -1;
    at = this.scanBase64(bytes, at + BEFORE_SCALED_VALUE.length, end, weightAtLeast(bytes, digits, at));
    return at >= 0 && at < end && bytes[at] === CLOSE_BRACE ? at + 1 : -1;
  }
}
