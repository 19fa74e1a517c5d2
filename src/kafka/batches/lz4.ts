import { BatchTooLargeError, CorruptBatchError } from './format.js';

// The LZ4 frame and block formats: https://github.com/lz4/lz4/tree/dev/doc
// It is decoded here so that the output can be bounded while it is written: a frame need not declare its size.

const FRAME_MAGIC = 0x184d2204;
const HAS_BLOCK_CHECKSUMS = 0x10;
const HAS_CONTENT_SIZE = 0x08;
const HAS_CONTENT_CHECKSUM = 0x04;
const HAS_DICTIONARY = 0x01;
const STORED_BLOCK = 0x80000000;
const SHORTEST_MATCH = 4;
/** Most runs are short, and are copied as this many bytes at once. What lands past a run's end is written over. */
const STRIDE = 16;

/** LZ4's own checksums are skipped, since the batch's CRC covers the same bytes. */
export function unpackLz4(packed: Buffer, limit: number): Buffer {
  const output = new Output(Math.min(limit, 4 * packed.length), limit);
  let at = 0;
  while (at < packed.length) {
    const flags = packed.readUInt8(at + 4);
    if (packed.readUInt32LE(at) !== FRAME_MAGIC || flags & HAS_DICTIONARY) throw corrupt();
    at += flags & HAS_CONTENT_SIZE ? 15 : 7;
    for (let header = packed.readUInt32LE(at); header !== 0; header = packed.readUInt32LE(at)) {
      const start = at + 4;
      const end = start + (header & ~STORED_BLOCK);
      if (end > packed.length) throw corrupt();
      if (header & STORED_BLOCK) output.append(packed.subarray(start, end));
      else unpackBlock(packed, start, end, output);
      at = flags & HAS_BLOCK_CHECKSUMS ? end + 4 : end;
    }
    at += flags & HAS_CONTENT_CHECKSUM ? 8 : 4;
  }
  return output.bytes.subarray(0, output.length);
}

function unpackBlock(packed: Buffer, start: number, end: number, output: Output): void {
  const source = viewOf(packed);
  let { bytes, view } = output;
  let written = output.length;
  let at = start;
  while (at < end) {
    const token = packed[at++]!;
    let literals = token >> 4;
    for (let more = literals === 15; more && at < end; more = packed[at++] === 255) literals += packed[at]!;
    if (at + literals > end) throw corrupt();
    if (written + literals > bytes.length) ({ bytes, view } = output.reserve(written + literals));
    if (literals <= STRIDE && at + STRIDE <= packed.length && written + STRIDE <= bytes.length) {
      copyStride(source, at, view, written);
      at += literals;
      written += literals;
    } else {
      for (const stop = at + literals; at < stop;) bytes[written++] = packed[at++]!;
    }
    if (at === end) break;

    if (at + 2 > end) throw corrupt();
    let from = written - (packed[at++]! | (packed[at++]! << 8));
    let match = token & 15;
    for (let more = match === 15; more && at < end; more = packed[at++] === 255) match += packed[at]!;
    match += SHORTEST_MATCH;
    if (from < 0 || from === written) throw corrupt();
    if (written + match > bytes.length) ({ bytes, view } = output.reserve(written + match));
    if (match <= STRIDE && from + match <= written && written + STRIDE <= bytes.length) {
      copyStride(view, from, view, written);
      written += match;
    } else {
      // Byte by byte, because a match may overlap what it writes.
      for (const stop = written + match; written < stop;) bytes[written++] = bytes[from++]!;
    }
  }
  output.length = written;
}

function copyStride(source: DataView, from: number, target: DataView, to: number): void {
  target.setInt32(to, source.getInt32(from, true), true);
  target.setInt32(to + 4, source.getInt32(from + 4, true), true);
  target.setInt32(to + 8, source.getInt32(from + 8, true), true);
  target.setInt32(to + 12, source.getInt32(from + 12, true), true);
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

class Output {
  bytes: Buffer;
  view: DataView;
  length = 0;

  constructor(
    capacity: number,
    private readonly limit: number,
  ) {
    this.bytes = Buffer.allocUnsafe(capacity);
    this.view = viewOf(this.bytes);
  }

  append(block: Buffer): void {
    this.length += block.copy(this.reserve(this.length + block.length).bytes, this.length);
  }

  reserve(total: number): this {
    if (total > this.limit) throw new BatchTooLargeError(this.limit);
    if (total > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.min(this.limit, 2 * total));
      this.bytes.copy(larger);
      this.bytes = larger;
      this.view = viewOf(larger);
    }
    return this;
  }
}

function corrupt(): CorruptBatchError {
  return new CorruptBatchError('its lz4 data is corrupt');
}
