import { NameIndex } from './name-index.js';

/** The number of every item that no set holds. Its mask stays empty. */
export const UNKNOWN_ITEM = 0;

/** The items that some set holds, each with one bit for each set. */
export class ItemMasks {
  /** Item i's bits are in `bits[i * words … (i + 1) * words)`. */
  bits = new Int32Array(256);
  words = 1;
  /** By item. */
  values: number[] = [0];
  names: string[] = [''];
  index = new NameIndex();
  /** By word. All zero outside `put`. */
  private pending = new Int32Array(1);

  /** Numbers a name that the index does not know. */
  intern(name: string, value: number): number {
    const item = this.names.push(name) - 1;
    this.values.push(value);
    this.index.add(name, item);
    if (this.names.length * this.words > this.bits.length) this.reshape(this.words);
    return item;
  }

  makeRoomFor(set: number): void {
    if (set >= this.words * 32) this.reshape((set >> 5) + 1);
  }

  /** Puts each of the items in each of the sets, with one pass for each word that has any of those. */
  put(items: Int32Array, itemCount: number, sets: Int32Array, setCount: number): void {
    for (let at = 0; at < setCount; at++) this.makeRoomFor(sets[at]!);
    const { bits, words, pending } = this;
    for (let at = 0; at < setCount; at++) pending[sets[at]! >> 5]! |= 1 << sets[at]!;
    for (let at = 0; at < setCount; at++) {
      const word = sets[at]! >> 5;
      const mask = pending[word]!;
      if (mask === 0) continue;
      pending[word] = 0;
      for (let index = 0; index < itemCount; index++) bits[items[index]! * words + word]! |= mask;
    }
  }

  /** One pass for each run of sets that lies within a word on both sides. */
  copy(from: number, to: number, count: number): void {
    this.makeRoomFor(Math.max(from, to) + count - 1);
    const { bits, words } = this;
    for (let run: number; count > 0; from += run, to += run, count -= run) {
      run = Math.min(count, 32 - (from & 31), 32 - (to & 31));
      const mask = -1 >>> (32 - run);
      for (let at = words, end = this.names.length * words; at < end; at += words) {
        bits[at + (to >> 5)]! |= ((bits[at + (from >> 5)]! >>> from) & mask) << to;
      }
    }
  }

  /** A bit for each of up to 31 sets from `first` on that lacks the item. */
  lacking(item: number, first: number, count: number): number {
    const { bits, words } = this;
    const word = first >> 5;
    const low = word < words ? bits[item * words + word]! >>> first : 0;
    const high = word + 1 < words && (first & 31) > 0 ? bits[item * words + word + 1]! << -first : 0;
    return ~(low | high) & ~(-1 << count);
  }

  /** The number of items that any of these sets holds. */
  countHeld(sets: readonly number[]): number {
    const { bits, words } = this;
    const wanted = this.maskOf(sets);
    let count = 0;
    for (let item = 1; item < this.names.length; item++) {
      let any = 0;
      for (let word = 0; word < words; word++) any |= bits[item * words + word]! & wanted[word]!;
      if (any !== 0) count++;
    }
    return count;
  }

  /** Empties sets, gives up the last words if they are then unused, and forgets items once many are held by no set. */
  clear(sets: readonly number[]): void {
    const { bits, words, names } = this;
    const cleared = this.maskOf(sets);
    const used = new Int32Array(words);
    const held: number[] = [];
    for (let item = 1; item < names.length; item++) {
      let any = 0;
      for (let word = 0; word < words; word++) {
        const left = (bits[item * words + word]! &= ~cleared[word]!);
        used[word]! |= left;
        any |= left;
      }
      if (any !== 0) held.push(item);
    }
    const usedWords = Math.max(1, used.findLastIndex((word) => word !== 0) + 1);
    if (usedWords < words) this.reshape(usedWords);
    if (held.length <= 0.75 * names.length) this.keepOnly(held);
  }

  private maskOf(sets: readonly number[]): Int32Array {
    const mask = new Int32Array(this.words);
    for (const set of sets) if (set < this.words * 32) mask[set >> 5]! |= 1 << set;
    return mask;
  }

  private keepOnly(items: readonly number[]): void {
    const { bits, words, names, values } = this;
    this.bits = new Int32Array(2 * (items.length + 1) * words);
    [this.names, this.values, this.index] = [[''], [0], new NameIndex()];
    for (const old of items) {
      const item = this.intern(names[old]!, values[old]!);
      for (let word = 0; word < words; word++) this.bits[item * words + word] = bits[old * words + word]!;
    }
  }

  private reshape(words: number): void {
    const bits = new Int32Array(2 * this.names.length * words);
    const items = Math.min(this.names.length, Math.floor(this.bits.length / this.words));
    const kept = Math.min(words, this.words);
    for (let item = 0; item < items; item++) {
      for (let word = 0; word < kept; word++) bits[item * words + word] = this.bits[item * this.words + word]!;
    }
    this.bits = bits;
    this.words = words;
    this.pending = new Int32Array(words);
  }
}
