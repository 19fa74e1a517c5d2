// Kafka Connect's JsonConverter writes {schema, payload} unless schemas.enable is false.
import { fromBase64 } from '../../fields/decimals.js';
import { type Fields, foldName, isFields } from '../../fields/field-path.js';
import { ASCII } from '../json/ascii.js';
import { skipColon, skipSpace, skipValue } from '../json/skip.js';
import { startsWithBytes } from '../text-cache.js';

const { COMMA, OPEN_BRACE } = ASCII;
export const DECIMAL = 'org.apache.kafka.connect.data.Decimal';
const [SCHEMA_KEY, PAYLOAD_KEY] = [Buffer.from('"schema"'), Buffer.from('"payload"')];

export interface Wrapper extends Fields {
  readonly schema: Fields | null;
  payload: unknown;
}

/** Where a schema has decimals, which the payload holds as base64. */
export interface Decimals {
  /** Present if this very value is one. */
  readonly scale?: number;
  /** Of a struct's fields, by name. */
  readonly fields?: ReadonlyMap<string, Decimals>;
  /** Of an array's or a map's values. */
  readonly entries?: Decimals;
}

export function isWrapper(value: unknown): value is Wrapper {
  if (!isFields(value) || value.payload === undefined) return false;
  const { schema } = value;
  return (schema === null || (isFields(schema) && typeof schema.type === 'string')) && Object.keys(value).length === 2;
}

/** From a decimal's parameters. With no scale to go by, the decimal reads as NaN. */
export function scaleIn(parameters: unknown): number {
  const scale = isFields(parameters) ? parameters.scale : undefined;
  const isWhole = (typeof scale === 'string' || typeof scale === 'number') && /^-?\d{1,9}$/.test(String(scale));
  return isWhole ? Number(scale) : Infinity;
}

function findDecimals(schema: unknown): Decimals | undefined {
  if (!isFields(schema)) return undefined;
  if (schema.name === DECIMAL) return { scale: scaleIn(schema.parameters) };
  if (!Array.isArray(schema.fields)) {
    const entries = findDecimals(schema.items ?? schema.values);
    return entries && { entries };
  }
  const fields = new Map<string, Decimals>();
  for (const field of schema.fields as unknown[]) {
    const decimals = findDecimals(field);
    if (decimals && isFields(field) && typeof field.field === 'string') fields.set(field.field, decimals);
  }
  return fields.size > 0 ? { fields } : undefined;
}

const knownSchemas = new WeakMap<Fields, Decimals | undefined>();

/** Undefined if the schema has none. */
export function decimalsOf(schema: Fields | null): Decimals | undefined {
  if (schema === null) return undefined;
  if (!knownSchemas.has(schema)) knownSchemas.set(schema, findDecimals(schema));
  return knownSchemas.get(schema);
}

/** Turns the decimals into numbers, in place. */
export function withNumbers(value: unknown, decimals: Decimals | undefined): unknown {
  if (!decimals) return value;
  const { scale, fields, entries } = decimals;
  if (scale !== undefined) return fromBase64(value, scale);
  if (Array.isArray(value)) return entries ? value.map((entry) => withNumbers(entry, entries)) : value;
  if (!isFields(value)) return value;
  if (entries) for (const name of Object.keys(value)) value[name] = withNumbers(value[name], entries);
  for (const [field, inner] of fields ?? []) {
    const alike = (name: string): boolean => foldName(name) === foldName(field);
    const name = Object.hasOwn(value, field) ? field : Object.keys(value).find(alike);
    if (name !== undefined) value[name] = withNumbers(value[name], inner);
  }
  return value;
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
