import type { WorkMeter } from '../steps.js';

/** The fractional knapsack, by quickselect. Its order is kept between calls, since the gains change little. */
export class FractionalKnapsack {
  private readonly order: Int32Array;
  private readonly rates: Float64Array;

  constructor(
    private readonly sizes: Float64Array,
    private readonly meter: WorkMeter,
  ) {
    this.order = Int32Array.from(sizes.keys());
    this.rates = new Float64Array(sizes.length);
  }

  /**
   * Takes the most gain that fits in `room`, and writes the share of each thing to `taken`. Returns the gain per size
   * of the best that is not taken whole, or 0 if all are.
   */
  fill(gains: Float64Array, room: number, taken: Float64Array): number {
    const { sizes, order, rates } = this;
    for (let index = 0; index < rates.length; index++)
      rates[index] = gains[index]! > 0 ? gains[index]! / sizes[index]! : 0;
    taken.fill(0);
    let marginalRate = 0;
    for (let [low, high] = [0, order.length]; low < high;) {
      this.meter.spent += 8 * (high - low);
      const pivot = rates[order[(low + high) >> 1]!]!;
      // Higher rates end up before `higherEnd`, and lower ones from `lowerStart`.
      let [higherEnd, lowerStart, higherSize, equalSize] = [low, high, 0, 0];
      for (let at = low; at < lowerStart;) {
        const index = order[at]!;
        const rate = rates[index]!;
        if (rate < pivot) {
          order[at] = order[--lowerStart]!;
          order[lowerStart] = index;
        } else if (rate > pivot) {
          order[at++] = order[higherEnd]!;
          order[higherEnd++] = index;
          higherSize += sizes[index]!;
        } else {
          equalSize += sizes[index]!;
          at++;
        }
      }
      if (higherSize > room) {
        high = higherEnd;
        continue;
      }
      const fits = higherSize + equalSize <= room;
      const equalShare = fits ? 1 : (room - higherSize) / equalSize;
      for (let at = low; at < lowerStart; at++) taken[order[at]!] = at < higherEnd ? 1 : equalShare;
      if (!fits) {
        marginalRate = pivot;
        break;
      }
      room -= higherSize + equalSize;
      low = lowerStart;
    }
    return marginalRate;
  }
}
