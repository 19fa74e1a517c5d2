import { CorruptBatchError } from './format.js';

export const malformed = (): CorruptBatchError => new CorruptBatchError('one of its records is malformed');

function longVarintAt(bytes: Buffer, at: number): number {
  let value = 0;
  for (let shift = 0; shift <= 28; shift += 7) {
    const byte = bytes[at++]!;
    value |= (byte & 0x7f) << shift;
    if (!(byte >= 0x80)) return value;
  }
  throw malformed();
}

/** Most take one or two bytes. */
export function varintAt(bytes: Buffer, at: number): number {
  let value = bytes[at]!;
  if (value >= 0x80) value = bytes[at + 1]! < 0x80 ? (value & 0x7f) | (bytes[at + 1]! << 7) : longVarintAt(bytes, at);
  return (value >>> 1) ^ -(value & 1);
}

export function afterVarint(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at++]! >= 0x80) if (at - start >= 10) throw malformed();
  return at;
}

/** Where a field of this length ends, which must be within its record. */
export function afterField(start: number, length: number, recordEnd: number): number {
  if (length < -1 || length > recordEnd - start) throw malformed();
  return length > 0 ? start + length : start;
}

export function afterHeaders(bytes: Buffer, at: number, count: number, recordEnd: number): number {
  if (count < 0) throw malformed();
  for (let field = 0; field < 2 * count; field++) {
    const length = varintAt(bytes, at);
    const isKey = field % 2 === 0;
    if (isKey && length < 0) throw malformed();
    at = afterField(afterVarint(bytes, at), length, recordEnd);
  }
  return at;
}
