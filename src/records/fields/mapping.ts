import { type Element, nameOf, readElement } from '../../core/element.js';
import { describeValue, RecordError, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { FieldPath, type Fields, isFields } from './field-path.js';
import { MAX_GROUP_LENGTH } from './limits.js';

/** The group of every element when there is no `groupBy`. */
export const DEFAULT_GROUP = 'default';

export interface MappingOptions {
  /** From `id`, `weight` and the objective's field to the user's field names or dotted paths. */
  readonly fields?: Readonly<Record<string, string | undefined>>;
  readonly groupBy?: string;
}

export interface GroupedElement {
  readonly group: string;
  readonly element: Element;
}

const MAX_LISTED_FIELDS = 12;
const DECIMAL = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

function missingField(path: FieldPath, part: string, record: Fields): RecordError {
  const field = path.text === part ? `the field "${part}"` : `the field "${path.text}" (the ${part})`;
  if (path.find(record) === null) return new RecordError('missing-field', `${field} is null`);
  const names = Object.keys(record);
  const listed = names.slice(0, MAX_LISTED_FIELDS).map(describeValue).join(', ') || 'no fields';
  const more = names.length > MAX_LISTED_FIELDS ? ` and ${names.length - MAX_LISTED_FIELDS} more` : '';
  return new RecordError('missing-field', `${field} is missing; the record has ${listed}${more}`);
}

function required(path: FieldPath, part: string, record: Fields): unknown {
  const value = path.find(record);
  if (value === undefined || value === null) throw missingField(path, part, record);
  return value;
}

/** Databases and converters often write a decimal as text. */
function asNumber(value: unknown): unknown {
  return typeof value === 'bigint' || (typeof value === 'string' && DECIMAL.test(value)) ? Number(value) : value;
}

/** The name of the group that a field's value stands for, or undefined if it cannot be one. */
export function groupNameOf(value: unknown): string | undefined {
  const name = typeof value === 'boolean' ? String(value) : nameOf(value);
  return name && name.length <= MAX_GROUP_LENGTH && !/\p{Surrogate}/u.test(name) ? name : undefined;
}

/** Finds an element in a record of the user's own shape. */
export class FieldMapping {
  readonly id: FieldPath;
  readonly weight: FieldPath;
  readonly payload: FieldPath;
  readonly group: FieldPath | undefined;
  /** A weight that the user mapped has no default, so that a misspelt name cannot pass unseen. */
  readonly needsWeight: boolean;

  constructor(
    readonly objective: Objective,
    { fields = {}, groupBy }: MappingOptions = {},
  ) {
    const paths = new Map(Object.entries(fields).filter(([, path]) => path !== undefined));
    for (const key of paths.keys()) {
      if (key === 'id' || key === 'weight' || key === objective.field) continue;
      throw new UsageError(
        `input.fields.${key} is not read by the objective ${objective.name}, which takes id, weight and ${objective.field}`,
      );
    }
    this.id = new FieldPath(paths.get('id') ?? 'id');
    this.weight = new FieldPath(paths.get('weight') ?? 'weight');
    this.payload = new FieldPath(paths.get(objective.field) ?? objective.field);
    this.group = groupBy === undefined ? undefined : new FieldPath(groupBy);
    this.needsWeight = paths.has('weight');
  }

  /** Throws a RecordError that names the user's field. A given `id` is used in place of the record's own. */
  read(record: unknown, id?: unknown): GroupedElement {
    if (!isFields(record)) {
      throw new RecordError('missing-field', `a record must be an object with fields, not ${describeValue(record)}`);
    }
    const rawId = id ?? required(this.id, 'id', record);
    const weight = this.needsWeight ? required(this.weight, 'weight', record) : this.weight.find(record);
    const payload = required(this.payload, this.objective.field, record);
    const group = this.readGroup(record);
    try {
      return { group, element: readElement(this.objective, rawId, asNumber(weight), payload) };
    } catch (error) {
      throw error instanceof RecordError ? this.nameField(error, id === undefined) : error;
    }
  }

  private readGroup(record: Fields): string {
    if (!this.group) return DEFAULT_GROUP;
    const value = required(this.group, 'group', record);
    const name = groupNameOf(value);
    if (name !== undefined) return name;
    const expected = `a number, a boolean or a string of 1 to ${MAX_GROUP_LENGTH} characters`;
    const message = `field "${this.group.text}": the group must be ${expected}, not ${describeValue(value)}`;
    throw new RecordError('invalid-group', message);
  }

  private nameField(error: RecordError, idIsField: boolean): RecordError {
    const part = /^the (id|weight) /.exec(error.message)?.[1];
    const path = part === 'id' ? this.id : part === 'weight' ? this.weight : this.payload;
    const place = path === this.id && !idIsField ? 'key' : `field "${path.text}"`;
    return new RecordError(error.code, `${place}: ${error.message}`, { cause: error });
  }
}
