// avsc checks a schema and resolves its names. It is stricter than Java, whose schemas are the ones in a registry.
import avro from 'avsc';
import { isFields } from '../../fields/field-path.js';
import type { RegisteredSchema } from '../registry/client.js';

export interface Annotation {
  readonly logicalType: 'decimal' | 'uuid';
  readonly scale?: unknown;
}

/** avsc forgets a logical type's attributes unless it is given a class for it. This one leaves values as they are. */
export class AnnotatedType extends avro.types.LogicalType {
  constructor(
    readonly annotation: Annotation,
    options: Partial<avro.ForSchemaOptions>,
  ) {
    super(annotation as unknown as avro.Schema, options);
  }

  protected override _fromValue(value: unknown): unknown {
    return value;
  }

  protected override _toValue(value: unknown): unknown {
    return value;
  }
}

/** Java takes any letter in a name, and took hyphens in a namespace. */
function asciiName(name: string): string {
  return name.replace(/[^\w.]|(?<=^|\.)\d/g, (character) => `__u${character.charCodeAt(0)}__`);
}

/** The name in the schema's text, from the one in its avsc type. */
export function originalName(name: string): string {
  return name.replace(/__u(\d+)__/g, (_, code: string) => String.fromCharCode(Number(code)));
}

function forAvsc(key: string, value: unknown): unknown {
  // Defaults play no part in reading, and avsc refuses some that Java accepts.
  if (key === 'default') return undefined;
  return typeof value === 'string' ? asciiName(value) : value;
}

/** A schema may spell out a type that one of its references defines too. */
function definedBefore(schema: unknown, options: avro.ForSchemaOptions): avro.Type | undefined {
  if (!isFields(schema) || typeof schema.name !== 'string') return undefined;
  if (schema.type !== 'record' && schema.type !== 'enum' && schema.type !== 'fixed') return undefined;
  const namespace = typeof schema.namespace === 'string' ? schema.namespace : options.namespace;
  return options.registry[namespace && !schema.name.includes('.') ? `${namespace}.${schema.name}` : schema.name];
}

/** Throws if the schema is not valid. */
export function parseWriterSchema({ text, references }: Pick<RegisteredSchema, 'text' | 'references'>): avro.Type {
  const options = {
    registry: Object.create(null) as Record<string, avro.Type>,
    logicalTypes: { decimal: AnnotatedType, uuid: AnnotatedType },
    typeHook: definedBefore,
    wrapUnions: true,
    omitRecordMethods: true,
  } as unknown as avro.ForSchemaOptions;
  const parse = (source: string): avro.Type =>
    avro.Type.forSchema(JSON.parse(source, forAvsc) as avro.Schema, { ...options });
  references.forEach(parse);
  return parse(text);
}
