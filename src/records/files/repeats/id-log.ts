import type { IdWatch } from '../../messages/watched-ids.js';
import { BlockStore, type StoredBlock } from './block-store.js';
import { hashText } from './hashes.js';

/** An entry is two hashes of a record's id and one of its content. */
const ENTRY = 3;
const BLOCK = 2048 * ENTRY;
const PARTITION_BITS = 6;
const [FIRST_MIXER, SECOND_MIXER] = [0x85ebca6b | 0, 0xc2b2ae35 | 0];

export interface Repeats {
  /** Records that are written as an earlier one is. */
  readonly copies: number;
  /** False only if no two unlike records share an id. */
  readonly mayDisagree: boolean;
}

/**
 * Finds out whether a stream repeats an id, without holding its ids. Their hashes go to disk in partitions, each of
 * which is small enough to be searched within the processor's cache.
 */
export class IdLog implements IdWatch {
  count = 0;
  private readonly open = new Int32Array(BLOCK << PARTITION_BITS);
  private readonly filled = new Int32Array(1 << PARTITION_BITS);
  private readonly full = Array.from(this.filled, (): StoredBlock[] => []);
  private readonly store = new BlockStore();
  /** The hashes of the id at hand. */
  private readonly id = new Int32Array(2);
  private group = '';
  private groupHash = 0;

  /** Records past `limit` are counted and not checked. */
  constructor(readonly limit = Infinity) {}

  /** Makes this the id at hand. The answer is for the fast path, which may turn down any id. */
  has(id: string): false {
    let first = 1;
    let second = 2;
    for (let at = 0; at < id.length; at++) {
      first = Math.imul(first ^ (first >>> 13) ^ id.charCodeAt(at), FIRST_MIXER);
      second = Math.imul((second ^ (second >>> 17)) + id.charCodeAt(at), SECOND_MIXER);
    }
    this.id[0] = first;
    this.id[1] = second;
    return false;
  }

  /** Like `has`, for UTF-8. */
  mayHave(bytes: Uint8Array, start: number, end: number): false {
    let first = 1;
    let second = 2;
    for (let at = start; at < end; at++) {
      const byte = bytes[at]!;
      if (byte > 0x7f) return this.has(Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString());
      first = Math.imul(first ^ (first >>> 13) ^ byte, FIRST_MIXER);
      second = Math.imul((second ^ (second >>> 17)) + byte, SECOND_MIXER);
    }
    this.id[0] = first;
    this.id[1] = second;
    return false;
  }

  /** Logs a record with the id at hand. */
  add(group: string, content: number): void {
    if (++this.count > this.limit) return;
    if (group !== this.group) [this.group, this.groupHash] = [group, hashText(group)];
    const first = this.id[0]! ^ this.groupHash;
    const partition = first >>> (32 - PARTITION_BITS);
    const start = partition * BLOCK;
    const at = start + this.filled[partition]!;
    this.open[at] = first;
    // 0 marks an empty slot in `search`.
    this.open[at + 1] = this.id[1]! | 1;
    this.open[at + 2] = content;
    if ((this.filled[partition]! += ENTRY) < BLOCK) return;
    this.full[partition]!.push(this.store.put(this.open.subarray(start, start + BLOCK)));
    this.filled[partition] = 0;
  }

  findRepeats(): Repeats {
    const most = Math.max(...this.full.map((blocks, partition) => blocks.length * BLOCK + this.filled[partition]!));
    const bits = 32 - Math.clz32(1 + (2 * most) / ENTRY);
    const slots = new Int32Array(ENTRY << bits);
    const scratch = new Int32Array(BLOCK);
    let copies = 0;
    for (const [partition, blocks] of this.full.entries()) {
      const last = this.open.subarray(partition * BLOCK, partition * BLOCK + this.filled[partition]!);
      slots.fill(0);
      for (const block of [...blocks, last]) copies += search(slots, bits, this.store.get(block, scratch));
      if (copies === Infinity) return { copies: 0, mayDisagree: true };
    }
    return { copies, mayDisagree: false };
  }

  close(): void {
    this.store.close();
  }
}

/** Puts entries in a table. Returns how many it had already, or Infinity if it had an id with other content. */
function search(slots: Int32Array, bits: number, entries: Int32Array): number {
  let copies = 0;
  for (let at = 0; at < entries.length; at += ENTRY) {
    const first = entries[at]!;
    const second = entries[at + 1]!;
    let slot = (second >>> (32 - bits)) * ENTRY;
    while (slots[slot + 1] !== 0 && (slots[slot + 1] !== second || slots[slot] !== first)) {
      slot = slot + ENTRY === slots.length ? 0 : slot + ENTRY;
    }
    if (slots[slot + 1] === 0) {
      slots[slot] = first;
      slots[slot + 1] = second;
      slots[slot + 2] = entries[at + 2]!;
    } else if (slots[slot + 2] === entries[at + 2]) copies++;
    else return Infinity;
  }
  return copies;
}
