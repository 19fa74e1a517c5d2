import type { Element } from '../../core/element.js';
import type { Selection } from '../../core/objective.js';
import type { Concave, Features } from './payload.js';
import { tabulate } from './table.js';

export class FeatureSelection implements Selection {
  readonly queryCost: number;
  private readonly starts: Int32Array;
  private readonly features: Int32Array;
  private readonly amounts: Float64Array;
  private readonly totals: Float64Array;
  /** What rounding has dropped from each total, so that taking out a large amount leaves the small ones. */
  private readonly remainders: Float64Array;
  private readonly holders: Int32Array;
  /** g of each total. */
  private readonly worths: Float64Array;

  constructor(
    private readonly g: Concave,
    pool: readonly Element<Features>[],
  ) {
    const { keys, starts, columns, amounts } = tabulate(pool);
    [this.starts, this.features, this.amounts] = [starts, columns, amounts];
    this.totals = new Float64Array(keys.length);
    this.remainders = new Float64Array(keys.length);
    this.holders = new Int32Array(keys.length);
    this.worths = new Float64Array(keys.length);
    this.queryCost = 1 + (2 * amounts.length) / Math.max(1, pool.length);
  }

  gain(index: number): number {
    const { g, features, amounts, totals, worths } = this;
    let gain = 0;
    for (let i = this.starts[index]!, end = this.starts[index + 1]!; i < end; i++) {
      const feature = features[i]!;
      gain += g(totals[feature]! + amounts[i]!) - worths[feature]!;
    }
    return gain;
  }

  loss(index: number): number {
    const { g, features, amounts, totals, remainders, holders, worths } = this;
    let loss = 0;
    for (let i = this.starts[index]!, end = this.starts[index + 1]!; i < end; i++) {
      const feature = features[i]!;
      const rest = holders[feature] === 1 ? 0 : totals[feature]! - amounts[i]! + remainders[feature]!;
      loss += worths[feature]! - g(rest > 0 ? rest : 0);
    }
    return loss;
  }

  add(index: number): void {
    this.move(index, 1);
  }

  remove(index: number): void {
    this.move(index, -1);
  }

  private move(index: number, sign: 1 | -1): void {
    const { features, amounts, totals, remainders, holders, worths } = this;
    for (let i = this.starts[index]!, end = this.starts[index + 1]!; i < end; i++) {
      const feature = features[i]!;
      const before = totals[feature]!;
      const change = sign * amounts[i]!;
      // Knuth's two-sum: `dropped` is exactly what rounding takes from `before + change`.
      const sum = before + change;
      const applied = sum - before;
      const dropped = before - (sum - applied) + (change - applied) + remainders[feature]!;
      const total = sum + dropped;
      const isEmpty = (holders[feature]! += sign) === 0 || total <= 0;
      totals[feature] = isEmpty ? 0 : total;
      remainders[feature] = isEmpty ? 0 : dropped - (total - sum);
      worths[feature] = this.g(totals[feature]);
    }
  }
}
