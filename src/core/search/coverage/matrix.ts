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

  coverersOf(item: number): Int32Array {
    return this.coverers.subarray(this.covererStarts[item], this.covererStarts[item + 1]);
  }

  /** By binary search, since an item's coverers are in order. */
  covers(element: number, item: number): boolean {
    for (let low = this.covererStarts[item]!, high = this.covererStarts[item + 1]!; low < high;) {
      const middle = (low + high) >>> 1;
      const found = this.coverers[middle]!;
      if (found === element) return true;
      if (found < element) low = middle + 1;
      else high = middle;
    }
    return false;
  }

  /** Writes each element's sum of its items' figures, times its entries' `shares` if there are any. */
  sumByElement(byItem: Float64Array, sums: Float64Array, shares?: Float64Array): void {
    const { starts, items } = this;
    for (let element = 0, at = 0; element < sums.length; element++) {
      let sum = 0;
      const end = starts[element + 1]!;
      if (shares) for (; at < end; at++) sum += byItem[items[at]!]! * shares[at]!;
      else for (; at < end; at++) sum += byItem[items[at]!]!;
      sums[element] = sum;
    }
  }

  /** Only these elements, and their items but for those left out. Also gives each item's former number. */
  restrict(
    elements: ArrayLike<number>,
    isLeftOut?: Uint8Array,
    worths = this.values,
  ): { matrix: Matrix; formerItems: number[] } {
    const numbers = new Int32Array(this.itemCount).fill(-1);
    const formerItems: number[] = [];
    const starts = new Int32Array(elements.length + 1);
    const weights = new Float64Array(elements.length);
    const items = new Int32Array(this.items.length);
    for (let position = 0, end = 0; position < elements.length; starts[++position] = end) {
      const element = elements[position]!;
      weights[position] = this.weights[element]!;
      for (let at = this.starts[element]!, stop = this.starts[element + 1]!; at < stop; at++) {
        const item = this.items[at]!;
        if (isLeftOut?.[item]) continue;
        if (numbers[item]! < 0) numbers[item] = formerItems.push(item) - 1;
        items[end++] = numbers[item]!;
      }
    }
    const values = pick(worths, formerItems);
    const matrix = new Matrix({ starts, items: items.subarray(0, starts[elements.length]), values }, weights);
    return { matrix, formerItems };
  }
}

export function pick(figures: Float64Array, indices: readonly number[]): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let at = 0; at < indices.length; at++) picked[at] = figures[indices[at]!]!;
  return picked;
}
