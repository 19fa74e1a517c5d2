import { type Element, nameOf, readElement } from '../../core/element.js';
import { describeValue, RecordError, type RecordErrorCode, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { payloadKindOf, takesPlaces } from '../../core/payload-kind.js';
import { asNumber, fromScaled } from './decimals.js';
import { splitFields } from './field-list.js';
import { FieldPath, type Fields, foldName, isFields, jsonIn } from './field-path.js';
import { joinItems, splitJoined } from './joined.js';
import { MAX_GROUP_LENGTH } from './limits.js';
import { flattenFeature, pointTagger } from './points.js';
import { withRefusedId } from './refused-id.js';
import { type RecordRules, RuleFields } from './rule-fields.js';
import { isUnavailable, unavailableError } from './unavailable.js';
import { Where, type WhereOption } from './where.js';

/** The group of every element when there is no `groupBy`. */
export const DEFAULT_GROUP = 'default';

export interface MappingOptions {
  /** From `id`, `weight` and the objective's field to the user's field names or dotted paths. */
  readonly fields?: Readonly<Record<string, string | undefined>>;
  readonly groupBy?: string;
  readonly where?: WhereOption;
  /** Each element carries the fields that these read. */
  readonly rules?: RecordRules;
}

export interface GroupedElement {
  readonly group: string;
  readonly element: Element;
}

/** Reads text that stands where a number is due, in the weight or in the named payload. It may throw a RecordError. */
export type DecimalText = (text: string, part: string) => unknown;

const MAX_LISTED_FIELDS = 12;
/** The payloads that are lists of numbers. */
const NUMBER_LISTS = new Set(['point', 'interval', 'vector', 'features']);
const FAULTS = new Map<string, RecordErrorCode>([
  ['id', 'invalid-id'],
  ['weight', 'invalid-weight'],
  ['group', 'invalid-group'],
]);

function missingField(path: FieldPath, part: string, record: Fields): RecordError {
  const field = path.text === part ? `the field "${part}"` : `the field "${path.text}" (the ${part})`;
  if (path.find(record) === null) return new RecordError('missing-field', `${field} is null`);
  const names = Object.keys(record);
  const listed = names.slice(0, MAX_LISTED_FIELDS).map(describeValue).join(', ') || 'no fields';
  const more = names.length > MAX_LISTED_FIELDS ? ` and ${names.length - MAX_LISTED_FIELDS} more` : '';
  return new RecordError('missing-field', `${field} is missing; the record has ${listed}${more}`);
}

const isNumber = (value: unknown): boolean => typeof value === 'number';

/** Throws a RecordError if the field has no value. */
export function required(path: FieldPath, part: string, record: Fields): unknown {
  const value = path.find(record);
  if (value === undefined || value === null) throw missingField(path, part, record);
  if (isUnavailable(value)) throw unavailableError(FAULTS.get(part) ?? 'invalid-payload', path.text);
  return value;
}

/** The name of the group that a field's value stands for, or undefined if it cannot be one. */
export function groupNameOf(value: unknown): string | undefined {
  const name = typeof value === 'boolean' ? String(value) : nameOf(value);
  const isValid = name && name.length <= MAX_GROUP_LENGTH && !/\p{Surrogate}/u.test(name) && !isUnavailable(name);
  return isValid ? name : undefined;
}

/** Finds an element in a record of the user's own shape. */
export class FieldMapping {
  readonly id: FieldPath;
  readonly weight: FieldPath;
  readonly payload: FieldPath;
  /** The fields that make up the payload of a record that has none named `payload.text`. Empty unless that is a list. */
  readonly payloadFields: readonly FieldPath[];
  /** True if those fields name one item together. */
  readonly isJoined: boolean;
  /** The folded names of the record's own fields that may hold the payload, or lead to it. */
  readonly payloadHeads: ReadonlySet<string>;
  readonly group: FieldPath | undefined;
  /** For the caller to apply before `read`, since a record that does not count need not be valid. */
  readonly where: Where | undefined;
  readonly rules: RuleFields | undefined;
  /** What is read besides an element's parts. */
  readonly otherFields: FieldPath[];
  /** A weight that the user mapped has no default, so that a misspelt name cannot pass unseen. */
  readonly needsWeight: boolean;
  /** Only for places. */
  private readonly tagPoint: ReturnType<typeof pointTagger> | undefined;

  constructor(
    readonly objective: Objective,
    { fields = {}, groupBy, where, rules }: MappingOptions = {},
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
    const joined = payloadKindOf(objective) === 'items' ? splitJoined(this.payload.text) : [];
    this.isJoined = joined.length > 0;
    const names = this.isJoined ? joined : splitFields(this.payload.text);
    this.tagPoint = takesPlaces(objective) ? pointTagger(names) : undefined;
    this.payloadFields = names.length > 1 ? names.map((name) => new FieldPath(name)) : [];
    const routes = [this.payload, ...this.payloadFields].flatMap((path) => path.routes);
    this.payloadHeads = new Set(routes.map((route) => foldName(route[0]!)));
    this.group = groupBy === undefined ? undefined : new FieldPath(groupBy);
    this.needsWeight = paths.has('weight');
    this.where = Where.of(where);
    this.rules = RuleFields.of(rules);
    this.otherFields = [...(this.where?.paths ?? []), ...(this.rules?.all.map(({ path }) => path) ?? [])];
  }

  /** A record with its fields where the paths look for them. */
  fieldsOf<Given>(record: Given): Given {
    return this.tagPoint ? flattenFeature(record) : record;
  }

  payloadIsUnder(name: string): boolean {
    return this.payloadHeads.has(foldName(name));
  }

  /** The fields that a part is read from. Any part but the weight and the score is the payload. */
  pathsOf(part: string): readonly FieldPath[] {
    if (part === 'weight') return [this.weight];
    if (part === 'score' && this.rules) return this.rules.scores;
    return this.payloadFields.length > 0 ? this.payloadFields : [this.payload];
  }

  /** True if the record has a field of the payload, whatever that holds. */
  hasPayload(given: unknown): boolean {
    const record = this.fieldsOf(given);
    return (
      this.payload.find(record) !== undefined || this.payloadFields.some((path) => path.find(record) !== undefined)
    );
  }

  /** Throws a RecordError that names the user's field. A given `id` is used in place of the record's own. */
  read(given: unknown, id?: unknown, decimalText?: DecimalText): GroupedElement {
    const record = this.fieldsOf(given);
    if (!isFields(record)) {
      throw new RecordError('missing-field', `a record must be an object with fields, not ${describeValue(record)}`);
    }
    try {
      const read = this.readParts(record, id, decimalText);
      if (!this.rules) return read;
      const readScore = decimalText && ((text: string) => decimalText(text, 'score'));
      return { group: read.group, element: this.rules.on(read.element, record, readScore) };
    } catch (error) {
      throw withRefusedId(error, () => id ?? fromScaled(this.id.find(record)));
    }
  }

  private readParts(record: Fields, id: unknown, decimalText: DecimalText | undefined): GroupedElement {
    const rawId = id ?? fromScaled(required(this.id, 'id', record));
    const weight = this.needsWeight ? required(this.weight, 'weight', record) : this.weight.find(record);
    const isSeveral = this.payloadFields.length > 0 && this.payload.find(record) === undefined;
    const payload = isSeveral ? this.gatherPayload(record) : this.findPayload(record);
    const group = this.readGroup(record);
    try {
      const cost = asNumber(decimalText && typeof weight === 'string' ? decimalText(weight, 'weight') : weight);
      const parts = this.withNumbers(payload, isSeveral ? asNumber : fromScaled, decimalText);
      return { group, element: this.element(rawId, cost, this.tagPoint?.(parts, record) ?? parts) };
    } catch (error) {
      throw error instanceof RecordError ? this.nameField(error, id === undefined) : error;
    }
  }

  protected findPayload(record: Fields): unknown {
    return required(this.payload, this.objective.field, record);
  }

  private gatherPayload(record: Fields): unknown[] {
    const values = this.payloadFields.map((path) => required(path, this.objective.field, record));
    return this.isJoined ? joinItems(this.payloadFields, values.map(fromScaled)) : values.flat();
  }

  private withNumbers(payload: unknown, read: (entry: unknown) => unknown, decimalText?: DecimalText): unknown {
    const { field } = this.objective;
    if (!NUMBER_LISTS.has(payloadKindOf(this.objective)) || !Array.isArray(payload) || payload.every(isNumber))
      return payload;
    return payload.map((entry) => read(decimalText && typeof entry === 'string' ? decimalText(entry, field) : entry));
  }

  /** Text is taken for a JSON column only once it is refused, since a custom objective may want the text. */
  private element(id: unknown, weight: unknown, payload: unknown): Element {
    try {
      return readElement(this.objective, id, weight, payload);
    } catch (error) {
      const parsed = jsonIn(payload);
      if (parsed === payload) throw error;
      return readElement(this.objective, id, weight, parsed);
    }
  }

  protected readGroup(record: Fields): string {
    if (!this.group) return DEFAULT_GROUP;
    const value = fromScaled(required(this.group, 'group', record));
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
