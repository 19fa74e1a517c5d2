import type { MessageSpan } from '../../records/messages/message.js';
import { startsWithLongBytes } from '../../records/messages/text-cache.js';
import type { Message } from './log.js';

/** What remembering a record takes, besides its bytes. */
const OVERHEAD_BYTES = 400;
/** Past this, records are not remembered, and are decoded when they come. */
const MAX_BYTES = 8 * 1024 * 1024;

interface OwnWrite<Meaning> {
  readonly message: Message;
  readonly meaning: Meaning;
  next: OwnWrite<Meaning> | undefined;
}

function isSame(expected: Buffer | null, bytes: Buffer, start: number, length: number): boolean {
  if (length !== (expected ? expected.length : -1)) return false;
  return expected === null || startsWithLongBytes(bytes, start, start + length, expected);
}

const sizeOf = ({ key, value, headers }: Message): number =>
  (key?.length ?? 0) + (value?.length ?? 0) + (headers?.[0]?.value?.length ?? 0) + OVERHEAD_BYTES;

/**
 * The records that this member has written to one topic and will read back: the solver its own screen's candidates, the
 * follower its own solver's elements. One that comes back byte for byte needs no decoding, and writer and reader share
 * one copy of the element. Nothing rests on a record's arrival, so others' records and repeats may come in between.
 */
export class OwnWrites<Meaning> {
  private readonly queues = new Map<number, { first?: OwnWrite<Meaning>; last?: OwnWrite<Meaning> }>();
  private bytes = 0;

  /** From now on, remembers what is written to this partition. */
  listen(partition: number): void {
    if (!this.queues.has(partition)) this.queues.set(partition, { first: undefined, last: undefined });
  }

  /** Forgets everything, since a record that was never committed would hold up those behind it. */
  stop(): void {
    this.queues.clear();
    this.bytes = 0;
  }

  /** To be called in the order of writing. */
  expect(partition: number, message: Message, meaning: Meaning): void {
    const queue = this.queues.get(partition);
    if (!queue || this.bytes >= MAX_BYTES) return;
    const write = { message, meaning, next: undefined };
    if (queue.first) queue.last!.next = write;
    else queue.first = write;
    queue.last = write;
    this.bytes += sizeOf(message);
  }

  /** The record's meaning, if it is the next one expected. */
  take(partition: number, { bytes, keyStart, keyLength, valueStart, valueLength }: MessageSpan): Meaning | undefined {
    const queue = this.queues.get(partition);
    if (!queue?.first) return undefined;
    const write = queue.first;
    const { key, value } = write.message;
    if (!isSame(value, bytes, valueStart, valueLength) || !isSame(key, bytes, keyStart, keyLength)) return undefined;
    queue.first = write.next;
    // A dead link in the old generation would keep its young successors alive.
    write.next = undefined;
    if (!queue.first) queue.last = undefined;
    this.bytes -= sizeOf(write.message);
    return write.meaning;
  }
}
