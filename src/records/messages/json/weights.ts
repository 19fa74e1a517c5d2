// Weights in the forms that JSON messages have them, read without making a string where that can be done.
import { POWERS_OF_TEN } from '../../fields/decimals.js';
import { ASCII } from './ascii.js';

const { DOT, NINE, ZERO } = ASCII;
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

/** The value of a short decimal in base64 that is not negative. For any other text it is NaN. */
export function base64Weight(bytes: Buffer, start: number, end: number, scale: number): number {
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
