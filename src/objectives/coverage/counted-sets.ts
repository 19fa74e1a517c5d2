import type { GuessSets, SetsSnapshot } from '../../core/accelerators.js';
import { OnDemand } from '../wasm/on-demand.js';
import { LackCounts } from './lack-counts.js';
import { CoverageSets } from './sets.js';

export const snapshots = new OnDemand(() => import('./snapshot/snapshot.js'));

/** Each item is worth 1, so a gain is a count, and one sweep over an element's masks gives it for 32 sets. */
export class CountedSets extends CoverageSets {
  readonly largestItemValue = 1;
  private readonly lackCounts = new LackCounts(this.masks);

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    this.lookUpNames();
    this.lackCounts.read(sets, count, gains);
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
}
