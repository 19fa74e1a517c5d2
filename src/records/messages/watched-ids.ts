import { LastView } from './last-view.js';

const FIRST_WORDS = 256;
/** The filter then lets about one unwatched id in a hundred through, and is small enough to stay in the CPU's cache. */
const IDS_PER_WORD = 2;
const MIXER = 0x9e3779b1 | 0;

function mix(bits: number): number {
  const product = Math.imul(bits, MIXER);
  return product ^ (product >>> 15);
}

/** The last word may overlap the one before, which spares a loop over the bytes that are left. */
function hashOf(view: DataView, start: number, end: number): number {
  let hash = end - start;
  if (hash < 4) for (let at = start; at < end; at++) hash = (hash << 8) | view.getUint8(at);
  for (let at = start; at < end - 4; at += 4) hash = mix(hash ^ view.getInt32(at, true));
  if (end - start >= 4) hash = Math.imul(hash, MIXER) ^ view.getInt32(end - 4, true);
  // V8 keeps 30 bits unboxed on every platform.
  return Math.imul(mix(hash), MIXER) >>> 2;
}

function hashOfText(id: string): number {
  const bytes = Buffer.from(id);
  return hashOf(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0, bytes.length);
}

/** The low ten bits of a hash choose two bits of a word, and the others choose the word. */
const bitsOf = (hash: number): number => (1 << hash) | (1 << (hash >> 5));

/** Changes a count, and returns the new one. */
function count<Key>(counts: Map<Key, number>, key: Key, change: 1 | -1): number {
  const sum = (counts.get(key) ?? 0) + change;
  if (sum > 0) counts.set(key, sum);
  else counts.delete(key);
  return sum;
}

/** What a fast path asks about each id that it reads: `mayHave` if it has the id's bytes, and else `has`. */
export type IdWatch = Pick<WatchedIds, 'mayHave' | 'has'>;

/** The ids whose messages must never be turned down. An id stays until it is deleted as often as it was added. */
export class WatchedIds {
  private readonly ids = new Map<string, number>();
  private readonly hashes = new Map<number, number>();
  /** A Bloom filter of the hashes. Those of deleted ids stay in it until it is full, and is made anew. */
  private filter = new Int32Array(FIRST_WORDS);
  private filtered = 0;
  private readonly views = new LastView();

  /** The number of different ids. */
  get size(): number {
    return this.ids.size;
  }

  has(id: string): boolean {
    return this.ids.has(id);
  }

  add(id: string): void {
    if (count(this.ids, id, 1) > 1) return;
    const hash = hashOfText(id);
    count(this.hashes, hash, 1);
    if (this.filtered < IDS_PER_WORD * this.filter.length) this.mark(hash);
    else this.renewFilter();
  }

  /** Undoes one `add`. False if the id was not there. */
  delete(id: string): boolean {
    const left = count(this.ids, id, -1);
    if (left === 0) count(this.hashes, hashOfText(id), -1);
    return left >= 0;
  }

  /** False only if the id with these UTF-8 bytes is not watched. It makes no string, and is very seldom true in vain. */
  mayHave(bytes: Uint8Array, start: number, end: number): boolean {
    const { filter } = this;
    const hash = hashOf(this.views.of(bytes), start, end);
    const bits = bitsOf(hash);
    return (filter[(hash >> 10) & (filter.length - 1)]! & bits) === bits && this.hashes.has(hash);
  }

  private mark(hash: number): void {
    const { filter } = this;
    filter[(hash >> 10) & (filter.length - 1)]! |= bitsOf(hash);
    this.filtered++;
  }

  /** It leaves room for half as many again, so that this is rare under any run of adds and deletes. */
  private renewFilter(): void {
    let words = FIRST_WORDS;
    while (IDS_PER_WORD * words < 1.5 * this.hashes.size) words *= 2;
    this.filter = new Int32Array(words);
    this.filtered = 0;
    for (const hash of this.hashes.keys()) this.mark(hash);
  }
}
