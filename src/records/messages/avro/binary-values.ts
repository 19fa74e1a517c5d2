import { RecordError } from '../../../core/errors.js';
import { uuidText } from '../uuid.js';
import { readableText } from '../utf8.js';
import type { AvroNode } from './schema.js';

const MAX_DECIMAL_BYTES = 128;
const MAX_SCALE = 400;
/** Every power of ten that is a double. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** A whole decimal stays exact, since databases use them for ids. Any other becomes the nearest double. */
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

/** The value of bytes or a fixed: a decimal, a UUID, the text they hold, or else hexadecimal after "0x". */
export function binaryValue(node: AvroNode, bytes: Buffer, start: number, end: number): string | number | bigint {
  if (node.logical === 'decimal') return decimalValue(bytes, start, end, node.scale);
  if (node.logical === 'uuid') return uuidText(bytes, start);
  return readableText(bytes, start, end) ?? `0x${bytes.toString('hex', start, end)}`;
}
