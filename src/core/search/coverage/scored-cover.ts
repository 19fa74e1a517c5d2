import type { Selection } from '../../objective.js';
import type { WorkMeter } from '../steps.js';
import { Subset } from '../subset.js';
import { CoverCounts } from './cover-counts.js';
import type { Matrix } from './matrix.js';

/** A coverage Selection that keeps every element's gain or loss up to date, under item scores that may change. */
export class ScoredCover extends CoverCounts implements Selection {
  readonly queryCost = 1;
  /** By element: the score of the items that it alone covers, or would newly cover. */
  readonly margins: Float64Array;
  /** The true value of what is covered, whatever the scores. */
  coveredValue = 0;

  constructor(
    private readonly matrix: Matrix,
    private readonly meter: WorkMeter,
    readonly scores = matrix.values.slice(),
  ) {
    super(matrix.itemCount);
    this.margins = new Float64Array(matrix.elementCount);
    matrix.sumByElement(scores, this.margins);
    meter.spent += 2 * matrix.size;
  }

  static subset(matrix: Matrix, meter: WorkMeter): Subset {
    return new Subset(() => new ScoredCover(matrix, meter), matrix.weights, meter);
  }

  gain(element: number): number {
    return this.margins[element]!;
  }

  loss(element: number): number {
    return this.margins[element]!;
  }

  add(element: number): void {
    this.move(element, 1);
  }

  remove(element: number): void {
    this.move(element, -1);
  }

  /** Raises the score of an uncovered item. */
  raise(item: number, amount: number): void {
    this.scores[item]! += amount;
    this.addToCoverers(item, amount);
  }

  private move(element: number, sign: 1 | -1): void {
    const { starts, items, values } = this.matrix;
    const { margins, scores, soleCoverers } = this;
    const margin = margins[element]!;
    for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) {
      const item = items[at]!;
      const others = sign > 0 ? this.cover(item, element) : this.uncover(item, element);
      if (others === 1) margins[soleCoverers[item]! ^ (sign > 0 ? element : 0)]! -= sign * scores[item]!;
      if (others > 0) continue;
      this.addToCoverers(item, -sign * scores[item]!);
      this.coveredValue += sign * values[item]!;
    }
    margins[element] = margin;
    this.meter.spent += 4 * (starts[element + 1]! - starts[element]!);
  }

  private addToCoverers(item: number, amount: number): void {
    const { covererStarts, coverers } = this.matrix;
    const { margins } = this;
    const end = covererStarts[item + 1]!;
    for (let at = covererStarts[item]!; at < end; at++) margins[coverers[at]!]! += amount;
    this.meter.spent += 8 + end - covererStarts[item]!;
  }
}
