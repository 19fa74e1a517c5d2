import { nameOf } from '../../../core/element.js';
import { RecordError } from '../../../core/errors.js';
import { fromScaled } from '../../fields/decimals.js';
import { FieldPath, type Fields, isFields } from '../../fields/field-path.js';
import type { MappingOptions } from '../../fields/mapping.js';
import { isWrapper, unwrap } from '../connect/wrapper.js';
import { stringifyJson } from '../json/parse.js';

/** Which part of a key that is a record is the id. */
export interface IdField {
  /** Without it, or if the key lacks a field that is not required, the id stands for the whole key. */
  readonly path?: FieldPath;
  readonly isRequired: boolean;
}

/** A table takes one field of a composite key only when told to, since rows that share that field would be one. */
export function idFieldOf({
  mode,
  idFromKey,
  fields,
}: MappingOptions & { mode?: string; idFromKey?: boolean }): IdField {
  const named = idFromKey ? fields?.id : undefined;
  if (named !== undefined) return { path: new FieldPath(named), isRequired: true };
  return { path: mode === 'table' ? undefined : new FieldPath('id'), isRequired: false };
}

const isScalar = (value: unknown): boolean => value !== undefined && typeof value !== 'object';

/** The order of the fields in the id of a composite key, whatever order they were written in. */
export const inIdOrder = (names: readonly string[]): string[] => names.toSorted();

const columnText = (value: unknown): string =>
  typeof value === 'string' ? JSON.stringify(value) : (nameOf(value) ?? stringifyJson(value));

/** JSON, since no two keys then share an id. */
function compositeId(key: Fields): string {
  const members = inIdOrder(Object.keys(key)).map(
    (name) => `${JSON.stringify(name)}:${columnText(fromScaled(key[name]))}`,
  );
  return `{${members.join(',')}}`;
}

function idOfValue(given: unknown): unknown {
  const value = fromScaled(given);
  if (value === null) throw new RecordError('missing-field', 'it is null');
  if (isFields(value)) return compositeId(value);
  return Array.isArray(value) || typeof value === 'boolean' ? stringifyJson(value) : value;
}

/** The id that a decoded key stands for, as yet unchecked. Throws a RecordError. */
export function idInKey(given: unknown, { path, isRequired }: IdField): unknown {
  const inWrapper = isWrapper(given) ? path?.find(given) : undefined;
  if (isScalar(inWrapper)) return inWrapper;
  const key = fromScaled(isWrapper(given) ? unwrap(given) : given);
  if (!isFields(key)) return idOfValue(key);
  const values = Object.values(key);
  if (values.length === 0) throw new RecordError('missing-field', 'it has no fields');
  const id = path?.find(key) ?? (values.length === 1 ? values[0] : undefined);
  if (id !== undefined) return idOfValue(id);
  if (!path || !isRequired) return compositeId(key);
  throw new RecordError('missing-field', `it has no value in "${path.text}"; input.fields.id names the id's field`);
}
