import type { GuessSets, ItemBytes, SetFamily, SetsSnapshot } from '../objective.js';

/** The first snapshot waits for this many misses, so a short input pays nothing. */
const LEAST_MISSES = 4000;

/**
 * Screens with a copy of the sets that is laid out for nothing else. What an old state turns down, every later one
 * would too, so the copy is taken again only when it has missed enough to pay for that.
 */
export class Snapshots {
  private latest: SetsSnapshot | undefined;
  private misses = 0;

  constructor(
    private readonly family: SetFamily,
    private readonly listGuesses: () => GuessSets[],
  ) {}

  turnsDown(weight: number, items: ItemBytes): boolean {
    return this.latest !== undefined && this.latest.turnsDown(weight, items);
  }

  /** The sets themselves have turned down what the snapshot did not. */
  noteMiss(): void {
    const { family } = this;
    if (++this.misses < LEAST_MISSES || !family.snapshot || this.misses < family.snapshotCost!) return;
    this.misses = 0;
    this.latest = family.snapshot(this.listGuesses()) ?? this.latest;
  }
}
