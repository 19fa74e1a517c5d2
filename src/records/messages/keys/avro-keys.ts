import type { AvroCursor } from '../avro/cursor.js';
import { AvroReader } from '../avro/reader.js';
import type { AvroNode } from '../avro/schema.js';
import type { FormatSettings, KeyPaths } from '../format.js';
import { ASCII } from '../json/ascii.js';
import { NameBuffer } from '../name-buffer.js';
import { isUtf8Span } from '../utf8.js';
import { KeyColumns } from './key-columns.js';

const { BACKSLASH, QUOTE, SPACE } = ASCII;

// A scan never yields, so all schemas can share this.
const digits = new NameBuffer();

function needsNoEscape(bytes: Buffer, start: number, end: number): boolean {
  let bits = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if (byte < SPACE || byte === QUOTE || byte === BACKSLASH) return false;
    bits |= byte;
  }
  return bits < 0x80 || isUtf8Span(bytes, start, end);
}

/** Reads the Avro keys of one schema. Those made of strings and whole numbers are tested on their bytes. */
export class AvroKeys implements KeyPaths {
  private readonly reader: AvroReader;
  private readonly types: readonly AvroNode[];
  private readonly columns: KeyColumns | undefined;

  constructor(
    root: AvroNode,
    private readonly cursor: AvroCursor,
    private readonly settings: FormatSettings,
  ) {
    const fields = root.kind === 'record' ? root.fields : undefined;
    const names = fields?.map(({ name }) => name);
    this.reader = new AvroReader(root, cursor);
    this.types = fields?.map(({ type }) => type) ?? [root];
    this.columns = KeyColumns.of(names, false, settings.idField);
  }

  passes(bytes: Buffer, start: number, end: number): boolean {
    const { cursor, columns, types } = this;
    if (!columns) return false;
    cursor.open(bytes, start, end);
    digits.clear();
    for (let index = 0; index < types.length; index++) {
      const type = types[index]!;
      const { kind } = type.kind === 'union' ? type.children[cursor.choice(type.children.length)]! : type;
      if (kind === 'string') {
        const from = cursor.take(cursor.number());
        if (!needsNoEscape(bytes, from, cursor.at)) return false;
        columns.set(index, bytes, from, cursor.at, true);
      } else {
        const from = digits.length;
        if ((kind !== 'int' && kind !== 'long') || !digits.addInteger(cursor.exactNumber())) return false;
        columns.set(index, digits.bytes, from, digits.length, false);
      }
    }
    return cursor.at === end && columns.passes(this.settings.watched);
  }

  read(bytes: Buffer, start: number, end: number): unknown {
    return this.reader.read(bytes, start, end);
  }
}
