// Postgres leaves a large (TOAST) column out of an update that does not change it, and Debezium fills in a placeholder.
import { RecordError, type RecordErrorCode } from '../../core/errors.js';
import type { ItemBytes } from '../../core/objective.js';

export const UNAVAILABLE = '__debezium_unavailable_value';

const ADVICE = 'give the table REPLICA IDENTITY FULL, so that Postgres sends the value';
const AS_NUMBERS = [...Buffer.from(UNAVAILABLE)].map(String);
const FIRST_NUMBER = AS_NUMBERS.slice(0, 1);
const AS_UUID = 'b68a35a7-17ad-35b3-af2a-ae46edb4545a';
const TEXTS = [UNAVAILABLE, Buffer.from(UNAVAILABLE).toString('base64'), AS_UUID];

const isPlaceholder = (value: unknown): boolean => typeof value === 'string' && TEXTS.includes(value);

/** True for the placeholder of a text, binary, array or hstore column. */
export function isUnavailable(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return isPlaceholder(value);
  if (!Array.isArray(value)) return Object.hasOwn(value, UNAVAILABLE);
  if (value.length === 1) return isPlaceholder(value[0]);
  return (
    value.length === AS_NUMBERS.length &&
    value.every((entry, index) => typeof entry !== 'object' && String(entry) === AS_NUMBERS[index])
  );
}

function mayBeAmong(texts: readonly string[], bytes: Uint8Array, start: number, end: number): boolean {
  for (const text of texts) {
    if (text.length === end - start && bytes[start] === text.charCodeAt(0) && bytes[start + 1] === text.charCodeAt(1))
      return true;
  }
  return false;
}

/** False only if `isUnavailable` is false for this text. */
export const mayBePlaceholder = (bytes: Uint8Array, start: number, end: number): boolean =>
  mayBeAmong(TEXTS, bytes, start, end);

/** The same for the list of these items. */
export function mayBeUnavailable({ bytes, spans, count }: ItemBytes): boolean {
  if (count !== 1 && count !== AS_NUMBERS.length) return false;
  return mayBeAmong(count === 1 ? TEXTS : FIRST_NUMBER, bytes, spans[0]!, spans[1]!);
}

export function unavailableError(code: RecordErrorCode, field: string): RecordError {
  const cause = `field "${field}" holds Debezium's placeholder for a large column that the update did not change`;
  return new RecordError(code, `${cause}; ${ADVICE}`);
}

/** Some types, such as a vector or a list of floats, have no placeholder. */
export function nullInUpdateError(error: RecordError): RecordError {
  const cause = 'Debezium also sends null for a large column that the update did not change';
  return new RecordError(error.code, `${error.message}. ${cause}; ${ADVICE}`, { cause: error });
}
