import { CorruptBatchError } from './format.js';

/** A record's entries in the index of its run. A length of −1 means null. */
export const ENTRY = {
  timestampStart: 0,
  offsetDelta: 1,
  keyStart: 2,
  keyLength: 3,
  valueStart: 4,
  valueLength: 5,
  headerCount: 6,
} as const;
export const ENTRIES_PER_RECORD = 7;
/** A byte for each of its length, attributes, time, offset, key, value and headers. */
const LEAST_RECORD_BYTES = 7;

const malformed = (): CorruptBatchError => new CorruptBatchError('one of its records is malformed');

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
function afterField(start: number, length: number, recordEnd: number): number {
  if (length < -1 || length > recordEnd - start) throw malformed();
  return length > 0 ? start + length : start;
}

function afterHeaders(bytes: Buffer, at: number, count: number, recordEnd: number): number {
  if (count < 0) throw malformed();
  for (let field = 0; field < 2 * count; field++) {
    const length = varintAt(bytes, at);
    const isKey = field % 2 === 0;
    if (isKey && length < 0) throw malformed();
    at = afterField(afterVarint(bytes, at), length, recordEnd);
  }
  return at;
}

/**
 * Finds the parts of each record from `start` to the end of `bytes`. Throws unless those are `count` well-formed
 * records, whose offsets rise up to `lastOffsetDelta`.
 */
export function indexRun(bytes: Buffer, start: number, count: number, lastOffsetDelta: number): Int32Array {
  const end = bytes.length;
  const room = Math.max(0, Math.min(count, Math.floor((end - start) / LEAST_RECORD_BYTES)));
  const index = new Int32Array(ENTRIES_PER_RECORD * room);
  let found = 0;
  for (let at = start, previous = -1; at < end; found++) {
    const length = varintAt(bytes, at);
    at = afterVarint(bytes, at);
    if (length <= 0 || length > end - at) throw malformed();
    const recordEnd = at + length;
    const timestampStart = at + 1;
    at = afterVarint(bytes, timestampStart);
    const offsetDelta = varintAt(bytes, at);
    if (offsetDelta <= previous || offsetDelta > lastOffsetDelta) throw malformed();
    previous = offsetDelta;
    at = afterVarint(bytes, at);
    const keyLength = varintAt(bytes, at);
    const keyStart = afterVarint(bytes, at);
    at = afterField(keyStart, keyLength, recordEnd);
    const valueLength = varintAt(bytes, at);
    const valueStart = afterVarint(bytes, at);
    at = afterField(valueStart, valueLength, recordEnd);
    const headerCount = varintAt(bytes, at);
    at = afterVarint(bytes, at);
    if (headerCount !== 0) at = afterHeaders(bytes, at, headerCount, recordEnd);
    if (at !== recordEnd) throw malformed();

    if (found >= room) continue;
    const first = ENTRIES_PER_RECORD * found;
    index[first + ENTRY.timestampStart] = timestampStart;
    index[first + ENTRY.offsetDelta] = offsetDelta;
    index[first + ENTRY.keyStart] = keyStart;
    index[first + ENTRY.keyLength] = keyLength;
    index[first + ENTRY.valueStart] = valueStart;
    index[first + ENTRY.valueLength] = valueLength;
    index[first + ENTRY.headerCount] = headerCount;
  }
  if (found !== count) throw new CorruptBatchError(`it declares ${count} records and holds ${found}`);
  return index;
}
