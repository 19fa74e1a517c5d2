import { RecordError } from '../../../core/errors.js';
import { hexText, textOrHex } from '../binary-text.js';
import { isUtf8Span } from '../utf8.js';

/** Wire types. */
export const [VARINT, EIGHT_BYTES, SIZED, FOUR_BYTES] = [0, 1, 2, 5];

export const malformed = (reason: string): RecordError =>
  new RecordError('invalid-protobuf', `not valid Protobuf for its schema: ${reason}`);

/** A whole number stays a bigint only where a number would round it. */
const exact = (value: bigint): number | bigint => (Number.isSafeInteger(Number(value)) ? Number(value) : value);

/** Steps through Protobuf's bytes, and never past `end`. protobufjs's reader cuts a string short without a word. */
export class Wire {
  constructor(
    readonly bytes: Buffer,
    public at: number,
    public end: number,
  ) {}

  /** Moves past `length` bytes, and returns where they start. */
  take(length: number): number {
    if (length > this.end - this.at) throw malformed('it ends in the middle of a field');
    return (this.at += length) - length;
  }

  /** A bigint from 2^49 up. */
  varint(): number | bigint {
    let value = 0;
    for (let scale = 1; scale < 2 ** 49; scale *= 0x80) {
      const byte = this.bytes[this.take(1)]!;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    let long = BigInt(value);
    for (let shift = 49n; shift < 70n; shift += 7n) {
      const byte = this.bytes[this.take(1)]!;
      long |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return BigInt.asUintN(64, long);
    }
    throw malformed('a number has more than ten bytes');
  }

  zigzag(): number | bigint {
    const value = this.varint();
    if (typeof value === 'bigint') return exact((value >> 1n) ^ -(value & 1n));
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  /** A field's number times 8, plus its wire type. */
  tag(): number {
    const tag = Number(this.varint());
    if (tag < 8) throw malformed('a field has the number 0');
    return tag;
  }

  /** Moves past a length and that many bytes, and returns where they start. */
  sized(): number {
    return this.take(Number(this.varint()));
  }

  skip(wireType: number): void {
    if (wireType === VARINT) this.varint();
    else if (wireType === SIZED) this.sized();
    else if (wireType === EIGHT_BYTES || wireType === FOUR_BYTES) this.take(wireType === FOUR_BYTES ? 4 : 8);
    else throw malformed(`it has the wire type ${wireType}`);
  }
}

export interface Scalar {
  /** Undefined if any will do. */
  readonly wireType?: number;
  readonly zero: unknown;
  read(wire: Wire, wireType: number): unknown;
}

const number = (wireType: number, read: Scalar['read']): Scalar => ({ wireType, zero: 0, read });

function signed(wire: Wire, bits: number): number | bigint {
  const value = wire.varint();
  return typeof value === 'number' && value < 2 ** (bits - 1) ? value : exact(BigInt.asIntN(bits, BigInt(value)));
}

function unsigned(wire: Wire): number | bigint {
  const value = wire.varint();
  return typeof value === 'number' ? value : exact(value);
}

function text(wire: Wire): string {
  const start = wire.sized();
  if (isUtf8Span(wire.bytes, start, wire.at)) return wire.bytes.toString('utf8', start, wire.at);
  throw new RecordError('invalid-encoding', 'a Protobuf string is not valid UTF-8');
}

export const RAW_BYTES: Scalar = {
  wireType: SIZED,
  zero: Buffer.alloc(0),
  read: (wire) => wire.bytes.subarray(wire.sized(), wire.at),
};

/** For a type whose declaration is not known. Its bytes still tell one key from another. */
export const OPAQUE: Scalar = {
  zero: null,
  read(wire, wireType) {
    const start = wire.at;
    wire.skip(wireType);
    return hexText(wire.bytes, start, wire.at);
  },
};

export const SCALARS = new Map<string, Scalar>([
  ['double', number(EIGHT_BYTES, (wire) => wire.bytes.readDoubleLE(wire.take(8)))],
  ['float', number(FOUR_BYTES, (wire) => wire.bytes.readFloatLE(wire.take(4)))],
  ['int32', number(VARINT, (wire) => signed(wire, 32))],
  ['int64', number(VARINT, (wire) => signed(wire, 64))],
  ['uint32', number(VARINT, unsigned)],
  ['uint64', number(VARINT, unsigned)],
  ['sint32', number(VARINT, (wire) => wire.zigzag())],
  ['sint64', number(VARINT, (wire) => wire.zigzag())],
  ['fixed32', number(FOUR_BYTES, (wire) => wire.bytes.readUInt32LE(wire.take(4)))],
  ['sfixed32', number(FOUR_BYTES, (wire) => wire.bytes.readInt32LE(wire.take(4)))],
  ['fixed64', number(EIGHT_BYTES, (wire) => exact(wire.bytes.readBigUInt64LE(wire.take(8))))],
  ['sfixed64', number(EIGHT_BYTES, (wire) => exact(wire.bytes.readBigInt64LE(wire.take(8))))],
  ['bool', { wireType: VARINT, zero: false, read: (wire) => wire.varint() !== 0 }],
  ['string', { wireType: SIZED, zero: '', read: text }],
  ['bytes', { wireType: SIZED, zero: '', read: (wire) => textOrHex(wire.bytes, wire.sized(), wire.at) }],
]);

/** Read as its name, or as its number if the schema has no name for that. */
export function enumScalar(values: readonly (readonly [name: string, number: number])[]): Scalar {
  // Of two names for one number, the first counts.
  const names = new Map(values.toReversed().map(([name, value]) => [value, name]));
  const read = (wire: Wire) => {
    const value = signed(wire, 32) as number;
    return names.get(value) ?? value;
  };
  return { wireType: VARINT, zero: values[0]?.[0], read };
}
