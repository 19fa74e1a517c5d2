import type { Demands } from '../../objective.js';
import type { WorkMeter } from '../steps.js';
import { ElementList } from './element-list.js';
import type { Matrix } from './matrix.js';
import type { WeightedRows } from './row-weighting.js';

/** A million moves with fractions leave errors below this share of a need. */
const ROUNDING = 1e-9;

/** `ScoredCover` for needs. An item is uncovered while it lacks something that an element outside S could give. */
export class ScoredDemands implements WeightedRows {
  readonly queryCost = 1;
  readonly margins: Float64Array;
  /** f of the whole pool. */
  readonly mostValue: number;
  coveredValue = 0;
  readonly uncovered: Int32Array;
  uncoveredCount = 0;
  readonly touched: ElementList;
  private readonly uncoveredPositions: Int32Array;
  /** The amounts, in the order of the matrix's coverers. */
  private readonly supplies: Float64Array;
  /** By element: 1 if it is in S. */
  private readonly chosen: Uint8Array;
  /** By item: its need less its amount in S, its coverers outside S, its largest amount, and the score of a unit. */
  private readonly lacks: Float64Array;
  private readonly outsiders: Int32Array;
  private readonly largest: Float64Array;
  readonly scores: Float64Array;

  constructor(
    private readonly matrix: Matrix,
    private readonly demands: Demands,
    private readonly meter: WorkMeter,
  ) {
    const { starts, items, amounts, needs, values } = demands;
    this.margins = new Float64Array(matrix.elementCount);
    this.touched = new ElementList(matrix.elementCount);
    this.chosen = new Uint8Array(matrix.elementCount);
    this.supplies = new Float64Array(items.length);
    this.outsiders = new Int32Array(matrix.itemCount);
    this.largest = new Float64Array(matrix.itemCount);
    this.uncovered = new Int32Array(matrix.itemCount);
    this.uncoveredPositions = new Int32Array(matrix.itemCount).fill(-1);
    this.lacks = needs.slice();
    this.scores = values.slice();
    const totals = new Float64Array(matrix.itemCount);
    for (let element = 0; element < matrix.elementCount; element++) {
      for (let at = starts[element]!; at < starts[element + 1]!; at++) {
        const [item, amount] = [items[at]!, amounts[at]!];
        this.supplies[matrix.covererStarts[item]! + this.outsiders[item]!++] = amount;
        this.largest[item] = Math.max(this.largest[item]!, amount);
        this.margins[element]! += values[item]! * amount;
        totals[item]! += amount;
      }
    }
    this.mostValue = totals.reduce((sum, total, item) => sum + values[item]! * Math.min(needs[item]!, total), 0);
    for (const item of needs.keys()) this.list(item);
    meter.spent += 4 * matrix.size;
  }

  gain(element: number): number {
    return this.margins[element]!;
  }

  loss(element: number): number {
    return this.margins[element]!;
  }

  add(element: number): void {
    this.move(element, 1);
    if (this.uncoveredCount === 0) this.coveredValue = this.mostValue;
  }

  remove(element: number): void {
    this.move(element, -1);
  }

  raise(item: number, amount: number): void {
    this.scores[item]! += amount;
    this.shiftMargins(item, -Infinity, this.lacks[item]!, amount);
  }

  private move(element: number, sign: 1 | -1): void {
    const { starts, items, amounts, values } = this.demands;
    const margin = this.margins[element]!;
    for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) {
      const item = items[at]!;
      const before = this.lacks[item]!;
      const after = (this.lacks[item] = before - sign * amounts[at]!);
      this.coveredValue += values[item]! * (Math.max(0, before) - Math.max(0, after));
      this.outsiders[item]! -= sign;
      this.list(item);
      // Far from the need, on either side, no margin changes.
      const largest = this.largest[item]!;
      if (Math.max(before, after) > -largest && Math.min(before, after) < largest) {
        this.shiftMargins(item, before, after, this.scores[item]!);
      }
    }
    this.margins[element] = margin;
    this.chosen[element]! += sign;
    this.meter.spent += 6 * (starts[element + 1]! - starts[element]!);
  }

  /** Moves each coverer's margin by what its amount counts for at the lack `after`, less that at `before`. */
  private shiftMargins(item: number, before: number, after: number, score: number): void {
    const { covererStarts, coverers } = this.matrix;
    const { margins, supplies, chosen } = this;
    const end = covererStarts[item + 1]!;
    for (let at = covererStarts[item]!; at < end; at++) {
      const element = coverers[at]!;
      const amount = supplies[at]!;
      const own = chosen[element]! * amount;
      if (own > 0) this.touched.add(element);
      margins[element]! +=
        score * (Math.min(amount, Math.max(0, after + own)) - Math.min(amount, Math.max(0, before + own)));
    }
    this.meter.spent += 8 + 3 * (end - covererStarts[item]!);
  }

  private list(item: number): void {
    const { uncovered, uncoveredPositions: positions } = this;
    const isUncovered = this.outsiders[item]! > 0 && this.lacks[item]! > ROUNDING * this.demands.needs[item]!;
    if (isUncovered === positions[item]! >= 0) return;
    if (isUncovered) return void (uncovered[(positions[item] = this.uncoveredCount++)] = item);
    const last = uncovered[--this.uncoveredCount]!;
    uncovered[(positions[last] = positions[item]!)] = last;
    positions[item] = -1;
  }
}
