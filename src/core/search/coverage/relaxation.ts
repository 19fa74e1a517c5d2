import type { Steps, WorkMeter } from '../steps.js';
import type { Matrix } from './matrix.js';

/** How much of each new subgradient goes into the running average. */
const AVERAGING = 0.1;

/**
 * The Lagrangian relaxation of "cover items worth `target` at the least weight", solved by the volume algorithm
 * (Barahona and Anbil, 2000). Each item gets a price. An element is bought if its items' prices exceed its weight,
 * and the target is made up from the items that are cheapest for their value.
 */
export class Relaxation {
  /** No choice that meets the target weighs less. */
  lowerBound = -Infinity;
  private readonly prices: Float64Array;
  private readonly trial: Float64Array;
  /** By item: how much more it was wanted than covered, in the last trial and on average. */
  private readonly shortfall: Float64Array;
  private readonly direction: Float64Array;
  private readonly scratch: Int32Array;

  constructor(
    private readonly matrix: Matrix,
    private readonly target: number,
    private readonly meter: WorkMeter,
  ) {
    const prices = (this.prices = startingPrices(matrix));
    this.trial = prices.slice();
    this.shortfall = new Float64Array(matrix.itemCount);
    this.direction = new Float64Array(matrix.itemCount);
    this.scratch = Int32Array.from(prices.keys());
  }

  /** Raises the bound. `knownWeight` is that of some choice that meets the target. */
  *optimize(iterations: number, knownWeight: number): Steps {
    const { prices, trial, direction, shortfall } = this;
    let stepScale = 0.1;
    for (let iteration = 0, failures = 0; iteration < iterations && this.lowerBound < knownWeight; iteration++) {
      const blend = Math.max(AVERAGING * Math.min(1, 100 / (iteration + 1)), 1 / (iteration + 1));
      const bound = this.evaluate();
      let agreement = 0;
      for (let item = 0; item < prices.length; item++) {
        agreement += direction[item]! * shortfall[item]!;
        direction[item]! += blend * (shortfall[item]! - direction[item]!);
      }
      if (bound > this.lowerBound) {
        this.lowerBound = bound;
        prices.set(trial);
        failures = 0;
        if (agreement >= 0) stepScale = Math.min(2, stepScale * 1.1);
      } else if (++failures % 10 === 0) stepScale *= 0.66;

      let norm = 0;
      for (let item = 0; item < prices.length; item++) {
        if (prices[item]! > 0 || direction[item]! > 0) norm += direction[item]! ** 2;
      }
      if (norm === 0) return;
      const step = (stepScale * (knownWeight * 1.01 - this.lowerBound)) / norm;
      for (let item = 0; item < prices.length; item++)
        trial[item] = Math.max(0, prices[item]! + step * direction[item]!);
      if (this.meter.shouldPause()) yield;
    }
  }

  /** By element: its weight less its items' prices. A choice that holds it weighs at least the bound plus this. */
  reducedWeights(): Float64Array {
    this.meter.spent += this.matrix.size;
    return this.matrix.weights.map((_, element) => this.reducedWeight(element, this.prices));
  }

  private reducedWeight(element: number, prices: Float64Array): number {
    const { starts, items, weights } = this.matrix;
    let reduced = weights[element]!;
    for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) reduced -= prices[items[at]!]!;
    return reduced;
  }

  /** The bound at the trial prices. */
  private evaluate(): number {
    const { matrix, trial, shortfall } = this;
    const { starts, items } = matrix;
    let bound = this.wantCheapestItems();
    for (let element = 0; element < matrix.elementCount; element++) {
      const reduced = this.reducedWeight(element, trial);
      if (reduced >= 0) continue;
      bound += reduced;
      for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) shortfall[items[at]!]!--;
    }
    this.meter.spent += matrix.items.length + 8 * matrix.elementCount + 10 * matrix.itemCount;
    return bound;
  }

  /** A fractional knapsack by quickselect: gives up the most expensive items that the target can spare. Returns the rest's price. */
  private wantCheapestItems(): number {
    const { trial, shortfall, scratch } = this;
    const { values, totalValue } = this.matrix;
    shortfall.fill(1);
    let spare = totalValue - this.target;
    for (let [low, high] = [0, scratch.length]; spare > 0 && low < high;) {
      this.meter.spent += 8 * (high - low);
      const middle = scratch[(low + high) >> 1]!;
      const pivot = trial[middle]! / values[middle]!;
      // More expensive items end up before `costlierEnd`, and cheaper ones from `cheaperStart`.
      let [costlierEnd, cheaperStart, costlierValue, equalValue] = [low, high, 0, 0];
      for (let at = low; at < cheaperStart;) {
        const item = scratch[at]!;
        const rate = trial[item]! / values[item]!;
        if (rate < pivot) {
          scratch[at] = scratch[--cheaperStart]!;
          scratch[cheaperStart] = item;
        } else if (rate > pivot) {
          scratch[at++] = scratch[costlierEnd]!;
          scratch[costlierEnd++] = item;
          costlierValue += values[item]!;
        } else {
          equalValue += values[item]!;
          at++;
        }
      }
      if (costlierValue > spare) {
        high = costlierEnd;
        continue;
      }
      const equalShare = Math.max(0, 1 - (spare - costlierValue) / equalValue);
      for (let at = low; at < cheaperStart; at++) shortfall[scratch[at]!] = at < costlierEnd ? 0 : equalShare;
      spare -= costlierValue + equalValue;
      low = cheaperStart;
    }
    let price = 0;
    for (let item = 0; item < trial.length; item++) price += trial[item]! * shortfall[item]!;
    return price;
  }
}

/** Each item at its share of the element that covers it most cheaply. */
function startingPrices(matrix: Matrix): Float64Array {
  const prices = new Float64Array(matrix.itemCount).fill(Infinity);
  matrix.weights.forEach((weight, element) => {
    const items = matrix.itemsOf(element);
    const rate = weight / items.reduce((sum, item) => sum + matrix.values[item]!, 0);
    for (const item of items) prices[item] = Math.min(prices[item]!, rate * matrix.values[item]!);
  });
  return prices;
}
