import { describeValue, RecordError } from '../../core/errors.js';
import { parseJson } from '../messages/json/parse.js';
import { UNAVAILABLE } from './unavailable.js';

export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function setField(fields: Fields, name: string, value: unknown): void {
  if (name !== '__proto__') fields[name] = value;
  else Object.defineProperty(fields, name, { value, enumerable: true, writable: true, configurable: true });
}

/** The list or object in a text, which is how a database's JSON column arrives. Any other value is returned as it is. */
export function jsonIn(value: unknown): unknown {
  if (typeof value !== 'string' || !/^\s*[[{]/.test(value)) return value;
  try {
    return parseJson(value);
  } catch {
    return value;
  }
}

const MAX_REMEMBERED_NAMES = 1024;
const MAX_REMEMBERED_LENGTH = 128;
const foldedNames = new Map<string, string>();

/** The form in which "Unit Cost ", "unit_cost" and "unitCost" are one name. "_id" stays apart from "id". */
export function foldName(name: string): string {
  let folded = foldedNames.get(name);
  if (folded === undefined) {
    folded = name
      .normalize()
      .trim()
      .toLowerCase()
      .replace(/(?<=[^\s_-])[\s_-]+([^\s_-])/g, '$1');
    if (foldedNames.size >= MAX_REMEMBERED_NAMES) foldedNames.clear();
    if (name.length <= MAX_REMEMBERED_LENGTH) foldedNames.set(name, folded);
  }
  return folded;
}

/** The one of `names` that is `wanted`, or failing that the only one that folds to the same. */
export function matchName(names: readonly string[], wanted: string): string | undefined {
  if (names.includes(wanted)) return wanted;
  const folded = foldName(wanted);
  const [match, rival] = names.filter((name) => foldName(name) === folded);
  if (rival === undefined) return match;
  const both = `${describeValue(match)} and ${describeValue(rival)}`;
  throw new RecordError('missing-field', `the field "${wanted}" is ambiguous: the record has ${both}`);
}

function ownField(value: unknown, wanted: string): unknown {
  if (!isFields(value)) return undefined;
  if (Object.hasOwn(value, wanted)) return value[wanted];
  const name = matchName(Object.keys(value), wanted);
  return name === undefined ? undefined : value[name];
}

/** Through a list, a route gathers the field from each entry. */
function follow(given: unknown, route: readonly string[], step: number): unknown {
  // The placeholder of a column stands for all that the column holds.
  if (step === route.length || given === UNAVAILABLE) return given;
  const value = jsonIn(given);
  if (!Array.isArray(value)) return follow(ownField(value, route[step]!), route, step + 1);
  const found = value.map((entry) => follow(entry, route, step));
  return found.length > 0 && found.every((entry) => entry === undefined) ? undefined : found.flat();
}

/** A field's name, or a dotted path to it. */
export class FieldPath {
  /** The ways to read the text, in order of preference: one name that may hold dots, then a name for each level. */
  readonly routes: readonly (readonly string[])[];

  constructor(readonly text: string) {
    this.routes = text.includes('.') ? [[text], text.split('.')] : [[text]];
  }

  /** Undefined if the record has no such field. */
  find(record: unknown): unknown {
    for (const route of this.routes) {
      const value = follow(record, route, 0);
      if (value !== undefined) return value;
    }
    return undefined;
  }
}
