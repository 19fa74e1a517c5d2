// Kafka Connect's JsonConverter writes {schema, payload} unless schemas.enable is false.
import { type Fields, isFields } from '../../fields/field-path.js';
import { ASCII } from '../json/ascii.js';
import { skipColon, skipSpace, skipValue } from '../json/skip.js';
import { startsWithBytes } from '../text-cache.js';
import { decimalsOf, withNumbers } from './schema-decimals.js';

const { COMMA, OPEN_BRACE } = ASCII;
const [SCHEMA_KEY, PAYLOAD_KEY] = [Buffer.from('"schema"'), Buffer.from('"payload"')];

export interface Wrapper extends Fields {
  readonly schema: Fields | null;
  payload: unknown;
}

export function isWrapper(value: unknown): value is Wrapper {
  if (!isFields(value) || value.payload === undefined) return false;
  const { schema } = value;
  return (schema === null || (isFields(schema) && typeof schema.type === 'string')) && Object.keys(value).length === 2;
}

/** Turns the payload's decimals into numbers, in place, and returns it. */
export function unwrap(wrapper: Wrapper): unknown {
  return (wrapper.payload = withNumbers(wrapper.payload, decimalsOf(wrapper.schema)));
}

/** True if the value is in a wrapper that has a schema. */
export const bringsSchema = (value: unknown): boolean => isWrapper(value) && value.schema !== null;

/** From the brace or comma at `at`, to the value of the given key. */
function skipKey(bytes: Buffer, at: number, end: number, key: Buffer): number {
  at = skipSpace(bytes, at + 1, end);
  return startsWithBytes(bytes, at, end, key) ? skipColon(bytes, at + key.length, end) : -1;
}

/** Where the payload starts, or −1 if the bytes do not open as `{"schema": …, "payload":`. */
export function payloadStart(bytes: Buffer, start: number, end: number, maxDepth: number): number {
  let at = bytes[start] === OPEN_BRACE ? skipKey(bytes, start, end, SCHEMA_KEY) : -1;
  if (at < 0 || (at = skipValue(bytes, at, end, maxDepth - 1)) < 0) return -1;
  at = skipSpace(bytes, at, end);
  return at < end && bytes[at] === COMMA ? skipKey(bytes, at, end, PAYLOAD_KEY) : -1;
}
