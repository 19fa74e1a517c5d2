import { RecordError } from '../../core/errors.js';
import { isFields } from './field-path.js';

const MAX_DECIMAL_BYTES = 128;
const MAX_SCALE = 400;
/** Every power of ten that is a double. */
export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const DECIMAL_TEXT = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

/**
 * The decimal whose digits are a big-endian two's-complement integer, as in Avro and Kafka Connect. A whole one stays
 * exact, since databases use them for ids. Any other becomes the nearest double.
 */
export function decimalValue(bytes: Buffer, start: number, end: number, scale: number): number | bigint {
  const length = end - start;
  if (length === 0) return 0;
  if (length <= 6 && scale >= 0 && scale < POWERS_OF_TEN.length) {
    return bytes.readIntBE(start, length) / POWERS_OF_TEN[scale]!;
  }
  if (length > MAX_DECIMAL_BYTES || Math.abs(scale) > MAX_SCALE) {
    const limit = `${MAX_DECIMAL_BYTES} bytes and a scale of ${MAX_SCALE}`;
    throw new RecordError('limit-exceeded', `a decimal is past the limits of ${limit}`);
  }
  const unscaled = BigInt.asIntN(8 * length, BigInt(`0x${bytes.toString('hex', start, end)}`));
  const close = Number(`${unscaled}e${-scale}`);
  if (Math.abs(close) <= Number.MAX_SAFE_INTEGER) return close;
  const unit = 10n ** BigInt(Math.abs(scale));
  if (scale <= 0) return unscaled * unit;
  return unscaled % unit === 0n ? unscaled / unit : close;
}

/** Connect always pads its base64. */
export function isBase64(value: unknown): value is string {
  return typeof value === 'string' && value.length % 4 === 0 && /^[A-Za-z\d+/]+={0,2}$/.test(value);
}

/** The decimal in a base64 text, or NaN if it is past the limits. Any other value is returned as it is. */
export function fromBase64(value: unknown, scale: number): unknown {
  if (!isBase64(value)) return value;
  const bytes = Buffer.from(value, 'base64');
  // It may be in a column that nothing reads, so refusing it is left to whatever does.
  if (bytes.length > MAX_DECIMAL_BYTES || Math.abs(scale) > MAX_SCALE) return NaN;
  return decimalValue(bytes, 0, bytes.length, scale);
}

/** Debezium writes this for a column with no fixed scale. */
export function isScaled(value: unknown): value is { scale: number; value: string } {
  return isFields(value) && Number.isInteger(value.scale) && isBase64(value.value) && Object.keys(value).length === 2;
}

/** The decimal in a `{scale, value}`, or else the value. */
export function fromScaled(value: unknown): unknown {
  return isScaled(value) ? fromBase64(value.value, value.scale) : value;
}

/** Databases and converters often write a decimal as text. What is not a number is returned as it is. */
export function asNumber(given: unknown): unknown {
  const value = fromScaled(given);
  return typeof value === 'bigint' || (typeof value === 'string' && DECIMAL_TEXT.test(value)) ? Number(value) : value;
}
