import type { Element } from '../../core/element.js';
import type { ItemBytes } from '../../core/objective.js';
import { withRoom } from '../slots.js';
import { UNKNOWN_ITEM } from './item-masks.js';
import { CoverageSets } from './sets.js';

/** Items are worth what a table says, and otherwise `unlisted`. */
export class ValuedSets extends CoverageSets {
  readonly largestItemValue: number = 1;
  /** Of the current element's items. */
  private worths: Float64Array = new Float64Array(64);

  constructor(
    private readonly table: ReadonlyMap<string, number>,
    private readonly unlisted: 0 | 1,
  ) {
    super();
    // A shade more, since a sum of values may round above their count times the largest.
    for (const value of table.values()) this.largestItemValue = Math.max(this.largestItemValue, value * 1.001);
  }

  override load(element: Element<readonly string[]>): number {
    super.load(element);
    this.lookUpNames();
    return this.loadWorths((at) => this.table.get(this.names[at]!) ?? this.unlisted);
  }

  /** An unknown item counts as the most valuable. */
  override loadItemBytes(items: ItemBytes): number {
    super.loadItemBytes(items);
    return this.loadWorths(() => this.largestItemValue);
  }

  /** Sums in the element's own order, so that the result does not depend on which items are known. */
  gains(sets: Int32Array, count: number, gains: Float64Array): void {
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

  protected worthAt(at: number): number {
    return this.worths[at]!;
  }

  private loadWorths(worthOfUnknown: (at: number) => number): number {
    this.worths = withRoom(this.worths, this.itemCount);
    let sum = 0;
    for (let at = 0; at < this.itemCount; at++) {
      const item = this.items[at]!;
      sum += this.worths[at] = item === UNKNOWN_ITEM ? worthOfUnknown(at) : this.masks.values[item]!;
    }
    return sum;
  }
}
