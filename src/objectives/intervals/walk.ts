import type { Segments } from './segments.js';

/**
 * The cheapest way along the line, where a segment is either covered or skipped for a toll on its length. It is a
 * shortest path, so what it pays for each segment is the linear program's price: no interval costs less than its segments.
 */
export class Walk {
  /** The least cost of getting to the start of each segment, and to the end of the last. */
  private readonly costs: Float64Array;
  private readonly byStart: Int32Array;

  constructor(
    private readonly segments: Omit<Segments, 'origins'>,
    private readonly weights: Float64Array,
  ) {
    const { lengths, firsts } = segments;
    this.costs = new Float64Array(lengths.length + 1);
    this.byStart = Int32Array.from(firsts.keys()).sort((a, b) => firsts[a]! - firsts[b]!);
  }

  /** The same from the far end. */
  reversed(): Walk {
    const { lengths, firsts, ends } = this.segments;
    const mirror = (cut: number): number => lengths.length - cut;
    return new Walk(
      { lengths: lengths.toReversed(), firsts: ends.map(mirror), ends: firsts.map(mirror) },
      this.weights,
    );
  }

  /** The length that it skips, and the weight of the intervals that it takes. */
  run(toll: number): { skipped: number; weight: number } {
    const { costs, byStart, weights } = this;
    const { lengths, firsts, ends } = this.segments;
    const count = lengths.length;
    const skips = new Float64Array(count + 1);
    const costWith = (interval: number): number =>
      interval < 0 ? Infinity : costs[firsts[interval]!]! + weights[interval]!;
    // A Fenwick tree of the cheapest interval so far that reaches each cut.
    const cheapest = new Int32Array(count + 1).fill(-1);
    for (let segment = 0, next = 0; segment < count; segment++) {
      for (; next < byStart.length && firsts[byStart[next]!] === segment; next++) {
        const interval = byStart[next]!;
        for (let at = ends[interval]!; at > 0; at -= at & -at)
          if (costWith(interval) < costWith(cheapest[at]!)) cheapest[at] = interval;
      }
      let best = -1;
      for (let at = segment + 1; at <= count; at += at & -at)
        if (costWith(cheapest[at]!) < costWith(best)) best = cheapest[at]!;
      const skipping = costs[segment]! + toll * lengths[segment]!;
      costs[segment + 1] = Math.min(skipping, costWith(best));
      skips[segment + 1] = skipping < costWith(best) ? skips[segment]! + lengths[segment]! : skips[firsts[best]!]!;
    }
    return { skipped: skips[count]!, weight: costs[count]! - toll * skips[count]! };
  }

  /** What the last run paid for a segment. */
  priceOf(segment: number): number {
    return this.costs[segment + 1]! - this.costs[segment]!;
  }
}
