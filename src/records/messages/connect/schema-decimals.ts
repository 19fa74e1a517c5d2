// Connect's JSON has a decimal as base64. Its scale is in the wrapper's schema, or in the registered JSON Schema.
import { fromBase64 } from '../../fields/decimals.js';
import { type Fields, foldName, isFields, jsonIn } from '../../fields/field-path.js';

const DECIMAL = 'org.apache.kafka.connect.data.Decimal';

/** Where a schema has decimals. */
export interface Decimals {
  /** Present if this very value is one. */
  readonly scale?: number;
  /** Of a struct's fields, by name. */
  readonly fields?: ReadonlyMap<string, Decimals>;
  /** Of an array's or a map's values. */
  readonly entries?: Decimals;
}

/** What a registered schema says of the JSON that it describes. */
export interface Described {
  readonly decimals: Decimals | undefined;
}

/** A JSON Schema's properties, or a list of fields. Connect names each of those in `field`, and Avro in `name`. */
export function columnsOf(
  { fields, properties }: Fields,
  nameKey: 'field' | 'name',
): [name: string, schema: unknown][] {
  if (!Array.isArray(fields)) return isFields(properties) ? Object.entries(properties) : [];
  return fields.filter(isFields).map((field) => [String(field[nameKey]), field]);
}

/** From a decimal's parameters. With no scale to go by, the decimal reads as NaN. */
function scaleIn(parameters: unknown): number {
  const scale = isFields(parameters) ? parameters.scale : undefined;
  const isWhole = (typeof scale === 'string' || typeof scale === 'number') && /^-?\d{1,9}$/.test(String(scale));
  return isWhole ? Number(scale) : Infinity;
}

/** For a schema of either kind. `follow` gives the decimals at the end of a reference. */
function findDecimals(schema: unknown, follow?: (reference: unknown) => Decimals | undefined): Decimals | undefined {
  if (!isFields(schema)) return undefined;
  if (schema.name === DECIMAL) return { scale: scaleIn(schema.parameters) };
  if (schema.title === DECIMAL) return { scale: scaleIn(schema['connect.parameters']) };
  let fields: Map<string, Decimals> | undefined;
  for (const [name, column] of columnsOf(schema, 'field')) {
    const decimals = findDecimals(column, follow);
    if (decimals) (fields ??= new Map()).set(name, decimals);
  }
  if (fields) return { fields };
  const entries = findDecimals(schema.items ?? schema.values ?? schema.additionalProperties, follow);
  if (entries) return { entries };
  const branches: unknown[] = Array.isArray(schema.oneOf) ? schema.oneOf : [];
  return branches.map((branch) => findDecimals(branch, follow)).find(Boolean) ?? follow?.(schema.$ref);
}

const knownSchemas = new WeakMap<Fields, Decimals | undefined>();

/** Those of a wrapper's schema. Undefined if it has none. */
export function decimalsOf(schema: Fields | null): Decimals | undefined {
  if (schema === null) return undefined;
  if (!knownSchemas.has(schema)) knownSchemas.set(schema, findDecimals(schema));
  return knownSchemas.get(schema);
}

/** Undefined for a JSON Schema that Connect did not write. */
export function connectJsonSchema(text: string): Described | undefined {
  if (!/"connect\.(index|type|parameters)"/.test(text)) return undefined;
  const root = jsonIn(text);
  // This spares a second look at a part, and ends a cycle.
  const followed = new Map<string, Decimals | undefined>();
  const follow = (reference: unknown): Decimals | undefined => {
    if (typeof reference !== 'string' || !reference.startsWith('#/')) return undefined;
    if (!followed.has(reference)) {
      const steps = reference.split('/').slice(1);
      const target = steps.reduce((part, step) => (isFields(part) ? part[step] : undefined), root);
      followed.set(reference, undefined);
      followed.set(reference, findDecimals(target, follow));
    }
    return followed.get(reference);
  };
  return { decimals: findDecimals(root, follow) };
}

/** Turns the decimals into numbers, in place. */
export function withNumbers(value: unknown, decimals: Decimals | undefined): unknown {
  if (!decimals) return value;
  const { scale, fields, entries } = decimals;
  if (scale !== undefined) return fromBase64(value, scale);
  if (Array.isArray(value)) return entries ? value.map((entry) => withNumbers(entry, entries)) : value;
  if (!isFields(value)) return value;
  if (entries) for (const name of Object.keys(value)) value[name] = withNumbers(value[name], entries);
  for (const [field, inner] of fields ?? []) {
    const alike = (name: string): boolean => foldName(name) === foldName(field);
    const name = Object.hasOwn(value, field) ? field : Object.keys(value).find(alike);
    if (name !== undefined) value[name] = withNumbers(value[name], inner);
  }
  return value;
}
