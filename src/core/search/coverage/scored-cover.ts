import type { Selection } from '../../objective.js';
import type { WorkMeter } from '../steps.js';
import { Subset } from '../subset.js';
import type { Matrix } from './matrix.js';

/** A coverage Selection that keeps every element's gain or loss up to date, under item scores that may change. */
export class ScoredCover implements Selection {
  readonly queryCost = 1;
  /** By element: the score of the items that it alone covers, or would newly cover. */
  readonly margins: Float64Array;
  /** The true value of what is covered, whatever the scores. */
  coveredValue = 0;
  /** The first `uncoveredCount` entries are the uncovered items. */
  readonly uncovered: Int32Array;
  uncoveredCount: number;
  private readonly uncoveredPositions: Int32Array;
  private readonly coverCounts: Int32Array;
  /** The XOR of an item's chosen coverers, which names the coverer when there is just one. */
  private readonly soleCoverers: Int32Array;

  constructor(
    private readonly matrix: Matrix,
    private readonly meter: WorkMeter,
    readonly scores = matrix.values.slice(),
  ) {
    const { starts, items, itemCount } = matrix;
    this.margins = new Float64Array(matrix.elementCount);
    for (let element = 0; element < matrix.elementCount; element++) {
      for (let at = starts[element]!; at < starts[element + 1]!; at++) this.margins[element]! += scores[items[at]!]!;
    }
    this.uncovered = Int32Array.from(scores.keys());
    this.uncoveredPositions = this.uncovered.slice();
    this.uncoveredCount = itemCount;
    this.coverCounts = new Int32Array(itemCount);
    this.soleCoverers = new Int32Array(itemCount);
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
    const { starts, items, values } = this.matrix;
    const { margins, scores, coverCounts, soleCoverers, uncovered, uncoveredPositions } = this;
    const margin = margins[element]!;
    for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) {
      const item = items[at]!;
      const before = coverCounts[item]!++;
      if (before === 1) margins[soleCoverers[item]!]! -= scores[item]!;
      soleCoverers[item]! ^= element;
      if (before > 0) continue;
      this.addToCoverers(item, -scores[item]!);
      this.coveredValue += values[item]!;
      const last = uncovered[--this.uncoveredCount]!;
      uncovered[uncoveredPositions[item]!] = last;
      uncoveredPositions[last] = uncoveredPositions[item]!;
    }
    margins[element] = margin;
    this.meter.spent += 4 * (starts[element + 1]! - starts[element]!);
  }

  remove(element: number): void {
    const { starts, items, values } = this.matrix;
    const { margins, scores, coverCounts, soleCoverers } = this;
    const margin = margins[element]!;
    for (let at = starts[element]!, end = starts[element + 1]!; at < end; at++) {
      const item = items[at]!;
      const after = --coverCounts[item]!;
      soleCoverers[item]! ^= element;
      if (after === 1) margins[soleCoverers[item]!]! += scores[item]!;
      if (after > 0) continue;
      this.addToCoverers(item, scores[item]!);
      this.coveredValue -= values[item]!;
      this.uncoveredPositions[item] = this.uncoveredCount;
      this.uncovered[this.uncoveredCount++] = item;
    }
    margins[element] = margin;
    this.meter.spent += 4 * (starts[element + 1]! - starts[element]!);
  }

  /** Raises the score of an uncovered item. */
  raise(item: number, amount: number): void {
    this.scores[item]! += amount;
    this.addToCoverers(item, amount);
  }

  private addToCoverers(item: number, amount: number): void {
    const { covererStarts, coverers } = this.matrix;
    const { margins } = this;
    const end = covererStarts[item + 1]!;
    for (let at = covererStarts[item]!; at < end; at++) margins[coverers[at]!]! += amount;
    this.meter.spent += 8 + end - covererStarts[item]!;
  }
}
