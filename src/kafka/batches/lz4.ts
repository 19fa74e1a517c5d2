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
  let bytes = output.bytes;
  let written = output.length;
  let at = start;
  while (at < end) {
    const token = packed[at++]!;
    let literals = token >> 4;
    for (let more = literals === 15; more && at < end; more = packed[at++] === 255) literals += packed[at]!;
    if (at + literals > end) throw corrupt();
    if (written + literals > bytes.length) bytes = output.reserve(written + literals);
    for (const stop = at + literals; at < stop;) bytes[written++] = packed[at++]!;
    if (at === end) break;

    if (at + 2 > end) throw corrupt();
    let from = written - (packed[at++]! | (packed[at++]! << 8));
    let match = token & 15;
    for (let more = match === 15; more && at < end; more = packed[at++] === 255) match += packed[at]!;
    match += SHORTEST_MATCH;
    if (from < 0 || from === written) throw corrupt();
    if (written + match > bytes.length) bytes = output.reserve(written + match);
    // Byte by byte, because a match may overlap what it writes.
    for (const stop = written + match; written < stop;) bytes[written++] = bytes[from++]!;
  }
  output.length = written;
}

class Output {
  bytes: Buffer;
  length = 0;

  constructor(
    capacity: number,
    private readonly limit: number,
  ) {
    this.bytes = Buffer.allocUnsafe(capacity);
  }

  append(block: Buffer): void {
    this.length += block.copy(this.reserve(this.length + block.length), this.length);
  }

  reserve(total: number): Buffer {
    if (total > this.limit) throw new BatchTooLargeError(this.limit);
    if (total > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.min(this.limit, 2 * total));
      this.bytes.copy(larger);
      this.bytes = larger;
    }
    return this.bytes;
  }
}

function corrupt(): CorruptBatchError {
  return new CorruptBatchError('its lz4 data is corrupt');
}
