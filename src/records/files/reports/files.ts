import { describeValue, RecordError } from '../../../core/errors.js';
import { isFields, type Fields } from '../../fields/field-path.js';
import { parseJson } from '../../messages/json/parse.js';
import type { Member } from '../json/members.js';
import { faultAt, type Reading } from '../reading.js';

export function listOf(value: unknown, what: string): unknown[] {
  if (value === undefined || Array.isArray(value)) return value ?? [];
  throw new RecordError('invalid-row', `${what} must be a list, not ${describeValue(value)}`);
}

export const objectsOf = (value: unknown, what: string): Fields[] => listOf(value, what).filter(isFields);

/** Parses one source file's part of the report at a time. */
export function eachFile(
  reading: Reading,
  files: Member | undefined,
  visit: (file: Fields, member: Member) => void,
): void {
  for (const member of files?.members() ?? []) {
    try {
      const file = parseJson(member.text);
      if (isFields(file)) visit(file, member);
    } catch (error) {
      throw error instanceof RecordError
        ? faultAt(reading, member.line, `${describeValue(member.key)}: ${error.message}`)
        : error;
    }
  }
}
