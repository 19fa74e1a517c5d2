import { uncompressSync } from 'lz4-napi';
import { BatchTooLargeError, CorruptBatchError } from './format.js';

// The frame format: https://github.com/lz4/lz4/blob/dev/doc/lz4_Frame_format.md
// The library reads a frame to any size, so it is given one block at a time, and the total is checked here.

const FRAME_MAGIC = 0x184d2204;
const HAS_INDEPENDENT_BLOCKS = 0x20;
const HAS_BLOCK_CHECKSUMS = 0x10;
const HAS_CONTENT_SIZE = 0x08;
const HAS_CONTENT_CHECKSUM = 0x04;
const HAS_DICTIONARY = 0x01;
const STORED_BLOCK = 0x80000000;
const MOST_BYTES_PER_BYTE = 255;
/** A linked block may refer back this far. */
const WINDOW_BYTES = 65_536;

/** LZ4's own checksums are skipped, since the batch's CRC covers the same bytes. */
export function unpackLz4(packed: Buffer, limit: number): Buffer {
  const blocks: Buffer[] = [];
  let total = 0;
  for (let at = 0; at < packed.length;) {
    const flags = packed.readUInt8(at + 4);
    if (packed.readUInt32LE(at) !== FRAME_MAGIC || flags & HAS_DICTIONARY) throw corrupt();
    // From 64 KiB to 4 MiB.
    const blockBytes = 256 * 4 ** ((packed.readUInt8(at + 5) >> 4) & 7);
    let window = flags & HAS_INDEPENDENT_BLOCKS ? undefined : Buffer.alloc(0);
    at += flags & HAS_CONTENT_SIZE ? 15 : 7;
    for (let header = packed.readUInt32LE(at); header !== 0; header = packed.readUInt32LE(at)) {
      const end = at + 4 + (header & ~STORED_BLOCK);
      if (end > packed.length) throw corrupt();
      const data = packed.subarray(at + 4, end);
      const block = header & STORED_BLOCK ? data : unpackBlock(data, blockBytes, window);
      total += block.length;
      if (total > limit) throw new BatchTooLargeError(limit);
      blocks.push(block);
      if (window) window = Buffer.concat([window, block]).subarray(-WINDOW_BYTES);
      at = flags & HAS_BLOCK_CHECKSUMS ? end + 4 : end;
    }
    at += flags & HAS_CONTENT_CHECKSUM ? 8 : 4;
  }
  return blocks.length === 1 ? blocks[0]! : Buffer.concat(blocks);
}

/** The library wants the room for its output in front of the block. */
function unpackBlock(data: Buffer, blockBytes: number, window: Buffer | undefined): Buffer {
  const sized = Buffer.allocUnsafe(4 + data.length);
  data.copy(sized, sized.writeUInt32LE(Math.min(blockBytes, MOST_BYTES_PER_BYTE * data.length)));
  return uncompressSync(sized, window);
}

function corrupt(): CorruptBatchError {
  return new CorruptBatchError('its lz4 data is corrupt');
}
