import { RecordError } from '../../core/errors.js';
import type { Header, Message, Position, TopicPartition, UnreadableBatch } from '../topics/log.js';

export interface DeadLetter {
  readonly message: Message;
  readonly source: Position;
  readonly error: RecordError;
}

/** The most that Kafka's framing adds to a header. */
const HEADER_OVERHEAD = 10;
const MAX_REASON_LENGTH = 1000;

const textHeader = (key: string, text: string | number): Header => ({ key, value: Buffer.from(String(text)) });

function sizeOf({ key, value, headers = [] }: Message): number {
  let size = (key?.length ?? 0) + (value?.length ?? 0);
  for (const header of headers) size += Buffer.byteLength(header.key) + (header.value?.length ?? 0) + HEADER_OVERHEAD;
  return size;
}

/** The original message with the reason in its headers, cut down if it would pass `maxBytes`. */
export function encodeDeadLetter({ message, source, error }: DeadLetter, maxBytes: number): Message {
  const reason = error.message.slice(0, MAX_REASON_LENGTH);
  const added = [
    textHeader('__streams.errors.exception', error.name),
    textHeader('__streams.errors.message', reason),
    textHeader('__streams.errors.stacktrace', `${error.name}: ${reason}`),
    textHeader('__streams.errors.topic', source.topic),
    textHeader('__streams.errors.partition', source.partition),
    textHeader('__streams.errors.offset', source.offset),
    textHeader('streamcover.error.code', error.code),
  ];
  const whole = { key: message.key, value: message.value, headers: [...(message.headers ?? []), ...added] };
  if (sizeOf(whole) <= maxBytes) return whole;

  // The value gives way first. The source headers still lead to the whole record.
  const mark = textHeader('streamcover.error.truncated', message.value?.length ?? 0);
  const withHeaders = { key: message.key, value: null, headers: [...whole.headers, mark] };
  const kept = sizeOf(withHeaders) <= maxBytes ? withHeaders : { key: null, value: null, headers: [...added, mark] };
  return { ...kept, value: message.value?.subarray(0, Math.max(0, maxBytes - sizeOf(kept))) ?? null };
}

/** One dead letter stands for a whole batch that cannot be unpacked. Its value is the batch as Kafka stores it. */
export function unreadableLetter({ topic, partition }: TopicPartition, batch: UnreadableBatch): DeadLetter {
  const reason = `the batch of offsets ${batch.firstOffset} to ${batch.lastOffset} cannot be read: ${batch.reason}`;
  return {
    message: { key: null, value: batch.bytes },
    source: { topic, partition, offset: batch.firstOffset },
    error: new RecordError(batch.tooLarge ? 'limit-exceeded' : 'invalid-encoding', reason),
  };
}
