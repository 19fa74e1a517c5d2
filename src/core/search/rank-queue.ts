/**
 * A binary heap of a pool's indices, highest rank first, and lowest index among equals so that results repeat.
 * Lazy greedy spends most of its time here, so it is kept in typed arrays and ranks its top again in place.
 */
export class RankQueue {
  size = 0;
  private readonly indices: Int32Array;
  private readonly ranks: Float64Array;

  constructor(capacity: number) {
    this.indices = new Int32Array(capacity);
    this.ranks = new Float64Array(capacity);
  }

  get top(): number {
    return this.indices[0]!;
  }

  /** Call `arrange` after the last. */
  append(index: number, rank: number): void {
    this.indices[this.size] = index;
    this.ranks[this.size++] = rank;
  }

  arrange(): void {
    for (let at = (this.size >> 1) - 1; at >= 0; at--) this.sink(at, this.indices[at]!, this.ranks[at]!);
  }

  dropTop(): void {
    const last = --this.size;
    if (last > 0) this.sink(0, this.indices[last]!, this.ranks[last]!);
  }

  /** Gives the top its true rank. If no other ranks higher, it is taken out and the result is true. */
  confirmTop(rank: number): boolean {
    const { ranks, size } = this;
    const isBeaten = (size > 1 && ranks[1]! > rank) || (size > 2 && ranks[2]! > rank);
    if (isBeaten) this.sink(0, this.top, rank);
    else this.dropTop();
    return !isBeaten;
  }

  private sink(at: number, index: number, rank: number): void {
    const { indices, ranks, size } = this;
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size) {
        const left = ranks[child]!;
        const right = ranks[child + 1]!;
        // Arithmetic, since a branch here could not be predicted.
        child += +(right > left) | (+(right === left) & +(indices[child + 1]! < indices[child]!));
      }
      const childRank = ranks[child]!;
      if (childRank < rank || (childRank === rank && indices[child]! > index)) break;
      indices[at] = indices[child]!;
      ranks[at] = childRank;
      at = child;
    }
    indices[at] = index;
    ranks[at] = rank;
  }
}
