import type { Element } from '../../core/element.js';
import type { ItemBytes, SetFamily } from '../../core/objective.js';
import { ItemMasks, UNKNOWN_ITEM } from './item-masks.js';
import { LackCounts } from './lack-counts.js';

/** The lowest bit of each four-bit counter, and the most that such a counter holds. */
const NIBBLE_ONES = 0x11111111;
const NIBBLE_MAX = 15;
const NOT_LOOKED_UP = -1;
const ONE_SET = new Int32Array(1);

/** Coverage's growing sets. One sweep over an element's item masks gives its gain against 32 sets. */
export class CoverageSets implements SetFamily<readonly string[]> {
  readonly largestItemValue: number;
  /** Only without a table, where a gain is a count. */
  readonly anyGainReaches: SetFamily['anyGainReaches'];
  private readonly masks = new ItemMasks();
  private readonly lackCounts = new LackCounts(this.masks);
  /** The current element: its names, their numbers, and with a table their values. */
  private names: readonly string[] = [];
  private items = new Int32Array(64);
  private worths = new Float64Array(64);
  private itemCount = 0;

  constructor(private readonly table?: ReadonlyMap<string, number>) {
    this.anyGainReaches = table ? undefined : this.anyCountReaches;
    this.largestItemValue = 1;
    // A shade more, since a sum of values may round above their count times the largest.
    for (const value of table?.values() ?? []) this.largestItemValue = Math.max(this.largestItemValue, value * 1.001);
  }

  load({ payload: names }: Element<readonly string[]>): number {
    this.names = names;
    this.itemCount = NOT_LOOKED_UP;
    // Most elements fail on f({x}) alone, which without a table needs no look-up.
    if (this.table === undefined) return names.length;
    this.lookUpNames();
    return this.loadWorths((at) => this.table!.get(names[at]!) ?? 1);
  }

  /** A repeated item counts each time, and an unknown one as the most valuable, which only overstates. */
  loadItemBytes(items: ItemBytes): number {
    this.begin(items.count);
    this.masks.index.findAll(items, this.items);
    return this.table === undefined ? items.count : this.loadWorths(() => this.largestItemValue);
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    this.lookUpNames();
    if (this.table !== undefined) return this.weighGains(sets, count, gains);
    // Only the words that hold one of the sets are swept. Each of the first 32 has a bit here, so none is swept twice.
    let swept = 0;
    for (let at = 0, last = -1; at < count; at++) {
      const word = sets[at]! >> 5;
      if (word === last) continue;
      last = word;
      const bit = word < 32 ? 1 << word : 0;
      if ((swept & bit) !== 0) continue;
      swept |= bit;
      this.masks.makeRoomFor(sets[at]!);
      this.countGains(word, 0, gains);
      for (let from = NIBBLE_MAX; from < this.itemCount; from += NIBBLE_MAX) this.countGains(word, from, gains);
    }
  }

  add(set: number): void {
    ONE_SET[0] = set;
    this.addToSets(ONE_SET, 1);
  }

  addToSets(sets: Int32Array, count: number): void {
    this.lookUpNames();
    const { masks, items, itemCount } = this;
    for (let at = 0; at < itemCount; at++) {
      if (items[at] === UNKNOWN_ITEM) items[at] = masks.intern(this.names[at]!, this.table ? this.worths[at]! : 1);
    }
    masks.put(items, itemCount, sets, count);
  }

  clear(sets: readonly number[]): void {
    this.masks.clear(sets);
  }

  copySet(from: number, to: number): void {
    this.masks.copy(from, to);
  }

  /** With a table, a sum in the order of the masks could round otherwise than `value` does. */
  valueOfUnion(sets: readonly number[]): number {
    return this.table === undefined ? this.masks.countHeld(sets) : NaN;
  }

  private anyCountReaches(first: number, end: number, least: number): boolean {
    this.lookUpNames();
    // As a small integer, which V8 need not box.
    return least <= this.itemCount && this.lackCounts.anyLacks(first, end, Math.max(1, Math.ceil(least) | 0));
  }

  private lookUpNames(): void {
    if (this.itemCount !== NOT_LOOKED_UP) return;
    this.begin(this.names.length);
    const { names, items, masks } = this;
    for (let at = 0; at < names.length; at++) items[at] = masks.index.find(names[at]!);
  }

  private begin(count: number): void {
    this.itemCount = count;
    if (count > this.items.length) {
      this.items = new Int32Array(2 * count);
      this.worths = new Float64Array(2 * count);
    }
    this.lackCounts.open(this.items, count);
  }

  private loadWorths(worthOfUnknown: (at: number) => number): number {
    let sum = 0;
    for (let at = 0; at < this.itemCount; at++) {
      const item = this.items[at]!;
      sum += this.worths[at] = item === UNKNOWN_ITEM ? worthOfUnknown(at) : this.masks.values[item]!;
    }
    return sum;
  }

  /** Counts, of up to 15 items, those that each of a word's 32 sets lacks, in four words of four-bit counters. */
  private countGains(word: number, from: number, gains: Float64Array): void {
    const { items } = this;
    const { bits, words } = this.masks;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let at = from, end = Math.min(this.itemCount, from + NIBBLE_MAX); at < end; at++) {
      const lacking = ~bits[items[at]! * words + word]!;
      a = (a + (lacking & NIBBLE_ONES)) | 0;
      b = (b + ((lacking >> 1) & NIBBLE_ONES)) | 0;
      c = (c + ((lacking >> 2) & NIBBLE_ONES)) | 0;
      d = (d + ((lacking >> 3) & NIBBLE_ONES)) | 0;
    }
    for (let set = word << 5, end = set + 32; set < end; set += 4, a >>= 4, b >>= 4, c >>= 4, d >>= 4) {
      if (from === 0) {
        gains[set] = a & NIBBLE_MAX;
        gains[set + 1] = b & NIBBLE_MAX;
        gains[set + 2] = c & NIBBLE_MAX;
        gains[set + 3] = d & NIBBLE_MAX;
      } else {
        gains[set]! += a & NIBBLE_MAX;
        gains[set + 1]! += b & NIBBLE_MAX;
        gains[set + 2]! += c & NIBBLE_MAX;
        gains[set + 3]! += d & NIBBLE_MAX;
      }
    }
  }

  /** Sums in the element's own order, so that the result does not depend on which items are known. */
  private weighGains(sets: Int32Array, count: number, gains: Float64Array): void {
    const { items, worths, itemCount, masks } = this;
    for (let index = 0; index < count; index++) {
      const set = sets[index]!;
      masks.makeRoomFor(set);
      const { bits, words } = masks;
      let gain = 0;
      for (let at = 0; at < itemCount; at++)
        gain += worths[at]! * ((~bits[items[at]! * words + (set >> 5)]! >>> set) & 1);
      gains[set] = gain;
    }
  }
}
