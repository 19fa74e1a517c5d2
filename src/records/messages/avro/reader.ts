import { ELEMENT_LIMITS } from '../../../core/element.js';
import { RecordError } from '../../../core/errors.js';
import { type Fields, setField } from '../../fields/field-path.js';
import type { FieldTree } from '../../fields/field-tree.js';
import { textOrHex, uuidText } from '../binary-text.js';
import { isUtf8Span } from '../utf8.js';
import type { AvroCursor } from './cursor.js';
import { type ProjectedField, projectFields } from './projection.js';
import type { AvroNode } from './schema.js';

/** Some values take no bytes, so a tiny record could ask for any number of them. */
const VALUE_LIMITS = { free: 10_000, perByte: 8, most: 4 * ELEMENT_LIMITS.entries };

/** Reads values of one schema as JSON would give them: unions are unwrapped, so a field keeps its shape as it evolves. */
export class AvroReader {
  private readonly projections = new Map<FieldTree, Map<AvroNode, ProjectedField[]>>();
  private valueCount = 0;
  private maxValues = 0;

  /** With `wanted`, a field outside it is skipped and holds undefined. */
  constructor(
    private readonly root: AvroNode,
    private readonly cursor: AvroCursor,
    private readonly wanted?: FieldTree,
  ) {}

  /** Throws a RecordError. */
  read(bytes: Buffer, start: number, end: number): unknown {
    const { cursor } = this;
    cursor.open(bytes, start, end);
    this.valueCount = 0;
    this.maxValues = Math.min(VALUE_LIMITS.free + VALUE_LIMITS.perByte * (end - start), VALUE_LIMITS.most);
    const value = this.value(this.root, 0, this.wanted);
    if (cursor.at < end) throw cursor.fault(`${end - cursor.at} bytes are left over`);
    return value;
  }

  private value(node: AvroNode, depth: number, wanted?: FieldTree): unknown {
    const { cursor } = this;
    if (++this.valueCount > this.maxValues) {
      throw new RecordError('limit-exceeded', `the mapped fields hold more than ${this.maxValues} values`);
    }
    switch (node.kind) {
      case 'string':
        return this.text();
      case 'int':
      case 'long':
        return cursor.exactNumber();
      case 'double':
        return cursor.double();
      case 'float':
        return cursor.float();
      case 'boolean':
        return cursor.boolean();
      case 'null':
        return null;
      case 'enum':
        return node.symbols[cursor.choice(node.symbols.length)];
      case 'bytes':
      case 'fixed':
        if (node.logical === 'decimal') return cursor.decimal(node);
        if (node.logical === 'uuid') return uuidText(cursor.bytes, cursor.span(node));
        return textOrHex(cursor.bytes, cursor.span(node), cursor.at);
      case 'union':
        return this.value(node.children[cursor.choice(node.children.length)]!, depth, wanted);
      case 'array':
        return this.array(node, cursor.deeper(depth), wanted);
      case 'map':
        return this.map(node, cursor.deeper(depth));
      case 'record':
        if (node.logical === 'scaled' && wanted?.parts !== 0) return cursor.decimal(node);
        return this.record(node, cursor.deeper(depth), wanted);
    }
  }

  private text(): string {
    const { cursor } = this;
    const start = cursor.take(cursor.number());
    if (isUtf8Span(cursor.bytes, start, cursor.at)) return cursor.bytes.toString('utf8', start, cursor.at);
    throw new RecordError('invalid-encoding', 'an Avro string is not valid UTF-8');
  }

  private array(node: AvroNode, depth: number, wanted: FieldTree | undefined): unknown[] {
    const values: unknown[] = [];
    for (let count = this.cursor.blockCount(node); count > 0; count = this.cursor.blockCount(node)) {
      for (; count > 0; count--) values.push(this.value(node.children[0]!, depth, wanted));
    }
    return values;
  }

  private map(node: AvroNode, depth: number): Fields {
    const fields: Fields = {};
    for (let count = this.cursor.blockCount(node); count > 0; count = this.cursor.blockCount(node)) {
      for (; count > 0; count--) setField(fields, this.text(), this.value(node.children[0]!, depth));
    }
    return fields;
  }

  private record(node: AvroNode, depth: number, tree: FieldTree | undefined): Fields {
    const fields: Fields = {};
    if (tree === undefined || tree.parts !== 0) {
      for (const { name, type } of node.fields) setField(fields, name, this.value(type, depth));
      return fields;
    }
    for (const { name, type, wanted } of this.projection(node, tree)) {
      if (!wanted) this.cursor.skip(type, depth);
      setField(fields, name, wanted && this.value(type, depth, wanted));
    }
    return fields;
  }

  private projection(node: AvroNode, tree: FieldTree): ProjectedField[] {
    if (!this.projections.has(tree)) this.projections.set(tree, new Map());
    const byRecord = this.projections.get(tree)!;
    if (!byRecord.has(node)) byRecord.set(node, projectFields(node, tree));
    return byRecord.get(node)!;
  }
}
