import { RoughBlocks, type Shape } from './rough-blocks.js';
import { PANEL } from './rough-routines.js';
import { reserve, type Routines } from './simd.js';

/** Q: the length that the longest row is scaled to, and the vector at most. Entries then fit 16 bits, and products 32. */
export const LENGTH = 32_000;
/** Squares of shorter lengths may have lost digits. */
export const LEAST_LENGTH = 1e-100;

const shapeOf = (rowCount: number, width: number): Shape => ({
  panelCount: Math.ceil(rowCount / PANEL),
  pairs: Math.ceil(width / 2),
  blockCount: 1,
});

export function squaredLengthOf(vector: ArrayLike<number>, from = 0, end = vector.length): number {
  let sum = 0;
  for (let i = from; i < end; i++) sum += vector[i]! * vector[i]!;
  return sum;
}

/**
 * Fixed rows, rounded to 16-bit integers, for quick dot products within a proved error.
 *
 * Rounding moves a scaled vector of d entries by at most e = √d / 2. By Cauchy and Schwarz, a product of two then
 * moves by at most 2Qe + e², and integer arithmetic adds nothing to that.
 */
export class RoughRows {
  /** By row, since the last `multiply`: the dot product of the scaled row and vector, within `error`. */
  readonly products: Int32Array;
  /** For the same products of many vectors at once, which is quicker for each. */
  readonly blocks: RoughBlocks;
  /** It has a thousandth to spare, which is far more than float64 loses, here or in the exact product. */
  readonly error: number;
  /** No row is longer. */
  readonly longest: number;
  readonly squaredLengths: Float64Array;
  readonly panelCount: number;
  private readonly vector: Int16Array;

  static bytesFor(rowCount: number, width: number): number {
    const shape = shapeOf(rowCount, width);
    return RoughBlocks.bytesFor(shape) + 4 * (shape.panelCount * PANEL + shape.pairs);
  }

  /** It takes the first `bytesFor` bytes of the routines' memory, which must not grow afterwards. */
  constructor(
    private readonly routines: Routines,
    rows: Float64Array,
    width: number,
  ) {
    const rowCount = rows.length / width;
    const shape = shapeOf(rowCount, width);
    const { panelCount, pairs } = shape;
    const buffer = reserve(routines, RoughRows.bytesFor(rowCount, width));
    this.panelCount = panelCount;
    const panels = new Int16Array(buffer, 0, panelCount * PANEL * 2 * pairs);
    this.blocks = new RoughBlocks(routines, shape);
    this.products = new Int32Array(buffer, RoughBlocks.bytesFor(shape), panelCount * PANEL);
    this.vector = new Int16Array(buffer, this.products.byteOffset + this.products.byteLength, 2 * pairs);
    this.error = 1.001 * (LENGTH * Math.sqrt(width) + width / 4);

    this.squaredLengths = Float64Array.from({ length: rowCount }, (_, row) =>
      squaredLengthOf(rows, row * width, (row + 1) * width),
    );
    this.longest = Math.sqrt(this.squaredLengths.reduce((most, squared) => Math.max(most, squared), LEAST_LENGTH ** 2));
    const scale = LENGTH / this.longest;
    for (let row = 0; row < rowCount; row++) {
      const first = 2 * ((row - (row % PANEL)) * pairs + (row % PANEL));
      for (let i = 0; i < width; i++) {
        panels[first + (i >> 1) * 2 * PANEL + (i & 1)] = nearest(rows[row * width + i]! * scale);
      }
    }
  }

  /** It takes what `round` does. */
  multiply(exact: ArrayLike<number>, length: number): void {
    round(exact, length, this.vector);
    const { byteOffset, byteLength } = this.vector;
    this.routines.roughProducts(0, this.panelCount, byteOffset, byteOffset + byteLength, this.products.byteOffset);
  }
}

/** Scales a vector by Q / `length`, which must be at least its own length and `LEAST_LENGTH`. */
export function round(exact: ArrayLike<number>, length: number, rounded: Int16Array): void {
  const scale = LENGTH / length;
  for (let i = 0; i < exact.length; i++) rounded[i] = nearest(exact[i]! * scale);
}

/** `Math.round` for a number that fits 16 bits, without its branches. */
export const nearest = (entry: number): number => ((entry + 32_768.5) | 0) - 32_768;
