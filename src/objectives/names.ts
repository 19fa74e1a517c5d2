import { ELEMENT_LIMITS, nameOf } from '../core/element.js';
import { describeValue, RecordError } from '../core/errors.js';

/** Up to this length, looking for a repeat by the names' endings beats building a Set. */
const SHORT_LIST = 100;
/** By a hash of a name's ending: the last list that had such a name. */
const seenInList = new Int32Array(4096);
let listNumber = 0;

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
  const names = raw.slice() as string[];
  let mayRepeat = names.length > SHORT_LIST;
  listNumber = (listNumber + 1) | 0;
  for (let index = 0; index < names.length; index++) {
    const entry: unknown = names[index];
    const name = typeof entry === 'string' ? entry : (names[index] = readOtherName(entry, field, index));
    checkNameLength(name, field);
    mayRepeat ||= isEndingSeen(name) && names.indexOf(name) < index;
  }
  return mayRepeat ? [...new Set(names)] : names;
}

function readOtherName(entry: unknown, field: string, index: number): string {
  const name = nameOf(entry);
  if (name !== undefined) return name;
  const found = describeValue(entry);
  throw new RecordError('invalid-payload', `${field}[${index}] must be a string or a number, not ${found}`);
}

/** Whether the list at hand may have had this name before. It counts as seen from now on. */
function isEndingSeen(name: string): boolean {
  let hash = name.length;
  for (let at = Math.max(0, name.length - 4); at < name.length; at++) hash = hash * 37 + name.charCodeAt(at);
  const cell = hash & (seenInList.length - 1);
  const isSeen = seenInList[cell] === listNumber;
  seenInList[cell] = listNumber;
  return isSeen;
}
