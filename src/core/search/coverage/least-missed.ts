import type { Subset } from '../subset.js';

/** Finds the member with the least loss for its weight, by a tournament that replays only the matches that changed. */
export class LeastMissed {
  /** Node i holds the winner of nodes 2i and 2i + 1, or −1. The elements are the leaves, from `size` on. */
  private readonly winners: Int32Array;
  private readonly densities: Float64Array;
  private readonly size: number;

  constructor(
    private readonly subset: Subset,
    private readonly losses: Float64Array,
    /** Ties go to the member that was left alone longest. */
    private readonly changedAt: Float64Array,
  ) {
    this.size = Math.max(2, losses.length);
    this.winners = new Int32Array(2 * this.size).fill(-1);
    this.densities = new Float64Array(this.size);
  }

  /** −1 if nobody plays. */
  get winner(): number {
    return this.winners[1]!;
  }

  update(element: number, plays: boolean): void {
    const { winners, densities, changedAt, subset } = this;
    let node = this.size + element;
    if (!plays && winners[node]! < 0) return;
    densities[element] = this.losses[element]! / subset.weights[element]! || 0;
    let winner = (winners[node] = plays ? element : -1);
    let matches = 1;
    for (; node > 1; matches++) {
      const rival = winners[node ^ 1]!;
      if (winner < 0) winner = rival;
      else if (rival >= 0) {
        const lead = densities[winner]! - densities[rival]!;
        if (lead > 0 || (!(lead < 0) && changedAt[rival]! < changedAt[winner]!)) winner = rival;
      }
      node >>= 1;
      if (winners[node] === winner && winner !== element) break;
      winners[node] = winner;
    }
    subset.meter.spent += 8 * matches;
  }
}
