import type { Goal } from '../../search/goal.js';
import { FractionalKnapsack } from '../../search/lagrangian/knapsack.js';
import type { Dual } from '../../search/lagrangian/volume.js';
import type { WorkMeter } from '../../search/steps.js';
import type { Rows } from './rows.js';

/** The rows from `first` up to `end` are one part's, whose target can do without `spare` of their value. */
export interface Block {
  readonly first: number;
  readonly end: number;
  readonly spare: number;
}

/**
 * The Lagrangian relaxation of a pool under rules, with a multiplier for each row. It is that of coverage, but each part
 * makes up its own target. With a budget, an element is also worth its `extras`, and every answer `constant`.
 */
export class RuleRelaxation implements Dual {
  readonly elementCount: number;
  readonly limits: Float64Array | undefined;
  /** As of the last evaluation: each element's price, and the price that a unit of weight must buy. */
  readonly prices: Float64Array;
  threshold = 1;
  /** The same for each block: its multiplier, which is what a unit of its value costs at the margin. */
  readonly factors: number[];
  private readonly entries: ReturnType<Rows['byElement']>;
  private readonly needs: Float64Array;
  private readonly costs: Float64Array;
  private readonly purse: FractionalKnapsack;
  private readonly sparing: FractionalKnapsack[];
  private readonly mostValue: number;

  constructor(
    rows: Rows,
    private readonly blocks: readonly Block[],
    private readonly task: { readonly weights: Float64Array; readonly goal: Goal; readonly meter: WorkMeter },
    private readonly extras: Float64Array,
    constant: number,
  ) {
    const { weights, goal, meter } = task;
    this.elementCount = weights.length;
    this.entries = rows.byElement(weights.length);
    this.needs = Float64Array.from(rows.needs);
    this.costs = this.needs.slice();
    this.prices = extras.slice();
    this.factors = blocks.map(() => 1);
    this.limits = goal.hasTarget ? undefined : Float64Array.from(rows.values, (value) => value || Infinity);
    const worths = this.needs.map((need, row) => need * rows.values[row]!);
    this.mostValue = worths.reduce((sum, worth) => sum + worth, constant);
    this.purse = new FractionalKnapsack(weights, meter);
    this.sparing = blocks.map(({ first, end }) => new FractionalKnapsack(worths.subarray(first, end), meter));
  }

  /** The steps in one evaluation. */
  get size(): number {
    return 1.5 * this.entries.rows.length + 40 * this.needs.length + 10 * this.elementCount;
  }

  evaluate(multipliers: Float64Array, slope: Float64Array, taken: Float64Array): number {
    const { needs, prices, extras } = this;
    const { starts, rows, amounts } = this.entries;
    const { weights, goal, meter } = this.task;
    for (let element = 0, at = 0; element < prices.length; element++) {
      let price = extras[element]!;
      for (const end = starts[element + 1]!; at < end; at++) price += multipliers[rows[at]!]! * amounts[at]!;
      prices[element] = price;
    }
    slope.fill(0);
    if (goal.hasTarget) this.spare(multipliers, slope);
    else this.threshold = this.purse.fill(prices, goal.budget, taken);
    let bound = goal.hasTarget ? 0 : -this.mostValue;
    for (let row = 0; row < needs.length; row++)
      bound += multipliers[row]! * (slope[row] = needs[row]! * (1 - slope[row]!));
    for (let element = 0; element < prices.length; element++) {
      if (goal.hasTarget) taken[element] = +(prices[element]! > weights[element]!);
      const share = prices[element]! > 0 ? taken[element]! : (taken[element] = 0);
      if (share === 0) continue;
      bound += share * ((goal.hasTarget ? weights[element]! : 0) - prices[element]!);
      for (let at = starts[element]!; at < starts[element + 1]!; at++) slope[rows[at]!]! -= share * amounts[at]!;
    }
    meter.spent += rows.length + 6 * (prices.length + needs.length);
    return bound;
  }

  /** Each part does without the rows that are dearest for their value. Writes the share of each that it spares. */
  private spare(multipliers: Float64Array, spared: Float64Array): void {
    const { costs, needs } = this;
    for (let row = 0; row < costs.length; row++) costs[row] = multipliers[row]! * needs[row]!;
    for (const [at, { first, end, spare }] of this.blocks.entries())
      this.factors[at] = this.sparing[at]!.fill(costs.subarray(first, end), spare, spared.subarray(first, end));
  }
}
