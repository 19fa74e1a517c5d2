import { tryOut } from '../../../core/errors.js';
import { type ElementBytes, marksNeededIn, passesId } from '../element-bytes.js';
import { type FieldTree, PARTS } from '../../fields/field-tree.js';
import { startsWithBytes } from '../text-cache.js';
import { isUtf8Span } from '../utf8.js';
import { uuidText } from '../binary-text.js';
import type { AvroCursor } from './cursor.js';
import { NameBuffer } from '../name-buffer.js';
import { isItemList, isName, isNumber, planFor, type Scan, type Scans } from './plan.js';
import type { AvroNode } from './schema.js';

const { DELETED, GROUP, ID, OP, PAYLOAD, WEIGHT } = PARTS;
const FALSE = Buffer.from('false');

// A scan never yields, so all schemas can share these.
const itemNames = new NameBuffer();
const oneName = new NameBuffer();

/**
 * Turns down Avro coverage records straight from their bytes. It checks the whole record, and gives up on anything
 * that the ordinary path might refuse or read otherwise. Its scans return false to give up.
 */
export class AvroFastPath implements Scans {
  readonly noRow: Scan = () => this.element.setNoRow();
  private readonly scan: Scan;
  private readonly marks: number;

  constructor(
    root: AvroNode,
    fields: FieldTree,
    private readonly cursor: AvroCursor,
    private readonly element: ElementBytes,
  ) {
    this.scan = planFor(root, fields, cursor, this);
    this.marks = marksNeededIn(fields);
  }

  /** True only for a valid record that its group's screen turns down. False means "take the ordinary path". */
  turnsDown(bytes: Buffer, start: number, end: number): boolean {
    const { cursor, element } = this;
    if (!element.isUsable) return false;
    cursor.open(bytes, start, end);
    element.reset();
    return tryOut(this.scan) === true && cursor.at === end && element.isTurnedDown(this.marks);
  }

  forParts(node: AvroNode, parts: number, depth: number): Scan | undefined {
    const { cursor, element } = this;
    const { kind, logical } = node;
    if (parts === ID && (isName(node) || logical === 'uuid'))
      return () => element.claim(ID) && this.scanId(node, depth);
    if (parts === WEIGHT && isNumber(node)) return () => element.claim(WEIGHT) && this.scanWeight(node);
    if (parts === PAYLOAD && isItemList(node)) return () => element.claim(PAYLOAD) && this.scanItems(node);
    if (parts === GROUP && isName(node)) return () => element.claim(GROUP) && this.scanGroup(node);
    if (parts === OP && kind === 'string')
      return () => cursor.number() === 1 && element.setOp(cursor.bytes[cursor.take(1)]!);
    if (parts === DELETED && kind === 'string') return () => this.scanFalse();
    if (parts === DELETED && kind === 'boolean') return () => !cursor.boolean();
    return parts === DELETED && kind === 'null' ? () => true : undefined;
  }

  private scanFalse(): boolean {
    const { cursor } = this;
    return (
      cursor.number() === FALSE.length && startsWithBytes(cursor.bytes, cursor.take(FALSE.length), cursor.at, FALSE)
    );
  }

  private scanId(node: AvroNode, depth: number): boolean {
    const { cursor, element } = this;
    if (node.kind === 'string') {
      const start = cursor.take(cursor.number());
      return passesId(cursor.bytes, start, cursor.at, element.watched) && isUtf8Span(cursor.bytes, start, cursor.at);
    }
    if (element.watched === undefined && node.kind !== 'enum') {
      cursor.skip(node, depth);
      return true;
    }
    if (node.logical === 'uuid') return !element.watched?.has(uuidText(cursor.bytes, cursor.span(node)));
    oneName.clear();
    return this.spell(node, oneName) && passesId(oneName.bytes, 0, oneName.length, element.watched);
  }

  private scanWeight(node: AvroNode): boolean {
    const { cursor, element } = this;
    if (node.kind === 'double' || node.kind === 'float') element.weight = cursor[node.kind]();
    else element.weight = Number(node.logical ? cursor.decimal(node) : cursor.exactNumber());
    return true;
  }

  private scanItems(list: AvroNode): boolean {
    const { cursor, element } = this;
    const type = list.children[0]!;
    const isUnion = type.kind === 'union';
    itemNames.clear();
    for (let count = cursor.blockCount(list); count > 0; count = cursor.blockCount(list)) {
      for (; count > 0; count--) {
        const item = isUnion ? type.children[cursor.choice(type.children.length)]! : type;
        if (item.kind === 'string') {
          const start = cursor.take(cursor.number());
          if (!isUtf8Span(cursor.bytes, start, cursor.at) || !element.addItem(start, cursor.at)) return false;
        } else {
          const start = itemNames.length;
          if (!this.spell(item, itemNames) || !element.addItem(start, itemNames.length)) return false;
        }
      }
    }
    element.items.bytes = itemNames.length > 0 ? itemNames.bytes : cursor.bytes;
    return true;
  }

  private scanGroup(node: AvroNode): boolean {
    const { cursor, element } = this;
    if (node.kind === 'string') {
      const start = cursor.take(cursor.number());
      return isUtf8Span(cursor.bytes, start, cursor.at) && element.setGroup(cursor.bytes, start, cursor.at);
    }
    oneName.clear();
    return this.spell(node, oneName) && element.setGroup(oneName.bytes, 0, oneName.length);
  }

  /** Reads a number or an enum, and writes out its name. */
  private spell(node: AvroNode, names: NameBuffer): boolean {
    const { cursor } = this;
    if (node.kind === 'enum') return names.addAscii(node.symbols[cursor.choice(node.symbols.length)]!);
    return node.kind !== 'null' && names.addInteger(cursor.exactNumber());
  }
}
