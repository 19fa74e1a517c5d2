// The fields of a record that rules read, as an element or a part of the demand carries them.
import { ELEMENT_LIMITS, nameOf, type Element, type Fields } from '../element.js';
import { describeValue, RecordError } from '../errors.js';
import type { Objective } from '../objective.js';
import { isSelf } from '../sample/self.js';
import type { RuleOptions } from './options.js';

type Ruled = RuleOptions & { readonly objective: Objective };

/** Leaves room to multiply it by a factor, and add up every stored one. */
const LARGEST_SCORE = 1e100;
const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;
const NONE: readonly string[] = [];

/** The fields that each element must carry. */
export function fieldsOf({ atLeast, atMost, bonus, targetPer, objective }: Ruled): readonly string[] {
  if (!atLeast && !atMost && !bonus && !targetPer) return NONE;
  return Object.keys({ ...atLeast, ...atMost, ...bonus, ...(targetPer && isSelf(objective) && { [targetPer]: 1 }) });
}

/** A record's field, or else what a path such as `owner.name` leads to. */
export function valueIn(record: object, field: string): unknown {
  const step = (from: unknown, key: string): unknown => (from as Record<string, unknown> | null | undefined)?.[key];
  return step(record, field) ?? (field.includes('.') ? field.split('.').reduce(step, record) : undefined);
}

/** The text that a value goes by, so that 7 and "7" are the same region. Null if there is none. */
export function readLabel(raw: unknown, field: string): string | null {
  if (raw === undefined || raw === null || raw === '' || Number.isNaN(raw)) return null;
  const label = typeof raw === 'boolean' ? String(raw) : raw instanceof Date ? raw.toJSON() : nameOf(raw);
  if (label === undefined) {
    const message = `the field "${field}" must be a text, a number, true or false, not ${describeValue(raw)}`;
    throw new RecordError('invalid-payload', message);
  }
  if (label === null || label.length <= ELEMENT_LIMITS.nameLength) return label;
  const message = `the field "${field}" is longer than ${ELEMENT_LIMITS.nameLength} characters`;
  throw new RecordError('limit-exceeded', message);
}

function readScore(raw: unknown, field: string): string {
  if (raw === undefined || raw === null || raw === '')
    throw new RecordError('missing-field', `the field "${field}", which bonus reads, is missing`);
  const score = typeof raw === 'bigint' || (typeof raw === 'string' && NUMBER.test(raw)) ? Number(raw) : raw;
  if (typeof score === 'number' && score >= 0 && score <= LARGEST_SCORE) return String(score);
  const expected = `a number from 0 to ${LARGEST_SCORE}`;
  throw new RecordError('invalid-payload', `the score "${field}" must be ${expected}, not ${describeValue(raw)}`);
}

/** The element with the fields that the rules read, checked. Throws a RecordError that names a faulty one. */
export function withFields<Payload>(
  problem: Ruled,
  element: Element<Payload>,
  valueOf: (field: string) => unknown,
): Element<Payload> {
  const names = fieldsOf(problem);
  if (names.length === 0) return element;
  const fields: Record<string, string | null> = {};
  for (const name of names)
    fields[name] = (problem.bonus?.[name] === undefined ? readLabel : readScore)(valueOf(name), name);
  return { id: element.id, weight: element.weight, payload: element.payload, fields };
}

/** The first field that the rules read, and that was not read for this element as they would. */
export function unreadFieldOf(problem: Ruled, { fields }: { readonly fields?: Fields }): string | undefined {
  const isScore = (text: string | null): boolean => text !== null && NUMBER.test(text) && Number(text) >= 0;
  return fieldsOf(problem).find(
    (name) => fields?.[name] === undefined || (problem.bonus?.[name] !== undefined && !isScore(fields[name])),
  );
}

/** Throws a RecordError for an element that was read without a field of the rules. */
export function checkFields(problem: Ruled, element: Element): void {
  const field = unreadFieldOf(problem, element);
  if (field === undefined) return;
  throw new RecordError('missing-field', `the rules read the field "${field}", and the element was read without it`);
}

/** What an element adds to f by its scores. A given record has none. */
export function bonusOf({ bonus }: RuleOptions, { fields }: Element): number {
  let sum = 0;
  if (fields) for (const field in bonus) sum += bonus[field]! * Number(fields[field]);
  return sum;
}
