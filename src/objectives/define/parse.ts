import { isDeepStrictEqual } from 'node:util';
import { RECORD_ERROR_CODES, RecordError, UsageError } from '../../core/errors.js';
import { checkEntryCount, checkNameLength } from '../names.js';
import { isList } from '../quantities.js';
import { messageOf, type ObjectiveDescription } from './description.js';

const DEEPEST_NESTING = 64;

/** A copy that a trip through JSON would not change. What JSON would lose or alter is refused. */
function copyAsJson(payload: unknown, field: string): unknown {
  let entries = 0;
  const count = (more: number): void => checkEntryCount((entries += more), field);
  const copy = (value: unknown, depth: number): unknown => {
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number' && Number.isFinite(value)) return value + 0;
    // A whole number too long for a double keeps its digits.
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    if (depth === DEEPEST_NESTING) {
      throw new RecordError('limit-exceeded', `${field} is nested more than ${DEEPEST_NESTING} deep`);
    }
    if (isList(value)) {
      count(value.length);
      return Array.from(value, (entry) => copy(entry, depth + 1));
    }
    const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
    if (kind !== 'Object') {
      const found = typeof value === 'number' || value === undefined ? String(value) : `a ${kind}`;
      throw new RecordError('invalid-payload', `${field}, once parsed, holds ${found}, which JSON cannot store`);
    }
    const members = Object.entries(value as object).filter(([, member]) => member !== undefined);
    count(members.length);
    for (const [key] of members) checkNameLength(key, field);
    return Object.fromEntries(members.map(([key, member]) => [key, copy(member, depth + 1)]));
  };
  return copy(payload, 0);
}

function asRecordError(error: unknown, name: string): RecordError {
  if (error instanceof RecordError) return error;
  // A RecordError from another copy of this package keeps its code.
  const code = RECORD_ERROR_CODES.find((known) => known === (error as { code?: unknown } | null)?.code);
  const message = code ? messageOf(error) : `objective "${name}" refused it: ${messageOf(error)}`;
  return new RecordError(code ?? 'invalid-payload', message, { cause: error });
}

/** Holds a user's `parse` to the contract of `Objective.parse`. */
export function guardParse<Payload>(
  description: Pick<ObjectiveDescription<Payload>, 'name' | 'field' | 'parse'>,
): (raw: unknown, id: string) => Payload {
  const { name, field } = description;
  const parse = (raw: unknown, id: string): Payload => {
    try {
      const payload = description.parse ? description.parse(raw, id) : raw;
      if (payload === undefined || payload === null) throw new Error('parse returned nothing');
      return copyAsJson(payload, field) as Payload;
    } catch (error) {
      throw asRecordError(error, name);
    }
  };
  const parsesToItself = (payload: Payload, id: string): boolean => {
    try {
      return isDeepStrictEqual(parse(structuredClone(payload), id), payload);
    } catch {
      return false;
    }
  };
  let tried = false;
  return (raw, id) => {
    const payload = parse(raw, id);
    // Better to fail on the first record than to misread the state after a restart.
    if (!tried && !parsesToItself(payload, id)) {
      throw new UsageError(
        `objective "${name}": parse must accept its own result and return it unchanged, since stored elements are read again`,
      );
    }
    tried = true;
    return payload;
  };
}
