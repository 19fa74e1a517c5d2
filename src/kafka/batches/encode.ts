import { crc32c } from '@node-rs/crc32';
import type { Message } from '../../service/topics/log.js';
import type { Producer } from '../apis.js';
import { AT, MAGIC, TRANSACTIONAL } from './format.js';
import type { Packer } from './pack.js';

/** The most that a record's length, attributes, time and offset take. */
const RECORD_OVERHEAD = 12;

/** An upper bound on the bytes that a message adds to a batch. */
export function encodedSize(message: Message): number {
  return RECORD_OVERHEAD + bodySize(message);
}

/** With a producer, the batch is part of that producer's transaction. */
export function encodeBatch(
  messages: readonly Message[],
  timestamp: number,
  producer?: Producer,
  sequence = -1,
  packer?: Packer,
): Buffer {
  const bytes = Buffer.allocUnsafe(messages.reduce<number>((size, message) => size + encodedSize(message), AT.records));
  let at: number = AT.records;
  const writeVarint = (value: number) => {
    let rest = zigzag(value);
    for (; rest >= 0x80; rest >>>= 7) bytes[at++] = rest | 0x80;
    bytes[at++] = rest;
  };
  const writeField = (field: Buffer | null) => {
    writeVarint(field ? field.length : -1);
    if (!field) return;
    bytes.set(field, at);
    at += field.length;
  };

  messages.forEach((message, index) => {
    writeVarint(2 + varintSize(index) + bodySize(message));
    bytes[at++] = 0; // attributes
    bytes[at++] = 0; // time since the batch's
    writeVarint(index);
    writeField(message.key);
    writeField(message.value);
    writeVarint(message.headers?.length ?? 0);
    for (const header of message.headers ?? []) {
      writeField(Buffer.from(header.key));
      writeField(header.value);
    }
  });

  const packed = packer?.pack(bytes.subarray(AT.records, at));
  // Left as it is unless packing helps, so that no record outgrows the size that it was checked at.
  const codec = packed && packed.length < at - AT.records ? packer!.codec : 0;
  const batch = codec ? Buffer.concat([bytes.subarray(0, AT.records), packed!]) : bytes.subarray(0, at);
  batch.writeBigInt64BE(0n, AT.baseOffset);
  batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
  batch.writeInt32BE(-1, AT.leaderEpoch);
  batch.writeInt8(MAGIC, AT.magic);
  batch.writeInt16BE((producer ? TRANSACTIONAL : 0) | codec, AT.attributes);
  batch.writeInt32BE(messages.length - 1, AT.lastOffsetDelta);
  batch.writeBigInt64BE(BigInt(timestamp), AT.baseTimestamp);
  batch.writeBigInt64BE(BigInt(timestamp), AT.maxTimestamp);
  batch.writeBigInt64BE(BigInt(producer?.producerId ?? -1), AT.producerId);
  batch.writeInt16BE(producer?.producerEpoch ?? -1, AT.producerEpoch);
  batch.writeInt32BE(producer ? sequence : -1, AT.baseSequence);
  batch.writeInt32BE(messages.length, AT.count);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
  return batch;
}

function bodySize({ key, value, headers }: Message): number {
  let size = fieldSize(key?.length) + fieldSize(value?.length) + varintSize(headers?.length ?? 0);
  if (!headers) return size;
  for (const header of headers) size += fieldSize(Buffer.byteLength(header.key)) + fieldSize(header.value?.length);
  return size;
}

function fieldSize(length: number | undefined): number {
  return length === undefined ? 1 : varintSize(length) + length;
}

function varintSize(value: number): number {
  return Math.ceil((32 - Math.clz32(zigzag(value) | 1)) / 7);
}

function zigzag(value: number): number {
  return ((value << 1) ^ (value >> 31)) >>> 0;
}
