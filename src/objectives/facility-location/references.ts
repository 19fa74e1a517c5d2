import { createHash } from 'node:crypto';
import { describeValue, RecordError, UsageError } from '../../core/errors.js';
import { checkRange, isList, LARGEST_QUANTITY } from '../quantities.js';
import { checkLength, readVector, type Vector } from '../vectors/read-vector.js';
import { type FixedRowSums, fixRows } from '../vectors/row-sums.js';

export const SIMILARITIES = ['cosine', 'rbf', 'dot'] as const;

export interface ReferenceOptions {
  /** The points to be represented, all of one length. */
  references: readonly ArrayLike<number>[];
  /** The default is `cosine`, or `rbf` when a bandwidth is given. */
  similarity?: (typeof SIMILARITIES)[number];
  /** h in exp(−distance² / 2h²). The default is half the points' root-mean-square distance from their mean. */
  bandwidth?: number;
}

/** How many similarities of stored elements are kept for reuse: 256 MiB of them. */
const CACHE_SIZE = 2 ** 25;
/** The most numbers in all the points together, which must fit in a WebAssembly memory. */
const LARGEST_TABLE = 100_000_000;

function readPoints(references: unknown): Vector[] {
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

/** A vector of zeros stays as it is, and is similar to nothing. */
function toUnitLength(vector: Vector): Vector {
  // Dividing by the largest entry first keeps tiny squares from rounding to 0.
  const largest = vector.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  if (largest === 0) return vector;
  const length = Math.sqrt(vector.reduce((sum, entry) => sum + (entry / largest) ** 2, 0));
  return vector.map((entry) => entry / largest / length);
}

function bandwidthFor(points: readonly Vector[]): number {
  const mean = points[0]!.map((_, axis) => points.reduce((sum, point) => sum + point[axis]!, 0) / points.length);
  let squares = 0;
  for (const point of points) point.forEach((entry, axis) => (squares += (entry - mean[axis]!) ** 2));
  // Rounded, so that the order of the points does not show in it.
  const bandwidth = Number((Math.sqrt(squares / points.length) / 2).toPrecision(6));
  if (bandwidth >= 1 / LARGEST_QUANTITY) return bandwidth;
  throw new UsageError('the reference points are all the same, so give a bandwidth');
}

/** The reference points, and any vector's similarity to each. A negative similarity is left for the caller to ignore. */
export class References {
  readonly count: number;
  readonly dimensions: number;
  readonly settings: Record<string, string | number>;
  /** The most elements whose similarities are kept. */
  readonly capacity: number;
  private readonly isCosine: boolean;
  private readonly bandwidth: number | undefined;
  private readonly sumRows: FixedRowSums;
  /** Weak, so that an element's similarities go when it does. */
  private cache = new WeakMap<Vector, Float64Array>();
  private cached = 0;

  constructor(options: Partial<ReferenceOptions> = {}) {
    const { bandwidth, similarity = bandwidth === undefined ? 'cosine' : 'rbf' } = options;
    if (!SIMILARITIES.includes(similarity)) {
      throw new UsageError(`similarity must be one of ${SIMILARITIES.join(', ')}, not ${describeValue(similarity)}`);
    }
    if (bandwidth !== undefined && similarity !== 'rbf') {
      throw new UsageError(`a bandwidth goes with similarity "rbf", not with "${similarity}"`);
    }
    checkRange('bandwidth', bandwidth, 1 / LARGEST_QUANTITY, LARGEST_QUANTITY);
    const points = readPoints(options.references);
    this.count = points.length;
    this.dimensions = points[0]!.length;
    this.capacity = Math.ceil(CACHE_SIZE / this.count);
    this.isCosine = similarity === 'cosine';
    this.bandwidth = similarity === 'rbf' ? (bandwidth ?? bandwidthFor(points)) : undefined;

    const table = new Float64Array(this.count * this.dimensions);
    const digest = createHash('sha256');
    points.forEach((point, index) => {
      digest.update(`${point.join()}\n`);
      table.set(this.isCosine ? toUnitLength(point) : point, index * this.dimensions);
    });
    this.sumRows = fixRows(similarity === 'rbf' ? 'squaredDifference' : 'product', table, this.dimensions);
    this.settings = { similarity, references: `${this.count} points, digest ${digest.digest('hex').slice(0, 16)}` };
    if (this.bandwidth !== undefined) this.settings.bandwidth = this.bandwidth;
  }

  /** For a stored element: the result is kept for next time. */
  similarities(vector: Vector): Float64Array {
    return this.cache.get(vector) ?? this.remember(vector, this.compute(vector, new Float64Array(this.count)));
  }

  /** For an element that may be turned down: what was kept before, or else `scratch`, filled in. */
  peek(vector: Vector, scratch: Float64Array): Float64Array {
    return this.cache.get(vector) ?? this.compute(vector, scratch);
  }

  remember(vector: Vector, similarities: Float64Array): Float64Array {
    if (this.cached++ === this.capacity) {
      this.cache = new WeakMap();
      this.cached = 1;
    }
    this.cache.set(vector, similarities);
    return similarities;
  }

  private compute(vector: Vector, similarities: Float64Array): Float64Array {
    this.sumRows(this.isCosine ? toUnitLength(vector) : vector, similarities);
    if (this.bandwidth !== undefined) {
      const scale = -1 / (2 * this.bandwidth ** 2);
      for (let point = 0; point < this.count; point++) similarities[point] = Math.exp(similarities[point]! * scale);
    }
    return similarities;
  }
}
