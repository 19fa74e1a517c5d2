import type { ItemBytes } from '../../core/objective.js';
import { LastView } from '../last-view.js';
import { withRoom } from '../slots.js';

const encoder = new TextEncoder();
/**
 * A bucket holds an item's number and three words. Those are a short name itself, padded with bytes of 0xff, or else its
 * hash, its start in the arena, and its length under a byte of 0xfe. No UTF-8 has either byte.
 */
const BUCKET = 4;
const SHORT = 12;
const LONG_MARK = 0xfe << 24;
const LONGEST_BY_LOOP = 48;
/** A longer search costs less than a table that leaves the cache. */
const MOST_FULL = 2 / 3;
/** A larger Map would take much of the heap, and half as much again whenever it grows. */
const MOST_STRING_BYTES = 4_000_000;
const BYTES_PER_STRING = 50;
/** By a short name's length: the padding of each of its words. */
const [FIRST_PADDING, SECOND_PADDING, THIRD_PADDING] = [0, 4, 8].map((start) =>
  Int32Array.from({ length: SHORT + 1 }, (_, length) =>
    length - start >= 4 ? 0 : -1 << (8 * Math.max(0, length - start)),
  ),
) as [Int32Array, Int32Array, Int32Array];

/** One serves every index and the snapshot, which all look at the same records. */
export const itemViews = new LastView();
let scratch = new Uint8Array(256);

/** A lone surrogate has no UTF-8 form, and would pass for U+FFFD. */
export const hasNoBytes = (name: string): boolean => /\p{Surrogate}/u.test(name);

function longHashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0; // FNV-1a
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return hash;
}

/** The four bytes from `start` on as one little-endian word, with padding from `end` on. */
function pack(bytes: Uint8Array, start: number, end: number): number {
  let word = -1;
  for (let at = Math.min(end, start + 4) - 1; at >= start; at--) word = (word << 8) | bytes[at]!;
  return word;
}

/** Writes the name as UTF-8, and returns its length in bytes. On a short name a loop beats the call to the encoder. */
export function writeName(name: string, bytes: Uint8Array, start: number): number {
  let at = 0;
  for (; at < name.length && at < LONGEST_BY_LOOP && name.charCodeAt(at) <= 0x7f; at++)
    bytes[start + at] = name.charCodeAt(at);
  return at === name.length ? at : encoder.encodeInto(name, bytes.subarray(start)).written;
}

/**
 * Finds an item's number from its name or from the name's UTF-8 bytes, with no allocation. A short name takes one
 * look at one typed array, where a Map would also visit the string that it holds. 0 stands for an unknown name.
 */
export class NameIndex {
  private buckets = new Int32Array(16 * BUCKET);
  private shift = 28;
  private size = 0;
  private arena = new Uint8Array(64);
  private arenaEnd = 0;
  /** Names that are long or not ASCII, for look-ups by string, until there are too many. */
  private readonly others = new Map<string, number>();
  private stringBytes = 0;

  find(name: string): number {
    const { length } = name;
    if (length > SHORT) return this.findOther(name);
    let first = FIRST_PADDING[length]!;
    let second = SECOND_PADDING[length]!;
    let third = THIRD_PADDING[length]!;
    for (let at = 0; at < length; at++) {
      const code = name.charCodeAt(at);
      if (code > 0x7f) return this.findOther(name);
      // A shift counts modulo 32.
      const bits = code << (8 * at);
      if (at < 4) first |= bits;
      else if (at < 8) second |= bits;
      else third |= bits;
    }
    return this.findShort(first, second, third);
  }

  /** Writes each item's number to `numbers`. */
  findAll({ bytes, spans, count }: ItemBytes, numbers: Int32Array): void {
    const words = itemViews.of(bytes);
    const lastShortStart = bytes.length - SHORT;
    for (let at = 0; at < count; at++) {
      const start = spans[2 * at]!;
      const length = spans[2 * at + 1]! - start;
      if (length > SHORT || start > lastShortStart) {
        numbers[at] = this.findBytes(bytes, start, start + length);
        continue;
      }
      numbers[at] = this.findShort(
        words.getInt32(start, true) | FIRST_PADDING[length]!,
        words.getInt32(start + 4, true) | SECOND_PADDING[length]!,
        words.getInt32(start + 8, true) | THIRD_PADDING[length]!,
      );
    }
  }

  findBytes(bytes: Uint8Array, start: number, end: number): number {
    if (end - start > SHORT) return this.findLong(bytes, start, end);
    return this.findShort(pack(bytes, start, end), pack(bytes, start + 4, end), pack(bytes, start + 8, end));
  }

  /** `item` must be above 0. */
  add(name: string, item: number): void {
    const start = this.arenaEnd;
    const arena = (this.arena = withRoom(this.arena, start + 3 * name.length));
    const length = writeName(name, arena, start);
    if (length !== name.length && hasNoBytes(name)) return void this.others.set(name, item);
    if ((length > SHORT || length !== name.length) && this.stringBytes < MOST_STRING_BYTES) {
      this.others.set(name, item);
      this.stringBytes += name.length + BYTES_PER_STRING;
    }

    if (++this.size * BUCKET > MOST_FULL * this.buckets.length) this.grow();
    const end = start + length;
    if (length <= SHORT)
      return this.insert(item, pack(arena, start, end), pack(arena, start + 4, end), pack(arena, start + 8, end));
    this.insert(item, longHashOf(arena, start, end), start, LONG_MARK | length);
    this.arenaEnd = end;
  }

  private findOther(name: string): number {
    const item = this.others.get(name) ?? 0;
    if (item !== 0 || this.stringBytes < MOST_STRING_BYTES) return item;
    if (scratch.length < 3 * name.length) scratch = new Uint8Array(3 * name.length);
    const { written } = encoder.encodeInto(name, scratch);
    return written !== name.length && hasNoBytes(name) ? 0 : this.findBytes(scratch, 0, written);
  }

  private findShort(first: number, second: number, third: number): number {
    const { buckets } = this;
    for (let at = this.firstBucket(first, second, third); ; at = (at + BUCKET) & (buckets.length - 1)) {
      const item = buckets[at]!;
      if (item === 0 || (buckets[at + 1] === first && buckets[at + 2] === second && buckets[at + 3] === third)) {
        return item;
      }
    }
  }

  private findLong(bytes: Uint8Array, start: number, end: number): number {
    const { buckets, arena } = this;
    const hash = longHashOf(bytes, start, end);
    const length = end - start;
    for (let at = this.firstBucket(hash, 0, LONG_MARK | length); ; at = (at + BUCKET) & (buckets.length - 1)) {
      const item = buckets[at]!;
      if (item === 0) return 0;
      if (buckets[at + 1] !== hash || buckets[at + 3] !== (LONG_MARK | length)) continue;
      const name = buckets[at + 2]!;
      let same = 0;
      while (same < length && arena[name + same] === bytes[start + same]) same++;
      if (same === length) return item;
    }
  }

  private firstBucket(first: number, second: number, third: number): number {
    const mixed = Math.imul(first, 0x9e3779b1) ^ second ^ Math.imul(third, 0xc2b2ae35);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> this.shift) * BUCKET;
  }

  private insert(item: number, first: number, second: number, third: number): void {
    const { buckets } = this;
    const isLong = third >> 24 === LONG_MARK >> 24;
    let at = this.firstBucket(first, isLong ? 0 : second, third);
    while (buckets[at] !== 0) at = (at + BUCKET) & (buckets.length - 1);
    buckets[at] = item;
    buckets[at + 1] = first;
    buckets[at + 2] = second;
    buckets[at + 3] = third;
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = new Int32Array(old.length * 2);
    this.shift--;
    for (let at = 0; at < old.length; at += BUCKET) {
      if (old[at] !== 0) this.insert(old[at]!, old[at + 1]!, old[at + 2]!, old[at + 3]!);
    }
  }
}
