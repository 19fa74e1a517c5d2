import { ELEMENT_LIMITS } from '../../core/element.js';
import { writeName } from '../../objectives/coverage/name-index.js';
import { LastView } from '../../objectives/last-view.js';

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

/** It holds any id in UTF-8. */
const scratch = new Uint8Array(3 * ELEMENT_LIMITS.nameLength);
const scratchView = new DataView(scratch.buffer);

/** The low ten bits of a hash choose two bits of a word, and the others choose the word. */
const bitsOf = (hash: number): number => (1 << hash) | (1 << (hash >> 5));

/** What a fast path asks about each id that it reads: `mayHave` if it has the id's bytes, and else `has`. */
export type IdWatch = Pick<WatchedIds, 'mayHave' | 'has'>;

/** The ids whose messages must never be turned down. An id stays until it is deleted as often as it was added. */
export class WatchedIds {
  private readonly ids = new Map<string, number>();
  /** A Bloom filter. Deleted ids stay in it until it is full, and is made anew. */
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
    const count = this.ids.get(id) ?? 0;
    this.ids.set(id, count + 1);
    if (count > 0) return;
    if (this.filtered < IDS_PER_WORD * this.filter.length) this.mark(id);
    else this.renewFilter();
  }

  /** Undoes one `add`. False if the id was not there. */
  delete(id: string): boolean {
    const count = this.ids.get(id) ?? 0;
    if (count > 1) this.ids.set(id, count - 1);
    else this.ids.delete(id);
    return count > 0;
  }

  /** `has` for an id's UTF-8 bytes. It seldom makes a string of one that is not watched. */
  mayHave(bytes: Buffer, start: number, end: number): boolean {
    const { filter } = this;
    const hash = hashOf(this.views.of(bytes), start, end);
    const bits = bitsOf(hash);
    return (
      (filter[(hash >> 10) & (filter.length - 1)]! & bits) === bits && this.has(bytes.toString('utf8', start, end))
    );
  }

  private mark(id: string): void {
    const { filter } = this;
    const hash = hashOf(scratchView, 0, writeName(id, scratch, 0));
    filter[(hash >> 10) & (filter.length - 1)]! |= bitsOf(hash);
    this.filtered++;
  }

  /** It leaves room for half as many again, so that this is rare under any run of adds and deletes. */
  private renewFilter(): void {
    let words = FIRST_WORDS;
    while (IDS_PER_WORD * words < 1.5 * this.ids.size) words *= 2;
    this.filter = new Int32Array(words);
    this.filtered = 0;
    for (const id of this.ids.keys()) this.mark(id);
  }
}
