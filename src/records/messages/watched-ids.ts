import { hashOf } from './text-cache.js';

/** The filter has a word for this many ids at most, and then lets about one other id in thirty through. */
const IDS_PER_WORD = 4;
const LEAST_WORDS = 32;

/** What a fast path asks about each id that it reads: `mayHave` if it has the id's bytes, and else `has`. */
export type IdWatch = Pick<WatchedIds, 'mayHave' | 'has'>;

/** Three of a word's bits. A shift counts modulo 32. */
const bitsOf = (hash: number): number => (1 << hash) | (1 << (hash >> 5)) | (1 << (hash >> 10));

/** The ids whose messages must never be turned down. An id stays until it is deleted as often as it was added. */
export class WatchedIds {
  private readonly ids = new Map<string, number>();
  /** A Bloom filter, which stays in the cache where a Map would not. It has the ids that have gone too, until it is full. */
  private filter = new Int32Array(LEAST_WORDS);
  private shift = Math.clz32(LEAST_WORDS - 1);
  private marked = 0;

  has(id: string): boolean {
    return this.ids.has(id);
  }

  add(id: string): void {
    const count = this.ids.get(id) ?? 0;
    this.ids.set(id, count + 1);
    if (count > 0) return;
    if (this.marked < IDS_PER_WORD * this.filter.length) this.mark(id);
    else this.refill();
  }

  /** Undoes one `add`. False if the id was not there. */
  delete(id: string): boolean {
    const count = this.ids.get(id);
    if (count === 1) this.ids.delete(id);
    else if (count !== undefined) this.ids.set(id, count - 1);
    return count !== undefined;
  }

  /** `has` for an id's UTF-8 bytes. It seldom makes a string of one that is not watched. */
  mayHave(bytes: Buffer, start: number, end: number): boolean {
    const hash = hashOf(bytes, start, end);
    const bits = bitsOf(hash);
    return (this.filter[this.wordOf(hash)]! & bits) === bits && this.has(bytes.toString('utf8', start, end));
  }

  private wordOf(hash: number): number {
    return Math.imul(hash, 0x9e3779b1) >>> this.shift;
  }

  private mark(id: string): void {
    const hash = hashOf(Buffer.from(id));
    this.filter[this.wordOf(hash)]! |= bitsOf(hash);
    this.marked++;
  }

  /** With room for as many again. */
  private refill(): void {
    this.shift = Math.clz32(Math.max(LEAST_WORDS, (2 * this.ids.size) / IDS_PER_WORD) - 2);
    this.filter = new Int32Array(2 ** (32 - this.shift));
    this.marked = 0;
    for (const id of this.ids.keys()) this.mark(id);
  }
}
