import { createHash } from 'node:crypto';
import { nameOf } from '../../core/element.js';
import { RecordError, UsageError } from '../../core/errors.js';
import { isList, LARGEST_QUANTITY } from '../quantities.js';
import { checkLength, readVector, type Vector } from '../vectors/read-vector.js';
import { squaredLengthOf } from '../vectors/rough-rows.js';

/** The most numbers in all the points together, which must fit in a WebAssembly memory. */
const LARGEST_TABLE = 100_000_000;

export function readPoints(references: unknown): Vector[] {
  if (!Array.isArray(references) || references.length === 0) {
    throw new UsageError('facility-location needs references: at least one point to be represented');
  }
  const dimensions = isList(references[0]) ? references[0].length : 0;
  if (references.length * dimensions > LARGEST_TABLE) {
    throw new UsageError(`the reference points hold more than ${LARGEST_TABLE} numbers; use a sample of them`);
  }
  return references.map((raw, index) => {
    try {
      const point = readVector(raw);
      checkLength(point, dimensions, 'the first point has');
      return point;
    } catch (error) {
      if (error instanceof RecordError) throw new UsageError(`reference point ${index + 1}: ${error.message}`);
      throw error;
    }
  });
}

export function readIds(ids: readonly unknown[] | undefined, count: number): string[] | undefined {
  if (ids === undefined) return undefined;
  const names = new Set(Array.isArray(ids) ? ids.flatMap((id) => nameOf(id) || []) : []);
  if (names.size === count && ids.length === count) return [...names];
  throw new UsageError(`ids must be a list of ${count} different names, one for each reference point`);
}

/** In place. A vector of zeros stays as it is, and is similar to nothing. */
export function toUnitLength(vector: Float64Array): Float64Array {
  // Dividing by the largest entry first keeps tiny squares from rounding to 0.
  let largest = 0;
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]!));
  if (largest === 0) return vector;
  for (let i = 0; i < vector.length; i++) vector[i]! /= largest;
  const length = Math.sqrt(squaredLengthOf(vector));
  for (let i = 0; i < vector.length; i++) vector[i]! /= length;
  return vector;
}

/** Quick, and good enough to shuffle by. */
export function hashOf(point: Float64Array): number {
  const words = new Int32Array(point.buffer, point.byteOffset, 2 * point.length);
  let hash = 0;
  for (let i = 0; i < words.length; i++) {
    hash = Math.imul(hash ^ words[i]!, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

export function digestOf(points: readonly (Vector | Float64Array)[]): string {
  const digest = createHash('sha256');
  for (const point of points) digest.update(`${point.join()}\n`);
  return digest.digest('hex').slice(0, 16);
}

export function bandwidthFor(points: readonly Vector[]): number {
  if (points.length === 0) throw new UsageError('a demand that changes cannot settle the bandwidth, so give one');
  const mean = points[0]!.map((_, axis) => points.reduce((sum, point) => sum + point[axis]!, 0) / points.length);
  let squares = 0;
  for (const point of points) point.forEach((entry, axis) => (squares += (entry - mean[axis]!) ** 2));
  // Rounded, so that the order of the points does not show in it.
  const bandwidth = Number((Math.sqrt(squares / points.length) / 2).toPrecision(6));
  if (bandwidth >= 1 / LARGEST_QUANTITY) return bandwidth;
  throw new UsageError('the reference points are all the same, so give a bandwidth');
}
