import avro from 'avsc';
import { foldName, isFields } from '../field-path.js';
import type { RegisteredSchema } from '../registry/client.js';

export type AvroKind =
  | 'null'
  | 'boolean'
  | 'int'
  | 'long'
  | 'float'
  | 'double'
  | 'bytes'
  | 'string'
  | 'fixed'
  | 'enum'
  | 'array'
  | 'map'
  | 'union'
  | 'record';

export interface AvroField {
  readonly name: string;
  readonly folded: string;
  readonly aliases: readonly string[];
  readonly type: AvroNode;
}

/** A type of any kind. All have the same properties, so that the code that walks them stays fast. */
export class AvroNode {
  /** A union's branches, the one type of an array's or a map's values, or a record's fields that take up bytes. */
  children: AvroNode[] = [];
  fields: AvroField[] = [];
  symbols: readonly string[] = [];
  /** The length of a fixed. */
  size = 0;
  /** Other logical types are read as the type under them. */
  logical: 'decimal' | 'uuid' | undefined = undefined;
  scale = 0;
  /** True if its values take no bytes. */
  isEmpty = false;

  constructor(readonly kind: AvroKind) {}
}

interface Annotation {
  readonly logicalType: 'decimal' | 'uuid';
  readonly scale?: unknown;
}

/** avsc forgets a logical type's attributes unless it is given a class for it. This one leaves values as they are. */
class AnnotatedType extends avro.types.LogicalType {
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

/** A schema may spell out a type that one of its references defines too. */
function definedBefore(schema: unknown, options: avro.ForSchemaOptions): avro.Type | undefined {
  if (!isFields(schema) || typeof schema.name !== 'string') return undefined;
  if (schema.type !== 'record' && schema.type !== 'enum' && schema.type !== 'fixed') return undefined;
  const namespace = typeof schema.namespace === 'string' ? schema.namespace : options.namespace;
  return options.registry[namespace && !schema.name.includes('.') ? `${namespace}.${schema.name}` : schema.name];
}

/** The avsc type of a writer's schema. Throws if the schema is not valid. */
export function avroTypeOf(
  { text, references }: Pick<RegisteredSchema, 'text' | 'references'>,
  wrapUnions: 'auto' | 'always' = 'auto',
): avro.Type {
  const registry = Object.create(null) as Record<string, avro.Type>;
  const logicalTypes = { decimal: AnnotatedType, uuid: AnnotatedType };
  const compile = (source: string): avro.Type => {
    // Defaults play no part in reading, and avsc refuses some that Java accepts.
    const schema = JSON.parse(source, (key, value: unknown) => (key === 'default' ? undefined : value)) as avro.Schema;
    const options = { registry, logicalTypes, wrapUnions, typeHook: definedBefore, omitRecordMethods: true };
    return avro.Type.forSchema(schema, options as unknown as avro.ForSchemaOptions);
  };
  references.forEach(compile);
  return compile(text);
}

function annotate(node: AvroNode, { logicalType, scale = 0 }: Annotation): void {
  const isDecimal = (node.kind === 'bytes' || node.kind === 'fixed') && Number.isInteger(scale);
  // As the specification asks, an annotation that does not fit its type is ignored.
  if (logicalType === 'decimal' ? !isDecimal : node.size !== 16) return;
  node.logical = logicalType;
  node.scale = Number(scale);
}

function toNode(given: avro.Type, known: Map<avro.Type, AvroNode>): AvroNode {
  const seen = known.get(given);
  if (seen) return seen;
  const type = given instanceof AnnotatedType ? given.underlyingType : given;
  const node = new AvroNode(type.typeName.replace(/:.*/, '').replace('error', 'record') as AvroKind);
  known.set(given, node);

  const { types } = avro;
  if (type instanceof types.RecordType) {
    node.fields = type.fields.map(({ name, aliases, type: fieldType }) => ({
      name,
      folded: foldName(name),
      aliases: Array.isArray(aliases) ? aliases.map(String) : [],
      type: toNode(fieldType, known),
    }));
    node.children = node.fields.map((field) => field.type).filter((child) => !child.isEmpty);
  }
  if (type instanceof types.WrappedUnionType) node.children = type.types.map((branch) => toNode(branch, known));
  if (type instanceof types.ArrayType) node.children = [toNode(type.itemsType, known)];
  if (type instanceof types.MapType) node.children = [toNode(type.valuesType as avro.Type, known)];
  if (type instanceof types.EnumType) node.symbols = type.symbols;
  if (type instanceof types.FixedType) node.size = type.size;
  if (given instanceof AnnotatedType) annotate(node, given.annotation);
  node.isEmpty =
    node.kind === 'null' ||
    (node.kind === 'fixed' && node.size === 0) ||
    (node.kind === 'record' && node.children.length === 0);
  return node;
}

/** avsc checks the schema and resolves its names. Throws if it is not valid. */
export function compileAvro(schema: Pick<RegisteredSchema, 'text' | 'references'>): AvroNode {
  return toNode(avroTypeOf(schema, 'always'), new Map());
}
