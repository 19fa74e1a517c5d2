import type { Term } from './exact-routines.js';
import { createRoutines, reserve, type Routines } from './simd.js';

const BYTES = Float64Array.BYTES_PER_ELEMENT;
/** Rows are copied in about this many numbers at a time, so that they are still in the cache when read. */
const CHUNK = 8192;

const PLAIN_TERMS: Record<Term, (r: number, v: number) => number> = {
  product: (r, v) => r * v,
  squaredDifference: (r, v) => (v - r) * (v - r),
  excess: (r, v) => Math.max(0, v - r),
};

/** Row j of a lower triangular matrix: the j entries before the diagonal, and the one on it. */
export interface TriangularRow {
  readonly entries: Float64Array;
  readonly diagonal: number;
}

/** For machines without SIMD. It adds in the same order, so that members on any machine agree to the last bit. */
export function sumRowsPlainly(term: Term, rows: Float64Array, vector: ArrayLike<number>, sums: Float64Array): void {
  const width = vector.length;
  const inEights = width - (width % 8);
  const lanes = new Float64Array(8);
  const total = (lane: number): number => lanes[lane]! + lanes[lane + 2]! + (lanes[lane + 4]! + lanes[lane + 6]!);
  for (let row = 0; row * width < rows.length; row++) {
    lanes.fill(0);
    for (let i = 0; i < width; i++) {
      lanes[i < inEights ? i % 8 : 0]! += PLAIN_TERMS[term](rows[row * width + i]!, vector[i]!);
    }
    sums[row] = total(0) + total(1);
  }
}

/** A WebAssembly memory, laid out as one vector, then rows, then a sum for each row. */
class Workspace {
  private numbers = new Float64Array(0);

  private constructor(private readonly routines: Routines) {}

  static create(): Workspace | undefined {
    const routines = createRoutines();
    return routines && new Workspace(routines);
  }

  private reserve(length: number): Float64Array {
    if (length <= this.numbers.length) return this.numbers;
    return (this.numbers = new Float64Array(reserve(this.routines, length * BYTES)));
  }

  setRows(rows: Float64Array, width: number): void {
    this.reserve(width + rows.length + rows.length / width + 1).set(rows, width);
  }

  setVector(vector: ArrayLike<number>): void {
    this.numbers.set(vector);
  }

  sum(term: Term, width: number, rowCount: number, sums: Float64Array, firstSum: number): void {
    const { numbers } = this;
    const results = width * (rowCount + 1);
    this.routines[term](width * BYTES, rowCount, 0, width * BYTES, results * BYTES);
    for (let row = 0; row < rowCount; row++) sums[firstSum + row] = numbers[results + row]!;
  }

  sumListed(term: Term, width: number, rowCount: number, sums: Float64Array, list: Int32Array): void {
    const { numbers } = this;
    const routine = this.routines[`${term}OfPair`];
    const [result, bytes] = [width * (rowCount + 1), width * BYTES];
    for (let at = 0; at < list.length; at += 2) {
      const first = list[at]!;
      const second = list[Math.min(at + 1, list.length - 1)]!;
      routine((first + 1) * bytes, (second + 1) * bytes, 0, bytes, result * BYTES);
      sums[first] = numbers[result]!;
      sums[second] = numbers[result + 1]!;
    }
  }

  substitute(rows: readonly TriangularRow[], values: Float64Array, from: number): void {
    const size = rows.length;
    const numbers = this.reserve(2 * size + 1);
    numbers.set(values.subarray(0, size));
    for (let j = from; j < size; j++) {
      numbers.set(rows[j]!.entries, size);
      this.routines.product(size * BYTES, 1, 0, j * BYTES, 2 * size * BYTES);
      values[j] = numbers[j] = (numbers[j]! - numbers[2 * size]!) / rows[j]!.diagonal;
    }
  }
}

let shared: { workspace: Workspace | undefined } | undefined;

const sharedWorkspace = (): Workspace | undefined => (shared ??= { workspace: Workspace.create() }).workspace;

/** Sets `sums[r]` to Σ term(row r, vector). Each row is as long as the vector, and its sum depends on it alone. */
export function sumRows(term: Term, rows: Float64Array, vector: ArrayLike<number>, sums: Float64Array): void {
  const workspace = sharedWorkspace();
  if (!workspace) return sumRowsPlainly(term, rows, vector, sums);
  const width = vector.length;
  const rowCount = rows.length / width;
  const step = Math.ceil(CHUNK / width);
  for (let first = 0; first < rowCount; first += step) {
    const count = Math.min(step, rowCount - first);
    workspace.setRows(count === rowCount ? rows : rows.subarray(first * width, (first + count) * width), width);
    if (first === 0) workspace.setVector(vector);
    workspace.sum(term, width, count, sums, first);
  }
}

/** With a list of rows, it leaves the other sums as they are. */
export type FixedRowSums = (vector: ArrayLike<number>, sums: Float64Array, list?: Int32Array) => void;

/** `sumRows` for rows that never change. They are copied once, into a memory that is costly to make. */
export function fixRows(term: Term, rows: Float64Array, width: number): FixedRowSums {
  const workspace = Workspace.create();
  if (!workspace) {
    return (vector, sums, list) => {
      if (!list) return sumRows(term, rows, vector, sums);
      for (const row of list) sumRows(term, rows.subarray(row * width, (row + 1) * width), vector, sums.subarray(row));
    };
  }
  const rowCount = rows.length / width;
  workspace.setRows(rows, width);
  return (vector, sums, list) => {
    workspace.setVector(vector);
    if (list) workspace.sumListed(term, width, rowCount, sums, list);
    else workspace.sum(term, width, rowCount, sums, 0);
  };
}

/** Forward substitution: solves rows · x = values in place, where the values before `from` are solved already. */
export function substitute(rows: readonly TriangularRow[], values: Float64Array, from = 0): void {
  const workspace = sharedWorkspace();
  if (workspace) return workspace.substitute(rows, values, from);
  for (let j = from; j < rows.length; j++) {
    const sum = Float64Array.of(0);
    sumRowsPlainly('product', rows[j]!.entries, values.subarray(0, j), sum);
    values[j] = (values[j]! - sum[0]!) / rows[j]!.diagonal;
  }
}
