import { decimalValue } from '../../fields/decimals.js';
import { uuidText } from '../uuid.js';
import { readableText } from '../utf8.js';
import type { AvroCursor } from './cursor.js';
import type { AvroNode } from './schema.js';

/** The value of bytes or a fixed: a decimal, a UUID, the text they hold, or else hexadecimal after "0x". */
export function binaryValue(node: AvroNode, bytes: Buffer, start: number, end: number): string | number | bigint {
  if (node.logical === 'decimal') return decimalValue(bytes, start, end, node.scale);
  if (node.logical === 'uuid') return uuidText(bytes, start);
  return readableText(bytes, start, end) ?? `0x${bytes.toString('hex', start, end)}`;
}

/** Reads a record of a scale and a decimal's bytes. */
export function scaledValue(cursor: AvroCursor): number | bigint {
  const scale = cursor.number();
  return decimalValue(cursor.bytes, cursor.take(cursor.number()), cursor.at, scale);
}
