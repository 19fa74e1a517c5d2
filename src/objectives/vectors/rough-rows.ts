import { PANEL } from './rough-routines.js';
import { reserve, type Routines } from './simd.js';

/** Q: the length that the longest row is scaled to, and the vector at most. Entries then fit 16 bits, and products 32. */
export const LENGTH = 32_000;
/** Squares of shorter lengths may have lost digits. */
export const LEAST_LENGTH = 1e-100;
/** The most vectors that are multiplied at once. */
export const BLOCK = 32;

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
  /** The same since the last `multiplyBlock`, for one vector after another. Each has as many as `products`. */
  readonly blockProducts: Int32Array;
  /** It has a thousandth to spare, which is far more than float64 loses, here or in the exact product. */
  readonly error: number;
  /** No row is longer. */
  readonly longest: number;
  readonly squaredLengths: Float64Array;
  readonly panelCount: number;
  private readonly vectors: Int16Array;

  static bytesFor(rowCount: number, width: number): number {
    const [rows, pairs] = [Math.ceil(rowCount / PANEL) * PANEL, Math.ceil(width / 2)];
    return 4 * (rows * pairs + (1 + BLOCK) * rows + BLOCK * pairs);
  }

  /** It takes the first `bytesFor` bytes of the routines' memory, which must not grow afterwards. */
  constructor(
    private readonly routines: Routines,
    rows: Float64Array,
    width: number,
  ) {
    const [rowCount, pairs] = [rows.length / width, Math.ceil(width / 2)];
    const buffer = reserve(routines, RoughRows.bytesFor(rowCount, width));
    this.panelCount = Math.ceil(rowCount / PANEL);
    const panels = new Int16Array(buffer, 0, this.panelCount * PANEL * 2 * pairs);
    this.products = new Int32Array(buffer, panels.byteLength, this.panelCount * PANEL);
    const blockStart = panels.byteLength + this.products.byteLength;
    this.blockProducts = new Int32Array(buffer, blockStart, BLOCK * this.products.length);
    this.vectors = new Int16Array(buffer, blockStart + this.blockProducts.byteLength, BLOCK * 2 * pairs);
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

  /** Scales the vector by Q / `length`, which must be at least its own length and `LEAST_LENGTH`. */
  multiply(exact: ArrayLike<number>, length: number): void {
    this.round(0, exact, length);
    const { byteOffset, byteLength } = this.vectors;
    this.routines.roughProducts(
      0,
      this.panelCount,
      byteOffset,
      byteOffset + byteLength / BLOCK,
      this.products.byteOffset,
    );
  }

  /** The same for 1 to `BLOCK` vectors, which is quicker for each. */
  multiplyBlock(exact: readonly ArrayLike<number>[], lengths: ArrayLike<number>): void {
    exact.forEach((vector, at) => this.round(at, vector, lengths[at]!));
    const { byteOffset, byteLength } = this.vectors;
    const products = this.blockProducts.byteOffset;
    this.routines.roughBlock(0, this.panelCount, byteOffset, exact.length, byteLength / BLOCK, products);
  }

  private round(slot: number, exact: ArrayLike<number>, length: number): void {
    const { vectors } = this;
    const [start, scale] = [(slot * vectors.length) / BLOCK, LENGTH / length];
    for (let i = 0; i < exact.length; i++) vectors[start + i] = nearest(exact[i]! * scale);
  }
}

/** `Math.round` for a number that fits 16 bits, without its branches. */
export const nearest = (entry: number): number => ((entry + 32_768.5) | 0) - 32_768;
