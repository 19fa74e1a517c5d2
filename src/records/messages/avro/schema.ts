import avro from 'avsc';
import { foldName } from '../../fields/field-path.js';
import type { RegisteredSchema } from '../registry/client.js';
import { AnnotatedType, type Annotation, originalName, parseWriterSchema } from './writer-schema.js';

export type AvroKind = avro.schema.PrimitiveType | 'fixed' | 'enum' | 'array' | 'map' | 'union' | 'record';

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
  /** "scaled" is Debezium's VariableScaleDecimal. Other logical types are read as the type under them. */
  logical: 'decimal' | 'uuid' | 'scaled' | undefined = undefined;
  scale = 0;
  /** True if its values take no bytes. */
  isEmpty = false;

  constructor(readonly kind: AvroKind) {}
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
      name: originalName(name),
      folded: foldName(originalName(name)),
      aliases: Array.isArray(aliases) ? aliases.map(String).map(originalName) : [],
      type: toNode(fieldType, known),
    }));
    node.children = node.fields.map((field) => field.type).filter((child) => !child.isEmpty);
    if (node.fields.map(({ name, type }) => `${name}:${type.kind}`).join() === 'scale:int,value:bytes')
      node.logical = 'scaled';
  }
  if (type instanceof types.WrappedUnionType) node.children = type.types.map((branch) => toNode(branch, known));
  if (type instanceof types.ArrayType) node.children = [toNode(type.itemsType, known)];
  if (type instanceof types.MapType) node.children = [toNode(type.valuesType as avro.Type, known)];
  if (type instanceof types.EnumType) node.symbols = type.symbols.map(originalName);
  if (type instanceof types.FixedType) node.size = type.size;
  if (given instanceof AnnotatedType) annotate(node, given.annotation);
  node.isEmpty =
    node.kind === 'null' ||
    (node.kind === 'fixed' && node.size === 0) ||
    (node.kind === 'record' && node.children.length === 0);
  return node;
}

/** The fields of a record, or of all the records in a union. */
export function topFields(root: AvroNode): AvroField[] {
  return (root.kind === 'union' ? root.children : [root]).flatMap((record) => record.fields);
}

/** Throws if the schema is not valid. */
export function compileAvro(schema: Pick<RegisteredSchema, 'text' | 'references'>): AvroNode {
  return toNode(parseWriterSchema(schema), new Map());
}
