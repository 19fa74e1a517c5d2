import { createRoutines, type Routines, type Term } from './simd.js';

const BYTES = Float64Array.BYTES_PER_ELEMENT;
const PAGE_BYTES = 65_536;
/** Rows are copied in about this many numbers at a time, so that they are still in the cache when read. */
const CHUNK = 8192;

const PLAIN_TERMS: Record<Term, (r: number, v: number) => number> = {
  product: (r, v) => r * v,
  squaredDifference: (r, v) => (v - r) * (v - r),
  excess: (r, v) => Math.max(0, v - r),
};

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

  setRows(rows: Float64Array, width: number): void {
    const needed = width + rows.length + rows.length / width;
    if (needed > this.numbers.length) {
      const { memory } = this.routines;
      memory.grow(Math.max(0, Math.ceil((needed * BYTES - memory.buffer.byteLength) / PAGE_BYTES)));
      this.numbers = new Float64Array(memory.buffer);
    }
    this.numbers.set(rows, width);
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
}

let shared: { workspace: Workspace | undefined } | undefined;

/** Sets `sums[r]` to Σ term(row r, vector). Each row is as long as the vector, and its sum depends on it alone. */
export function sumRows(term: Term, rows: Float64Array, vector: ArrayLike<number>, sums: Float64Array): void {
  const { workspace } = (shared ??= { workspace: Workspace.create() });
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

export type FixedRowSums = (vector: ArrayLike<number>, sums: Float64Array) => void;

/** `sumRows` for rows that never change. They are copied once, into a memory that is costly to make. */
export function fixRows(term: Term, rows: Float64Array, width: number): FixedRowSums {
  const workspace = Workspace.create();
  if (!workspace) return sumRows.bind(undefined, term, rows);
  const rowCount = rows.length / width;
  workspace.setRows(rows, width);
  return (vector, sums) => {
    workspace.setVector(vector);
    workspace.sum(term, width, rowCount, sums, 0);
  };
}
