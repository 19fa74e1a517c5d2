import type { GuessSets, ItemBytes, SetAccelerators, SetsSnapshot } from '../accelerators.js';

/** The first snapshot waits for this many misses, so a short input pays nothing. */
const LEAST_MISSES = 4000;
const MOST_PATIENCE = 64;

/**
 * Screens with a copy of the sets that is laid out for nothing else. What an old state turns down, every later one
 * would too, so the copy is taken again only when it has missed enough to pay for that.
 */
export class Snapshots {
  private latest: SetsSnapshot | undefined;
  private hits = 0;
  private misses = 0;
  /** It rises while snapshots do not pay, as when many groups take the one copy from each other. */
  private patience = 1;

  constructor(
    private readonly quick: SetAccelerators,
    private readonly listGuesses: () => GuessSets[],
  ) {}

  turnsDown(weight: number, items: ItemBytes): boolean {
    if (!this.latest?.turnsDown(weight, items)) return false;
    this.hits++;
    return true;
  }

  /** The sets themselves have turned down what the snapshot did not. */
  noteMiss(): void {
    const { quick } = this;
    if (++this.misses < LEAST_MISSES || !quick.snapshot) return;
    const cost = Math.max(LEAST_MISSES, quick.snapshotCost ?? 0);
    if (this.misses < this.patience * cost) return;
    this.patience = this.latest && this.hits < cost ? Math.min(MOST_PATIENCE, 2 * this.patience) : 1;
    this.hits = this.misses = 0;
    this.latest = quick.snapshot(this.listGuesses()) ?? this.latest;
  }
}
