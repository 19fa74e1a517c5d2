import type { Incidence } from '../../objective.js';

/** A pool of coverage elements as a sparse matrix that can be read by element or by item. */
export class Matrix implements Incidence {
  readonly starts: Int32Array;
  readonly items: Int32Array;
  readonly values: Float64Array;
  /** Item i is covered by the elements `coverers[covererStarts[i] … covererStarts[i + 1])`. */
  readonly covererStarts: Int32Array;
  readonly coverers: Int32Array;
  readonly totalValue: number;

  constructor(
    { starts, items, values }: Incidence,
    readonly weights: Float64Array,
  ) {
    [this.starts, this.items, this.values] = [starts, items, values];
    this.totalValue = values.reduce((sum, value) => sum + value, 0);
    this.covererStarts = new Int32Array(values.length + 1);
    for (const item of items) this.covererStarts[item + 1]!++;
    for (let item = 0; item < values.length; item++) this.covererStarts[item + 1]! += this.covererStarts[item]!;
    this.coverers = new Int32Array(items.length);
    const next = this.covererStarts.slice();
    for (let element = 0; element < weights.length; element++) {
      for (let at = starts[element]!; at < starts[element + 1]!; at++) this.coverers[next[items[at]!]!++] = element;
    }
  }

  get elementCount(): number {
    return this.weights.length;
  }

  get itemCount(): number {
    return this.values.length;
  }

  /** The steps in one pass over the matrix. */
  get size(): number {
    return this.items.length + this.itemCount + this.elementCount;
  }

  itemsOf(element: number): Int32Array {
    return this.items.subarray(this.starts[element], this.starts[element + 1]);
  }

  /** Only these elements, and the items that they cover. */
  restrict(elements: readonly number[]): Matrix {
    const numbers = new Int32Array(this.itemCount).fill(-1);
    const values: number[] = [];
    const starts = new Int32Array(elements.length + 1);
    const items = new Int32Array(this.items.length);
    let end = 0;
    elements.forEach((element, position) => {
      for (const item of this.itemsOf(element)) {
        if (numbers[item]! < 0) numbers[item] = values.push(this.values[item]!) - 1;
        items[end++] = numbers[item]!;
      }
      starts[position + 1] = end;
    });
    const weights = Float64Array.from(elements, (element) => this.weights[element]!);
    return new Matrix({ starts, items: items.subarray(0, end), values: Float64Array.from(values) }, weights);
  }
}
