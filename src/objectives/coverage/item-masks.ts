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
  private names: string[] = [''];
  index = new NameIndex();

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

  /** Empties sets, and forgets the items that no other holds once they are a good share of all. */
  clear(sets: readonly number[]): void {
    const { bits, words, names, values } = this;
    const kept = new Int32Array(words).fill(-1);
    for (const set of sets) if (set < words * 32) kept[set >> 5]! &= ~(1 << set);
    const held: number[] = [];
    for (let item = 1; item < names.length; item++) {
      let any = 0;
      for (let word = 0; word < words; word++) any |= bits[item * words + word]! &= kept[word]!;
      if (any !== 0) held.push(item);
    }
    if (held.length > 0.75 * names.length) return;

    this.bits = new Int32Array(2 * (held.length + 1) * words);
    [this.names, this.values, this.index] = [[''], [0], new NameIndex()];
    for (const old of held) {
      const item = this.intern(names[old]!, values[old]!);
      this.bits.set(bits.subarray(old * words, (old + 1) * words), item * words);
    }
  }

  private reshape(words: number): void {
    const bits = new Int32Array(2 * this.names.length * words);
    const items = Math.min(this.names.length, Math.floor(this.bits.length / this.words));
    for (let item = 0; item < items; item++) {
      for (let word = 0; word < this.words; word++) bits[item * words + word] = this.bits[item * this.words + word]!;
    }
    this.bits = bits;
    this.words = words;
  }
}
