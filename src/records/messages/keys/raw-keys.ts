// Keys with no schema: text, or the bytes that Kafka's own serializers write for numbers.
import { RecordError } from '../../../core/errors.js';
import { isNameLength } from '../element-bytes.js';
import { ASCII } from '../json/ascii.js';
import { framedSchemaId } from '../registry/framing.js';
import { isUtf8Span } from '../utf8.js';

const { CARRIAGE_RETURN, DELETE, LINE_FEED, OPEN_BRACE, QUOTE, SPACE, TAB } = ASCII;
const LONG_BYTES = 8;
const UUID_BYTES = 16;
/** A frame's first two bytes are zero until a registry has this many schemas. */
const MAX_LIKELY_SCHEMA_ID = 2 ** 24 - 1;

/** What the user says that the keys are, where the bytes could mean two things. */
export type KeyFormat = 'integer' | 'binary';

export const opensAsJson = (bytes: Buffer, start: number): boolean =>
  bytes[start] === QUOTE || bytes[start] === OPEN_BRACE;

/** True if the key is sure to be a valid id as it stands. */
export function isPlainKey(bytes: Buffer, start: number, end: number): boolean {
  if (!isNameLength(end - start) || opensAsJson(bytes, start)) return false;
  for (let at = start; at < end; at++) if (bytes[at]! < SPACE || bytes[at]! >= DELETE) return false;
  return true;
}

/** True only if the key is neither text nor framed. A Long under 2^56 starts with a zero byte, as a frame does. */
export function isSurelyBinary(bytes: Buffer, start: number, end: number, hasRegistry: boolean): boolean {
  const schemaId = framedSchemaId(bytes, start, end);
  if (schemaId !== undefined) return end - start === LONG_BYTES && (schemaId === 0 || !hasRegistry);
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if (byte < SPACE && byte !== TAB && byte !== LINE_FEED && byte !== CARRIAGE_RETURN) return true;
  }
  return !isUtf8Span(bytes, start, end);
}

/** For a key that cannot be read as the frame it seems to have: true if it more likely has none than is faulty. */
export function isLikelyBinary(bytes: Buffer, start: number, end: number): boolean {
  const schemaId = framedSchemaId(bytes, start, end);
  if (schemaId === undefined) return false;
  return end - start === LONG_BYTES || end - start === UUID_BYTES || schemaId <= 0 || schemaId > MAX_LIKELY_SCHEMA_ID;
}

/** The id of a key that is a big-endian Short, Integer or Long. Throws a RecordError if it has another length. */
export function integerId(bytes: Buffer, start: number, end: number): string {
  const length = end - start;
  if (length === 2 || length === 4) return String(bytes.readIntBE(start, length));
  if (length === LONG_BYTES) return String(bytes.readBigInt64BE(start));
  throw new RecordError('invalid-id', `input.keyFormat is integer, which takes 2, 4 or 8 bytes, not ${length}`);
}
