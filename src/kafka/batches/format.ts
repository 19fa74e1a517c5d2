import { unboxed } from '../../core/element.js';

// The layout of a record batch, version 2: https://kafka.apache.org/documentation/#recordbatch

/** Where each field of the header starts. */
export const AT = {
  baseOffset: 0,
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  baseTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  producerEpoch: 51,
  baseSequence: 53,
  count: 57,
  records: 61,
} as const;

export const MAGIC = 2;
export const CODEC_MASK = 0x07;
export const LOG_APPEND_TIME = 0x08;
export const TRANSACTIONAL = 0x10;
export const CONTROL = 0x20;

/** The batch's bytes are at fault. */
export class CorruptBatchError extends Error {}

export class BatchTooLargeError extends CorruptBatchError {
  constructor(limit: number) {
    super(`it unpacks to more than kafka.maxUnpackedBatchBytes (${limit} bytes)`);
  }
}

export function readLong(bytes: Buffer, at: number): number {
  return unboxed(bytes.readInt32BE(at) * 2 ** 32 + bytes.readUInt32BE(at + 4));
}

/** A bigint if a number would round it. */
export function readExactLong(bytes: Buffer, at: number): number | bigint {
  const close = readLong(bytes, at);
  return Number.isSafeInteger(close) ? close : bytes.readBigInt64BE(at);
}
