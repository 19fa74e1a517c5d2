// Record batches made by other people's encoders, for our reader to be held to.
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import zstd from '@bokuweb/zstd-wasm';
import { compressFrameSync } from 'lz4-napi';
import { compressSync } from 'snappy';
import { PartitionDecoder } from '../../src/kafka/batches/decode.js';
import { AT } from '../../src/kafka/batches/format.js';
import { loadCodecs } from '../../src/kafka/batches/unpack.js';

const require = createRequire(import.meta.url);
const encodeRecord = require('kafkajs/src/protocol/recordBatch/record/v0');
const crc32c = require('kafkajs/src/protocol/recordBatch/crc32C');

await loadCodecs();

function xerial(bytes: Buffer) {
  const parts: Buffer[] = [Buffer.from('82534e41505059000000000100000001', 'hex')];
  for (let at = 0; at < bytes.length; at += 32_768) {
    const block = Buffer.concat([Buffer.alloc(4), compressSync(bytes.subarray(at, at + 32_768))]);
    block.writeInt32BE(block.length - 4);
    parts.push(block);
  }
  return Buffer.concat(parts);
}

export const CODECS = {
  none: { number: 0, pack: (bytes: Buffer) => bytes },
  gzip: { number: 1, pack: (bytes: Buffer) => gzipSync(bytes) },
  'raw snappy': { number: 2, pack: (bytes: Buffer) => compressSync(bytes) },
  'xerial snappy': { number: 2, pack: xerial },
  lz4: { number: 3, pack: (bytes: Buffer) => compressFrameSync(bytes) },
  zstd: { number: 4, pack: (bytes: Buffer) => Buffer.from(zstd.compress(bytes, 1)) },
};

export const recordBytes = (records) =>
  Buffer.concat(records.map((record, offsetDelta) => encodeRecord({ offsetDelta, ...record }).buffer));

/** A batch around `body`, with a true length and checksum. */
export function wrap(
  body: Buffer,
  { baseOffset = 0, count = 1, span = count, attributes = 0, producerId = -1, baseTimestamp = 0n } = {},
) {
  const batch = Buffer.concat([Buffer.alloc(AT.records), body]);
  batch.writeBigInt64BE(BigInt(baseOffset), AT.baseOffset);
  batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
  batch[AT.magic] = 2;
  batch.writeInt16BE(attributes, AT.attributes);
  batch.writeInt32BE(span - 1, AT.lastOffsetDelta);
  batch.writeBigInt64BE(BigInt(producerId), AT.producerId);
  batch.writeBigInt64BE(baseTimestamp, AT.baseTimestamp);
  batch.writeInt32BE(count, AT.count);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
  return batch;
}

export const batchOf = (records, { codec = 'none', attributes = 0, ...header } = {}) =>
  wrap(CODECS[codec].pack(recordBytes(records)), {
    count: records.length,
    attributes: attributes | CODECS[codec].number,
    ...header,
  });

export const decoderOf = (bytes: Buffer, { from = 0, aborted = [], limit = 1 << 20, endOffset = 2 ** 40 } = {}) =>
  new PartitionDecoder({ topic: 't', partition: 0, errorCode: 0, endOffset, aborted, bytes }, from, limit);

export function decodeAll(bytes: Buffer, options = {}) {
  const { records: cursor, nextOffset, unreadable } = decoderOf(bytes, options).take(Infinity);
  const records = [];
  while (cursor.next()) records.push(cursor.record());
  return { records, offsets: records.map(({ offset }) => offset), nextOffset, unreadable };
}
