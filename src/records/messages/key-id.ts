import { nameOf } from '../../core/element.js';
import { RecordError } from '../../core/errors.js';
import { isNameLength } from './element-bytes.js';
import { type FieldPath, isFields } from '../fields/field-path.js';
import { ASCII } from './json/ascii.js';
import { parseJson } from './json/parse.js';
import { readableText } from './utf8.js';

const { DELETE, OPEN_BRACE, QUOTE, SPACE } = ASCII;

/** True if the key is sure to be a valid id as it stands, which spares the fast paths a string. */
export function isPlainKey(bytes: Buffer, start: number, end: number): boolean {
  if (!isNameLength(end - start) || bytes[start] === QUOTE || bytes[start] === OPEN_BRACE) return false;
  for (let at = start; at < end; at++) if (bytes[at]! < SPACE || bytes[at]! >= DELETE) return false;
  return true;
}

/** A key with no frame is text, or the string or object that a JSON converter wrote. */
export function readUnframedKey(bytes: Buffer, start: number, end: number, maxDepth: number): unknown {
  const text = readableText(bytes, start, end);
  if (text === undefined) throw new RecordError('invalid-id', 'it is neither text nor framed with a schema id');
  if (bytes[start] !== QUOTE && bytes[start] !== OPEN_BRACE) return text;
  try {
    return parseJson(text, maxDepth);
  } catch {
    return text;
  }
}

/** A key that is a record gives its field at `path`, or else its only field. Throws a RecordError. */
export function idInKey(key: unknown, path: FieldPath): unknown {
  if (key === null) throw new RecordError('missing-field', 'it is null');
  if (!isFields(key)) return key;
  const values = Object.values(key);
  const id = path.find(key) ?? (values.length === 1 ? values[0] : undefined);
  if (id !== undefined && id !== null) return id;
  throw new RecordError('missing-field', `it has no value in "${path.text}"; input.fields.id names the id's field`);
}

/** True only if the mapping is sure to take this as an id. */
export function isSureId(id: unknown): boolean {
  const name = nameOf(id);
  return name !== undefined && isNameLength(name.length) && !/\p{Surrogate}/u.test(name);
}
