import type { GuessSets, SetsSnapshot } from '../../core/accelerators.js';
import { OnDemand } from '../wasm/on-demand.js';
import { LackCounts } from './lack-counts.js';
import { CoverageSets } from './sets.js';

/** The lowest bit of each four-bit counter, and the most that such a counter holds. */
const NIBBLE_ONES = 0x11111111;
const NIBBLE_MAX = 15;

export const snapshots = new OnDemand(() => import('./snapshot/snapshot.js'));

/** Each item is worth 1, so a gain is a count, and one sweep over an element's masks gives it for 32 sets. */
export class CountedSets extends CoverageSets {
  readonly largestItemValue = 1;
  private readonly lackCounts = new LackCounts(this.masks);

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    this.lookUpNames();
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

  anyGainReaches(first: number, end: number, least: number): boolean {
    this.lookUpNames();
    // As a small integer, which V8 need not box.
    return least <= this.itemCount && this.lackCounts.anyLacks(first, end, Math.max(1, Math.ceil(least) | 0));
  }

  snapshot(guesses: readonly GuessSets[]): SetsSnapshot | undefined {
    return snapshots.ifLoaded?.takeSnapshot(this.masks, guesses);
  }

  get snapshotCost(): number {
    return this.masks.names.length;
  }

  valueOfUnion(sets: readonly number[]): number {
    return this.masks.countHeld(sets);
  }

  protected worthAt(): number {
    return 1;
  }

  protected override begin(count: number): void {
    super.begin(count);
    this.lackCounts.open(this.items, count);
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
}
