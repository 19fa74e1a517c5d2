import { RecordError } from '../../../core/errors.js';
import { decimalValue } from '../../fields/decimals.js';
import { nestedTooDeep } from '../../fields/limits.js';
import type { AvroNode } from './schema.js';

const MAX_LONG_BYTES = 10;
/** Seven bytes hold 49 bits, which a double keeps exactly. */
const MAX_EXACT_BYTES = 7;

/**
 * Steps through Avro's binary form. Unlike avsc it holds every length and count to the bytes that are left, and
 * reads all 64 bits of a long. It throws a RecordError on a fault.
 */
export class AvroCursor {
  bytes: Buffer = Buffer.alloc(0);
  at = 0;
  end = 0;
  private start = 0;

  constructor(readonly maxDepth: number) {}

  open(bytes: Buffer, start: number, end: number): void {
    this.bytes = bytes;
    this.at = this.start = start;
    this.end = end;
  }

  fault(reason: string): RecordError {
    return new RecordError('invalid-avro', `not valid Avro at byte ${this.at - this.start} of the payload: ${reason}`);
  }

  /** Moves past `length` bytes, and returns where they start. */
  take(length: number): number {
    const { at } = this;
    if (length < 0 || length > this.end - at)
      throw this.fault(`a length of ${length}, with ${this.end - at} bytes left`);
    this.at = at + length;
    return at;
  }

  /** An int or a long. Past 2^48 it is only close, which does for a length or an index. */
  number(): number {
    if (this.at < this.end) {
      const byte = this.bytes[this.at]!;
      if (byte < 0x80) {
        this.at++;
        return (byte >> 1) ^ -(byte & 1);
      }
    }
    return this.longerNumber();
  }

  /** An int or a long, as a bigint if a double would round it. */
  exactNumber(): number | bigint {
    const start = this.at;
    const close = this.number();
    if (this.at - start <= MAX_EXACT_BYTES) return close;
    let zigzag = 0n;
    for (let at = this.at - 1; at >= start; at--) zigzag = (zigzag << 7n) | BigInt(this.bytes[at]! & 0x7f);
    const value = (zigzag >> 1n) ^ -(zigzag & 1n);
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  }

  boolean(): boolean {
    const byte = this.bytes[this.take(1)]!;
    if (byte > 1) throw this.fault(`a boolean of ${byte}`);
    return byte === 1;
  }

  float(): number {
    return this.bytes.readFloatLE(this.take(4));
  }

  double(): number {
    return this.bytes.readDoubleLE(this.take(8));
  }

  /** Bytes or a fixed with the scale of its schema, or a record of a scale and such bytes. */
  decimal(node: AvroNode): number | bigint {
    const scale = node.logical === 'scaled' ? this.number() : node.scale;
    return decimalValue(this.bytes, this.span(node), this.at, scale);
  }

  /** Moves past a string, bytes or a fixed, and returns where its content starts. */
  span(node: AvroNode): number {
    return this.take(node.kind === 'fixed' ? node.size : this.number());
  }

  /** Which of a union's branches or an enum's symbols comes next. */
  choice(count: number): number {
    const index = this.number();
    if (index < 0 || index >= count) throw this.fault(`an index of ${index} among ${count} choices`);
    return index;
  }

  /** The number of values in an array's or a map's next block, or 0 at its end. */
  blockCount(container: AvroNode): number {
    let count = this.number();
    if (count < 0) {
      count = -count;
      this.number(); // The block's size in bytes, which is not trusted.
    }
    const left = this.end - this.at;
    if (count > left && !holdsEmptyValues(container)) throw this.fault(`a count of ${count}, with ${left} bytes left`);
    return count;
  }

  /** The depth inside a record, an array or a map that lies at `depth`. */
  deeper(depth: number): number {
    if (depth >= this.maxDepth) throw nestedTooDeep(this.maxDepth);
    return depth + 1;
  }

  skip(node: AvroNode, depth: number): void {
    switch (node.kind) {
      case 'string':
      case 'bytes':
      case 'fixed':
        this.span(node);
        break;
      case 'long':
      case 'int':
        this.skipNumber();
        break;
      case 'union':
        this.skip(node.children[this.choice(node.children.length)]!, depth);
        break;
      case 'double':
        this.take(8);
        break;
      case 'float':
        this.take(4);
        break;
      case 'boolean':
        this.boolean();
        break;
      case 'enum':
        this.choice(node.symbols.length);
        break;
      case 'record':
        for (const child of node.children) this.skip(child, this.deeper(depth));
        break;
      case 'array':
      case 'map':
        this.skipBlocks(node, this.deeper(depth));
        break;
      case 'null':
    }
  }

  private skipBlocks(node: AvroNode, depth: number): void {
    for (let count = this.blockCount(node); count > 0; count = this.blockCount(node)) {
      if (holdsEmptyValues(node)) continue;
      for (; count > 0; count--) {
        if (node.kind === 'map') this.take(this.number());
        this.skip(node.children[0]!, depth);
      }
    }
  }

  private skipNumber(): void {
    const { bytes, at: start } = this;
    for (let at = start; at < this.end; at++) {
      const byte = bytes[at]!;
      if (at - start === MAX_LONG_BYTES - 1 && byte > 1) throw this.fault('a number of more than 64 bits');
      if (byte < 0x80) {
        this.at = at + 1;
        return;
      }
    }
    throw this.fault('it ends too soon');
  }

  private longerNumber(): number {
    const { bytes, at: start } = this;
    this.skipNumber();
    let half = 0;
    for (let at = this.at - 1; at > start; at--) half = half * 0x80 + (bytes[at]! & 0x7f);
    half = half * 0x40 + ((bytes[start]! & 0x7f) >> 1);
    return bytes[start]! & 1 ? -half - 1 : half;
  }
}

function holdsEmptyValues(container: AvroNode): boolean {
  return container.kind === 'array' && container.children[0]!.isEmpty;
}
