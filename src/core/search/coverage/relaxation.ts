import type { Goal } from '../goal.js';
import { FractionalKnapsack } from '../lagrangian/knapsack.js';
import type { Dual } from '../lagrangian/volume.js';
import type { WorkMeter } from '../steps.js';
import type { Matrix } from './matrix.js';

/**
 * The Lagrangian relaxation of coverage, with a multiplier for each item. An element's price is the sum of its items'.
 *
 * With a target the multipliers are weights. An element is bought if its price exceeds its weight, the target is made
 * up from the items that are cheapest for their value, and no choice that meets it weighs less than the result.
 *
 * With a budget they are values. The budget goes to the elements with the best price for their weight, each item
 * yields what its multiplier leaves of it, and no choice is worth more than minus the result.
 */
export class Relaxation implements Dual {
  readonly elementCount: number;
  readonly limits: Float64Array | undefined;
  /** With a budget: the price for each unit of weight at which the last evaluation stopped buying. */
  private marginalRate = 0;
  private readonly prices: Float64Array;
  private readonly knapsack: FractionalKnapsack;

  constructor(
    private readonly matrix: Matrix,
    private readonly goal: Goal,
    private readonly meter: WorkMeter,
    /** By entry of the matrix: the share of the item that it gives, where that is not always the whole. */
    private readonly shares?: Float64Array,
  ) {
    this.elementCount = matrix.elementCount;
    this.limits = goal.hasTarget ? undefined : matrix.values;
    this.prices = new Float64Array(matrix.elementCount);
    this.knapsack = new FractionalKnapsack(goal.hasTarget ? matrix.values : matrix.weights, meter);
  }

  evaluate(multipliers: Float64Array, slope: Float64Array, taken: Float64Array): number {
    const { matrix, prices, shares } = this;
    const { starts, items } = matrix;
    matrix.sumByElement(multipliers, prices, shares);
    const bound = this.goal.hasTarget
      ? this.forTarget(multipliers, slope, taken)
      : this.forBudget(multipliers, slope, taken);
    for (let element = 0; element < taken.length; element++) {
      const part = taken[element]!;
      if (part === 0) continue;
      for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++)
        slope[items[at]!]! -= shares ? part * shares[at]! : part;
    }
    this.meter.spent += items.length + 6 * taken.length;
    return bound;
  }

  /** By element: how much forcing it in worsens the bound, or minus how much leaving it out does. */
  penalties(multipliers: Float64Array): Float64Array {
    const penalties = new Float64Array(this.elementCount);
    this.evaluate(multipliers, multipliers.slice(), penalties);
    const { weights } = this.matrix;
    const scale = this.goal.hasTarget ? 1 : this.marginalRate;
    for (let element = 0; element < penalties.length; element++) {
      penalties[element] = scale * weights[element]! - this.prices[element]!;
    }
    return penalties;
  }

  /** The multipliers as values, each at most its item's. */
  asValues(multipliers: Float64Array): Float64Array {
    const { values, totalValue } = this.matrix;
    if (!this.goal.hasTarget) return multipliers;
    const rate = this.knapsack.fill(multipliers, Math.max(0, totalValue - this.goal.target), multipliers.slice());
    return values.map((value, item) => (multipliers[item]! < rate * value ? multipliers[item]! / rate : value));
  }

  private forTarget(multipliers: Float64Array, wanted: Float64Array, taken: Float64Array): number {
    const { weights, totalValue } = this.matrix;
    const spare = totalValue - this.goal.target;
    if (spare > 0) this.knapsack.fill(multipliers, spare, wanted);
    else wanted.fill(0);
    let bound = 0;
    for (let item = 0; item < wanted.length; item++) bound += multipliers[item]! * (wanted[item] = 1 - wanted[item]!);
    for (let element = 0; element < taken.length; element++) {
      const reduced = weights[element]! - this.prices[element]!;
      taken[element] = reduced < 0 ? 1 : 0;
      if (reduced < 0) bound += reduced;
    }
    return bound;
  }

  private forBudget(multipliers: Float64Array, wanted: Float64Array, taken: Float64Array): number {
    const { values } = this.matrix;
    this.marginalRate = this.knapsack.fill(this.prices, this.goal.budget, taken);
    wanted.fill(1);
    let most = 0;
    for (let item = 0; item < values.length; item++) most += values[item]! - multipliers[item]!;
    for (let element = 0; element < taken.length; element++) most += taken[element]! * this.prices[element]!;
    return -most;
  }
}

/** With a target, each item starts at its share of the element that covers it most cheaply. */
export function startingMultipliers(matrix: Matrix, goal: Goal): Float64Array {
  const { values, weights, starts, items } = matrix;
  if (!goal.hasTarget) return values.map((value) => value / 2);
  const multipliers = new Float64Array(matrix.itemCount).fill(Infinity);
  const worths = new Float64Array(matrix.elementCount);
  matrix.sumByElement(values, worths);
  for (let element = 0; element < weights.length; element++) {
    const rate = weights[element]! / worths[element]!;
    for (let at = starts[element]!; at < starts[element + 1]!; at++) {
      multipliers[items[at]!] = Math.min(multipliers[items[at]!]!, rate * values[items[at]!]!);
    }
  }
  return multipliers;
}
