import { describeValue, RecordError } from './errors.js';

/** The fields of a record that rules read, as text. One that the record lacks is null. */
export type Fields = Readonly<Record<string, string | null>>;

export interface Element<Payload = unknown> {
  readonly id: string;
  /** w(x): finite and at least 0. */
  readonly weight: number;
  readonly payload: Payload;
  /** Only where a rule reads any. */
  readonly fields?: Fields;
}

/** The part of an objective that reads its payloads. */
export interface PayloadParser<Payload = unknown> {
  /** The field of a record that holds the payload, unless the user maps another. */
  readonly field: string;
  /**
   * Checks a raw payload, or throws a RecordError. The result shares nothing with `raw`, survives a trip through
   * JSON, and parses to itself.
   */
  parse(raw: unknown, id: string): Payload;
}

export const ELEMENT_LIMITS = {
  /** Characters in an id, an item or a feature's name. */
  nameLength: 4096,
  /** Items, edges, features or dimensions in one element. */
  entries: 1_000_000,
  /** Leaves room to add up every stored weight without overflow. */
  weight: 1e300,
} as const;

/** The text of an id or an item: a string as it is, a number as its digits. Undefined for anything else. */
export function nameOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value === 'bigint') return value.toString();
  return typeof value === 'number' && Number.isFinite(value) ? String(value) : undefined;
}

/** Throws a RecordError if the value cannot be an id. */
export function readId(value: unknown): string {
  if (value === undefined || value === null) throw new RecordError('missing-field', 'the id is missing');
  const id = nameOf(value);
  if (id === undefined || id === '') {
    throw new RecordError('invalid-id', `the id must be a non-empty string or a number, not ${describeValue(value)}`);
  }
  if (id.length > ELEMENT_LIMITS.nameLength) {
    throw new RecordError('limit-exceeded', `the id is longer than ${ELEMENT_LIMITS.nameLength} characters`);
  }
  // A lone surrogate would not survive UTF-8, so two ids could merge once stored.
  if (typeof value === 'string' && /\p{Surrogate}/u.test(id))
    throw new RecordError('invalid-id', 'the id is not valid Unicode');
  return id;
}

/** -0 becomes 0, and a small whole number takes V8's small form. One boxed weight would change every element's shape. */
export const unboxed = (value: number): number => ((value | 0) === value ? value | 0 : value);

function readWeight(value: unknown): number {
  if (value === undefined) return 1;
  if (typeof value !== 'number' || !Number.isFinite(value) || value < 0) {
    throw new RecordError('invalid-weight', `the weight must be a finite number ≥ 0, not ${describeValue(value)}`);
  }
  if (value > ELEMENT_LIMITS.weight) {
    throw new RecordError('limit-exceeded', `the weight ${value} is above the limit of ${ELEMENT_LIMITS.weight}`);
  }
  return unboxed(value);
}

/** Checks an element's three parts. Throws a RecordError that names the faulty one. */
export function readElement<Payload>(
  objective: PayloadParser<Payload>,
  id: unknown,
  weight: unknown,
  payload: unknown,
): Element<Payload> {
  const name = readId(id);
  const cost = readWeight(weight);
  if (payload === undefined || payload === null) {
    throw new RecordError('missing-field', `the field "${objective.field}" is missing`);
  }
  return { id: name, weight: cost, payload: objective.parse(payload, name) };
}

export function isSameVersion(a: Element, b: Element): boolean {
  if (a.weight !== b.weight || !isSameFields(a.fields, b.fields)) return false;
  return isSameList(a.payload, b.payload) || JSON.stringify(a.payload) === JSON.stringify(b.payload);
}

export function isSameFields(a: Fields | undefined, b: Fields | undefined): boolean {
  return a === b || Object.keys({ ...a, ...b }).every((field) => a?.[field] === b?.[field]);
}

function isSameList(a: unknown, b: unknown): boolean {
  return Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((entry, at) => entry === b[at]);
}

export function totalWeight(elements: Iterable<Element>): number {
  let sum = 0;
  for (const element of elements) sum += element.weight;
  return sum;
}
