/** How many chosen elements cover each item, with the uncovered items in a list. */
export class CoverCounts {
  readonly counts: Int32Array;
  /** The XOR of an item's chosen coverers, which names the coverer when there is just one. */
  readonly soleCoverers: Int32Array;
  /** The first `uncoveredCount` entries are the uncovered items. */
  readonly uncovered: Int32Array;
  uncoveredCount: number;
  private readonly positions: Int32Array;

  constructor(itemCount: number) {
    this.counts = new Int32Array(itemCount);
    this.soleCoverers = new Int32Array(itemCount);
    this.uncovered = Int32Array.from(this.counts.keys());
    this.positions = this.uncovered.slice();
    this.uncoveredCount = itemCount;
  }

  /** Returns how many others cover the item. */
  cover(item: number, element: number): number {
    this.soleCoverers[item]! ^= element;
    const others = this.counts[item]!++;
    if (others > 0) return others;
    const last = this.uncovered[--this.uncoveredCount]!;
    this.uncovered[this.positions[item]!] = last;
    this.positions[last] = this.positions[item]!;
    return 0;
  }

  /** Returns how many others cover the item. */
  uncover(item: number, element: number): number {
    this.soleCoverers[item]! ^= element;
    const others = --this.counts[item]!;
    if (others > 0) return others;
    this.positions[item] = this.uncoveredCount;
    this.uncovered[this.uncoveredCount++] = item;
    return 0;
  }
}
