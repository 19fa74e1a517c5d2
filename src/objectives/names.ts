import { ELEMENT_LIMITS, nameOf } from '../core/element.js';
import { describeValue, RecordError } from '../core/errors.js';

/** Up to this length, scanning a list for a repeat beats building a Set. */
const SHORT_LIST = 24;

export function checkEntryCount(count: number, field: string): void {
  if (count <= ELEMENT_LIMITS.entries) return;
  throw new RecordError('limit-exceeded', `${field} has ${count} entries; the limit is ${ELEMENT_LIMITS.entries}`);
}

export function checkNameLength(name: string, field: string): void {
  if (name.length <= ELEMENT_LIMITS.nameLength) return;
  throw new RecordError('limit-exceeded', `${field} has a name longer than ${ELEMENT_LIMITS.nameLength} characters`);
}

/** A list of strings or numbers as distinct names, in order of first appearance. */
export function readNames(raw: unknown, field: string): string[] {
  if (!Array.isArray(raw)) {
    throw new RecordError('invalid-payload', `${field} must be a list, not ${describeValue(raw)}`);
  }
  checkEntryCount(raw.length, field);
  const names: string[] = [];
  const isShort = raw.length <= SHORT_LIST;
  for (let index = 0; index < raw.length; index++) {
    const name = nameOf(raw[index]);
    if (name === undefined) {
      const found = describeValue(raw[index]);
      throw new RecordError('invalid-payload', `${field}[${index}] must be a string or a number, not ${found}`);
    }
    checkNameLength(name, field);
    if (!isShort || !names.includes(name)) names.push(name);
  }
  return isShort ? names : [...new Set(names)];
}
