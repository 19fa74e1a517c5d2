import { gunzipSync } from 'node:zlib';
import zstd from '@bokuweb/zstd-wasm';
import { uncompressSync } from 'snappy';
import { BatchTooLargeError, CorruptBatchError } from './format.js';
import { unpackLz4 } from './lz4.js';

/** By their number in a batch's attributes, from 1. */
const CODECS = [
  { name: 'gzip', unpack: unpackGzip },
  { name: 'snappy', unpack: unpackSnappy },
  { name: 'lz4', unpack: unpackLz4 },
  { name: 'zstd', unpack: unpackZstd },
];

let loading: Promise<void> | undefined;

/** Await this once before `unpack`. */
export function loadCodecs(): Promise<void> {
  return (loading ??= zstd.init());
}

/** Stops at `limit` bytes of output, whatever sizes the data declares. */
export function unpack(codecNumber: number, packed: Buffer, limit: number): Buffer {
  const codec = CODECS[codecNumber - 1];
  if (!codec) throw new CorruptBatchError(`it uses compression type ${codecNumber}, which is unknown`);
  try {
    return codec.unpack(packed, limit);
  } catch (error) {
    if (error instanceof CorruptBatchError) throw error;
    throw new CorruptBatchError(`its ${codec.name} data is corrupt`, { cause: error });
  }
}

function unpackGzip(packed: Buffer, limit: number): Buffer {
  try {
    return gunzipSync(packed, { maxOutputLength: limit });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? new BatchTooLargeError(limit) : error;
  }
}

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

/** The Java client writes blocks in xerial's framing, and librdkafka one raw block. */
function unpackSnappy(packed: Buffer, limit: number): Buffer {
  const blocks: Buffer[] = [];
  let total = 0;
  const add = (block: Buffer) => {
    // The decoder holds a block to the size that it declares.
    total += declaredSize(block);
    if (total > limit) throw new BatchTooLargeError(limit);
    blocks.push(uncompressSync(block, { asBuffer: true }) as Buffer);
  };
  if (XERIAL_MAGIC.equals(packed.subarray(0, XERIAL_MAGIC.length))) {
    for (let at = XERIAL_HEADER_BYTES; at < packed.length;) {
      const end = at + 4 + packed.readUInt32BE(at);
      add(packed.subarray(at + 4, end));
      at = end;
    }
  } else {
    add(packed);
  }
  return blocks.length === 1 ? blocks[0]! : Buffer.concat(blocks);
}

function declaredSize(block: Buffer): number {
  let size = 0;
  for (let at = 0; at < 5; at++) {
    const byte = block.readUInt8(at);
    size += (byte & 0x7f) * 2 ** (7 * at);
    if (byte < 0x80) return size;
  }
  throw new CorruptBatchError('its snappy data is corrupt');
}

/** The binding allocates whatever the first frame declares. After this empty one, which declares nothing, we choose. */
const UNSIZED_FRAME = Buffer.from('28b52ffd0000010000', 'hex');
const OUTPUT_TOO_SMALL = /code -70$/;

function unpackZstd(packed: Buffer, limit: number): Buffer {
  const frames = Buffer.concat([UNSIZED_FRAME, packed]);
  for (let capacity = 16 * frames.length; ; capacity *= 8) {
    try {
      const output = zstd.decompress(frames, { defaultHeapSize: Math.min(capacity, limit) });
      return Buffer.from(output.buffer, output.byteOffset, output.length);
    } catch (error) {
      if (!OUTPUT_TOO_SMALL.test((error as Error).message)) throw error;
      if (capacity >= limit) throw new BatchTooLargeError(limit);
    }
  }
}
