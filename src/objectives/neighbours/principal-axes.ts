import { createRandom } from '../../core/search/random.js';
import { BLOCK } from '../vectors/rough-blocks.js';
import { round, RoughRows, squaredLengthOf } from '../vectors/rough-rows.js';
import { fixRows, sumRows } from '../vectors/row-sums.js';
import type { Routines } from '../vectors/simd.js';

const ROUNDS = 4;
/** This share of the trace is added on the diagonal, so that no axis shrinks to nothing, however flat the sample. */
const RIDGE = 1e-6;

const rowsOf = (table: Float64Array, width: number): Float64Array[] =>
  Array.from({ length: table.length / width }, (_, row) => table.subarray(row * width, (row + 1) * width));

/** For every two coordinates, the sum of their products, at some scale. */
function momentsOf(sample: readonly Float64Array[], routines: Routines): Float64Array {
  const width = sample[0]!.length;
  const table = new Float64Array(width * sample.length);
  for (let at = 0; at < sample.length; at++) {
    for (let i = 0; i < width; i++) table[i * sample.length + at] = sample[at]![i]!;
  }
  const [columns, rough] = [rowsOf(table, sample.length), new RoughRows(routines, table, sample.length)];
  const moments = new Float64Array(width * width);
  for (let i = 0; i < width; i++) {
    if (i % BLOCK === 0) {
      columns.slice(i, i + BLOCK).forEach((column, slot) => round(column, rough.longest, rough.blocks.vectorAt(slot)));
      rough.blocks.multiply(0, Math.min(BLOCK, width - i));
    }
    moments.set(rough.blocks.productsAt(i % BLOCK).subarray(0, width), i * width);
  }
  const trace = columns.reduce((sum, _, i) => sum + moments[i * width + i]!, 0);
  for (let i = 0; i < width; i++) moments[i * width + i]! += 1 + RIDGE * trace;
  return moments;
}

/** Gram and Schmidt, in place. */
function orthonormalize(axes: Float64Array, width: number): void {
  const overlaps = new Float64Array(axes.length / width);
  for (let start = 0; start < axes.length; start += width) {
    const axis = axes.subarray(start, start + width);
    const length = Math.sqrt(squaredLengthOf(axis));
    for (let i = 0; i < width; i++) axis[i]! /= length;
    sumRows('product', axes.subarray(start + width), axis, overlaps);
    for (let later = 0, at = start + width; at < axes.length; later++) {
      const overlap = overlaps[later]!;
      for (let i = 0; i < width; i++) axes[at++]! -= overlap * axis[i]!;
    }
  }
}

/**
 * `count` orthonormal axes, end to end, with about those first along which the sample is longest. A few rounds of
 * orthogonal iteration come near enough, where all the eigenvectors would take longer than the search that they serve.
 */
export function principalAxes(sample: readonly Float64Array[], count: number, routines: Routines): Float64Array {
  const width = sample[0]!.length;
  const multiply = fixRows('product', momentsOf(sample, routines), width);
  const random = createRandom(1);
  const axes = Float64Array.from({ length: count * width }, () => random() - 0.5);
  for (let round = 0; round < ROUNDS; round++) {
    for (const axis of rowsOf(axes, width)) multiply(axis, axis);
    orthonormalize(axes, width);
  }
  // Twice leaves only the rounding of float64.
  orthonormalize(axes, width);
  return axes;
}
