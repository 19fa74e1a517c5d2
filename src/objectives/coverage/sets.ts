import type { Element } from '../../core/element.js';
import type { ItemBytes, SetFamily } from '../../core/objective.js';
import { ItemMasks, UNKNOWN_ITEM } from './item-masks.js';

/** The most that a four-bit counter holds. */
const NIBBLE_MAX = 15;
/** By a byte: each of its bits moved to the foot of a four-bit counter of its own. */
const NIBBLES = Int32Array.from({ length: 256 }, (_, byte) => parseInt(byte.toString(2), 16));
const NOT_LOOKED_UP = -1;

/** Coverage's growing sets. One sweep over an element's item masks gives its gain against 8 sets. */
export class CoverageSets implements SetFamily<readonly string[]> {
  readonly largestItemValue: number;
  private readonly masks = new ItemMasks();
  /** The current element: its names, their numbers, and with a table their values. */
  private names: readonly string[] = [];
  private items = new Int32Array(64);
  private worths = new Float64Array(64);
  private itemCount = 0;

  constructor(private readonly table?: ReadonlyMap<string, number>) {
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
    for (let at = 0; at < count; at++) gains[sets[at]!] = this.itemCount;
    for (let from = 0; from < this.itemCount; from += NIBBLE_MAX) this.takeOffHeld(sets, count, from, gains);
  }

  add(set: number): void {
    this.lookUpNames();
    const { masks, items } = this;
    masks.makeRoomFor(set);
    for (let at = 0; at < this.itemCount; at++) {
      if (items[at] === UNKNOWN_ITEM) items[at] = masks.intern(this.names[at]!, this.table ? this.worths[at]! : 1);
      masks.bits[items[at]! * masks.words + (set >> 5)]! |= 1 << set;
    }
  }

  clear(sets: readonly number[]): void {
    this.masks.clear(sets);
  }

  private lookUpNames(): void {
    if (this.itemCount !== NOT_LOOKED_UP) return;
    this.begin(this.names.length);
    const { names, items, masks } = this;
    for (let at = 0; at < names.length; at++) items[at] = masks.index.find(names[at]!);
  }

  private begin(count: number): void {
    this.itemCount = count;
    if (count <= this.items.length) return;
    this.items = new Int32Array(2 * count);
    this.worths = new Float64Array(2 * count);
  }

  private loadWorths(worthOfUnknown: (at: number) => number): number {
    let sum = 0;
    for (let at = 0; at < this.itemCount; at++) {
      const item = this.items[at]!;
      sum += this.worths[at] = item === UNKNOWN_ITEM ? worthOfUnknown(at) : this.masks.values[item]!;
    }
    return sum;
  }

  /** Of up to 15 items, counts those that each set holds. A guess's sets are neighbours, so they share a sweep. */
  private takeOffHeld(sets: Int32Array, count: number, from: number, gains: Float64Array): void {
    const { items } = this;
    const { bits, words } = this.masks;
    const to = Math.min(this.itemCount, from + NIBBLE_MAX);
    let first = 0;
    let end = 0;
    let counters = 0;
    for (let index = 0; index < count; index++) {
      const set = sets[index]!;
      if (set < first || set >= end) {
        const word = set >> 5;
        first = set;
        end = Math.min(set + 8, (word + 1) << 5);
        counters = 0;
        if (word >= words) continue;
        for (let at = from; at < to; at++) {
          counters = (counters + NIBBLES[(bits[items[at]! * words + word]! >> set) & 0xff]!) | 0;
        }
      }
      gains[set]! -= (counters >> (4 * (set - first))) & NIBBLE_MAX;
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
