// Which records count, for files and topics alike.
import { describeValue } from '../../core/errors.js';
import { FieldPath, jsonIn } from './field-path.js';
import { isUnavailable, unavailableError } from './unavailable.js';
import { foldValue, valueName } from './value-name.js';

export type WhereValue = string | number | boolean | null;

/** For each field, the value or values that it may have. Null and empty text stand for a field with no value. */
export type WhereOption = Readonly<Record<string, WhereValue | WhereValue[]>>;

/** A configuration has this shape. */
export type Filters = { readonly [Section in 'input' | 'demand']?: { readonly where?: WhereOption } };

const PLAIN_DECIMAL = /^-?(0|[1-9]\d{0,8})\.\d{1,6}$/;

/** A text file has 1.50 where a typed one has 1.5. */
const keyOf = (name: string): string => (PLAIN_DECIMAL.test(name) ? String(Number(name)) : foldValue(name));

/** The names of a field's value. A list has one for each entry. */
export function namesIn(value: unknown): string[] {
  const parsed = jsonIn(value);
  const entries: unknown[] = Array.isArray(parsed) ? parsed : [value];
  return entries.length === 0 ? [''] : entries.map((entry) => valueName(entry) ?? describeValue(entry));
}

export class Condition {
  readonly path: FieldPath;
  readonly names: readonly string[];
  private readonly keys: ReadonlySet<string>;

  constructor(field: string, values: readonly WhereValue[]) {
    this.path = new FieldPath(field);
    this.names = values.map((value) => valueName(value) ?? '');
    this.keys = new Set(this.names.map(keyOf));
  }

  /** Such as `status=open,planned`. */
  get text(): string {
    return `${this.path.text}=${this.names.join(',')}`;
  }

  allows(name: string): boolean {
    return this.keys.has(name) || this.keys.has(keyOf(name));
  }

  areAlike(name: string, other: string): boolean {
    return keyOf(name) === keyOf(other);
  }

  /** Throws a RecordError if the field's value was not sent. */
  holdsFor(value: unknown): boolean {
    if (typeof value === 'string' && this.keys.has(value)) return true;
    if (isUnavailable(value)) throw unavailableError('missing-field', this.path.text);
    return namesIn(value).some((name) => this.allows(name));
  }
}

/** Why a record does not count. */
export interface Mismatch {
  readonly condition: Condition;
  /** Undefined if the record has no such field. */
  readonly value: unknown;
}

export function describeMismatch({ condition, value }: Mismatch): string {
  const names = namesIn(value).filter(Boolean).slice(0, 5).map(describeValue);
  const field = describeValue(condition.path.text);
  return `${names.length > 0 ? `its ${field} is ${names.join(', ')}` : `it has no ${field}`}, and only ${condition.text} counts`;
}

/** A record counts if each field has one of its values, whatever the letter case and the spaces around it. */
export class Where {
  readonly conditions: readonly Condition[];

  private constructor(option: WhereOption) {
    this.conditions = Object.entries(option).map(([field, values]) => new Condition(field, [values].flat()));
  }

  /** Undefined if every record counts. */
  static of(option: WhereOption | undefined): Where | undefined {
    return option && Object.keys(option).length > 0 ? new Where(option) : undefined;
  }

  get paths(): FieldPath[] {
    return this.conditions.map(({ path }) => path);
  }

  get text(): string {
    return this.conditions.map(({ text }) => text).join(' and ');
  }

  /** Undefined if the record counts. Throws a RecordError if that cannot be told. */
  mismatch(record: unknown): Mismatch | undefined {
    for (const condition of this.conditions) {
      const value = condition.path.find(record);
      if (!condition.holdsFor(value)) return { condition, value };
    }
    return undefined;
  }
}
