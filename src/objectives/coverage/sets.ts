import type { ItemBytes, SetAccelerators } from '../../core/accelerators.js';
import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import { ItemMasks, UNKNOWN_ITEM } from './item-masks.js';

const NOT_LOOKED_UP = -1;
const ONE_SET = new Int32Array(1);

/** Coverage's growing sets, as one bit for each set on each item. What the items are worth is left to a subclass. */
export abstract class CoverageSets implements SetFamily<readonly string[]>, SetAccelerators<readonly string[]> {
  protected readonly masks = new ItemMasks();
  /** The current element: its names, and once they are looked up their numbers. */
  protected names: readonly string[] = [];
  protected items = new Int32Array(64);
  protected itemCount = 0;

  get accelerators(): this {
    return this;
  }

  /** Returns the number of items. Most elements fail on that alone, so their look-up can wait. */
  load({ payload: names }: Element<readonly string[]>): number {
    this.names = names;
    this.itemCount = NOT_LOOKED_UP;
    return names.length;
  }

  /** A repeated item counts each time, which only overstates. */
  loadItemBytes(items: ItemBytes): number {
    this.begin(items.count);
    this.masks.index.findAll(items, this.items);
    return items.count;
  }

  abstract gains(sets: Int32Array, count: number, gains: Float64Array): void;

  add(set: number): void {
    ONE_SET[0] = set;
    this.addToSets(ONE_SET, 1);
  }

  addToSets(sets: Int32Array, count: number): void {
    this.lookUpNames();
    const { masks, items, itemCount } = this;
    for (let at = 0; at < itemCount; at++) {
      if (items[at] === UNKNOWN_ITEM) items[at] = masks.intern(this.names[at]!, this.worthAt(at));
    }
    masks.put(items, itemCount, sets, count);
  }

  clear(sets: readonly number[]): void {
    this.masks.clear(sets);
  }

  copySets(from: number, to: number, count: number): void {
    this.masks.copy(from, to, count);
  }

  /** What the current element's item at this position is worth. */
  protected abstract worthAt(at: number): number;

  protected lookUpNames(): void {
    if (this.itemCount !== NOT_LOOKED_UP) return;
    this.begin(this.names.length);
    const { names, items, masks } = this;
    for (let at = 0; at < names.length; at++) items[at] = masks.index.find(names[at]!);
  }

  protected begin(count: number): void {
    this.itemCount = count;
    if (count > this.items.length) this.items = new Int32Array(2 * count);
  }
}
