import type { Items } from '../coverage.js';

/** Finds the numbered lists that share an item with a given one, without looking at the others. */
export class JaccardIndex {
  /** What the last call of `findSimilar` found: slots, and the Jaccard similarity to each. */
  found = new Int32Array(64);
  similarities = new Float64Array(64);
  private readonly slotsWith = new Map<string, number[]>();
  private sizes = new Int32Array(64);
  /** By slot; all 0 between calls. */
  private shared = new Int32Array(64);

  add(slot: number, items: Items): void {
    if (slot + 1 >= this.sizes.length) {
      const sizes = new Int32Array(2 * slot);
      sizes.set(this.sizes);
      this.sizes = sizes;
      this.shared = new Int32Array(2 * slot);
      this.found = new Int32Array(2 * slot);
      this.similarities = new Float64Array(2 * slot);
    }
    this.sizes[slot] = items.length;
    for (const item of items) {
      const slots = this.slotsWith.get(item);
      if (slots) slots.push(slot);
      else this.slotsWith.set(item, [slot]);
    }
  }

  /** Takes out many lists at once, so that each item's slots are filtered once. */
  remove(lists: ReadonlyMap<number, Items>): void {
    for (const item of new Set([...lists.values()].flat())) {
      const slots = this.slotsWith.get(item)!.filter((slot) => !lists.has(slot));
      if (slots.length > 0) this.slotsWith.set(item, slots);
      else this.slotsWith.delete(item);
    }
  }

  /** The steps that `findSimilar` takes. */
  cost(items: Items): number {
    return items.reduce((sum, item) => sum + (this.slotsWith.get(item)?.length ?? 0), 0);
  }

  /** Returns how many it found. */
  findSimilar(items: Items): number {
    const { sizes, shared, found, similarities } = this;
    let count = 0;
    for (const item of items) {
      const slots = this.slotsWith.get(item);
      if (slots === undefined) continue;
      for (let at = 0; at < slots.length; at++) {
        // Written either way, since a branch here would be mispredicted half the time.
        const slot = (found[count] = slots[at]!);
        count += (shared[slot]!++ - 1) >>> 31;
      }
    }
    for (let at = 0; at < count; at++) {
      const slot = found[at]!;
      similarities[at] = shared[slot]! / (items.length + sizes[slot]! - shared[slot]!);
      shared[slot] = 0;
    }
    return count;
  }
}
