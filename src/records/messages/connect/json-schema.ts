// Connect's JSON Schema converter writes a decimal as base64, and its scale in the registered schema.
import { type Fields, isFields, jsonIn } from '../../fields/field-path.js';
import { DECIMAL, type Decimals, scaleIn } from './wrapper.js';

/** What a schema says of the JSON that it describes. */
export interface Described {
  readonly decimals: Decimals | undefined;
}

/** Follows a reference within the document. */
function target(root: unknown, reference: unknown): unknown {
  if (typeof reference !== 'string' || !reference.startsWith('#/')) return undefined;
  const steps = reference.split('/').slice(1);
  return steps.reduce((part, step) => (isFields(part) ? part[step] : undefined), root);
}

/** `known` spares a second look at a part, and ends a cycle. */
function decimalsIn(schema: unknown, root: unknown, known: Map<Fields, Decimals | undefined>): Decimals | undefined {
  if (!isFields(schema)) return undefined;
  if (!known.has(schema)) {
    known.set(schema, undefined);
    known.set(
      schema,
      decimalsUnder(schema, root, (part) => decimalsIn(part, root, known)),
    );
  }
  return known.get(schema);
}

function decimalsUnder(
  schema: Fields,
  root: unknown,
  look: (part: unknown) => Decimals | undefined,
): Decimals | undefined {
  if (schema.title === DECIMAL) return { scale: scaleIn(schema['connect.parameters']) };
  const fields = new Map<string, Decimals>();
  for (const [name, property] of Object.entries(isFields(schema.properties) ? schema.properties : {})) {
    const decimals = look(property);
    if (decimals) fields.set(name, decimals);
  }
  if (fields.size > 0) return { fields };
  const entries = look(schema.items ?? schema.additionalProperties);
  return entries ? { entries } : [schema.oneOf, target(root, schema.$ref)].flat().map(look).find(Boolean);
}

/** Undefined for a schema that Connect did not write. */
export function connectJsonSchema(text: string): Described | undefined {
  if (!/"connect\.(index|type|parameters)"/.test(text)) return undefined;
  const root = jsonIn(text);
  return { decimals: decimalsIn(root, root, new Map()) };
}
