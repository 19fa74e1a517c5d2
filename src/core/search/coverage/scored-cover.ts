import type { Selection } from '../../objective.js';
import type { WorkMeter } from '../steps.js';
import { Subset } from '../subset.js';
import { CoverCounts } from './cover-counts.js';
import { ElementList } from './element-list.js';
import type { Matrix } from './matrix.js';

/** A coverage Selection that keeps every element's gain or loss up to date, under item scores that may change. */
export class ScoredCover extends CoverCounts implements Selection {
  readonly queryCost = 1;
  /** By element: the score of the items that it alone covers, or would newly cover. */
  readonly margins: Float64Array;
  /** The true value of what is covered, whatever the scores. */
  coveredValue = 0;
  /** The members whose loss another's move has changed, for whoever wants to empty the list. */
  readonly touched: ElementList;
  /** Scratch: the members that an element overlaps, and by member the score that it would take over. */
  private readonly rivals: Int32Array;
  private readonly overlaps: Float64Array;

  constructor(
    private readonly matrix: Matrix,
    private readonly meter: WorkMeter,
    readonly scores: Float64Array = matrix.values.slice(),
  ) {
    super(matrix.itemCount);
    this.margins = new Float64Array(matrix.elementCount);
    this.touched = new ElementList(matrix.elementCount);
    this.rivals = new Int32Array(matrix.itemCount);
    this.overlaps = new Float64Array(matrix.elementCount);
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

  /** Adds to an item's score. The amount may be negative. */
  raise(item: number, amount: number): void {
    this.scores[item]! += amount;
    if (this.counts[item] === 0) this.addToCoverers(item, amount);
    else if (this.counts[item] === 1) {
      this.margins[this.soleCoverers[item]!]! += amount;
      this.touched.add(this.soleCoverers[item]!);
    }
  }

  /** With `element` added, the sum by which members' weights at `rate` would exceed their losses. `kept` does not count. */
  relief(element: number, rate: number, kept: number): number {
    const { starts, items, weights } = this.matrix;
    const { counts, soleCoverers, scores, margins, rivals, overlaps } = this;
    let count = 0;
    for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) {
      const item = items[at]!;
      if (counts[item] !== 1) continue;
      const rival = soleCoverers[item]!;
      if (overlaps[rival] === 0) rivals[count++] = rival;
      overlaps[rival]! += scores[item]!;
    }
    this.meter.spent += 14 + 2 * (starts[element + 1]! - starts[element]!) + 6 * count;
    let sum = 0;
    while (count > 0) {
      const rival = rivals[--count]!;
      const surplus = rate * weights[rival]! - margins[rival]! + overlaps[rival]!;
      if (surplus > 0 && rival !== kept) sum += surplus;
      overlaps[rival] = 0;
    }
    return sum;
  }

  private move(element: number, sign: 1 | -1): void {
    const { starts, items, values } = this.matrix;
    const { margins, scores, soleCoverers } = this;
    const margin = margins[element]!;
    for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) {
      const item = items[at]!;
      const others = sign > 0 ? this.cover(item, element) : this.uncover(item, element);
      if (others === 1) {
        const other = soleCoverers[item]! ^ (sign > 0 ? element : 0);
        margins[other]! -= sign * scores[item]!;
        this.touched.add(other);
      }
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
