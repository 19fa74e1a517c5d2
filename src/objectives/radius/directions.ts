import { describeValue, UsageError } from '../../core/errors.js';
import { toUnitLength } from '../facility-location/points.js';
import type { Metric } from '../neighbours/neighbours.js';
import { readVector } from '../vectors/read-vector.js';
import { LEAST_LENGTH, LENGTH, squaredLengthOf } from '../vectors/rough-rows.js';
import type { Space } from './space.js';

/** A cosine exactly at the limit counts, though rounding may lower it by this much. */
const ROUNDING = 1e-12;

/** NaN for a vector of zeros, which is similar to nothing. */
function cosineOf(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let [product, aa, bb] = [0, 0, 0];
  for (let i = 0; i < a.length; i++) {
    product += a[i]! * b[i]!;
    aa += a[i]! * a[i]!;
    bb += b[i]! * b[i]!;
  }
  const squares = aa * bb;
  if (Math.min(aa, bb) > 1e-100 && squares < Infinity) return Math.max(-1, Math.min(1, product / Math.sqrt(squares)));
  const units = [a, b].map((vector) => toUnitLength(Float64Array.from(vector)));
  return units.every((unit) => unit.some(Boolean)) ? cosineOf(units[0]!, units[1]!) : NaN;
}

/** Vectors, by cosine. On the sphere of radius 1, a least cosine is a longest straight line. */
export function directions(minSimilarity: number): Space {
  if (typeof minSimilarity !== 'number' || !(Math.abs(minSimilarity) <= 1)) {
    throw new UsageError(
      `minSimilarity must be a cosine from -1 to 1, such as 0.9, not ${describeValue(minSimilarity)}`,
    );
  }
  return {
    field: 'vector',
    isSphere: false,
    within: String(minSimilarity),
    reach: Math.sqrt(2 - 2 * minSimilarity),
    readPoint: readVector,
    positionOf: (vector) => [...toUnitLength(Float64Array.from(vector))],
    measure: cosineOf,
  };
}

export function byCosine({ within, reach }: Space): Metric {
  const least = Number(within) - ROUNDING;
  return {
    reach: LENGTH * reach,
    doubt: LENGTH * Math.sqrt(2 * ROUNDING),
    place(vector, position) {
      position.set(vector);
      let length = Math.sqrt(squaredLengthOf(position));
      if (length < LEAST_LENGTH) length = Math.sqrt(squaredLengthOf(toUnitLength(position)));
      const scale = LENGTH / (length || 1);
      for (let i = 0; i < position.length; i++) position[i]! *= scale;
      return length > 0;
    },
    isNear: (a, b) => cosineOf(a, b) >= least,
  };
}
