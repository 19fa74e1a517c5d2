import type { DemandEntry } from '../../core/demand.js';
import { describeValue, UsageError } from '../../core/errors.js';
import { checkRange, LARGEST_QUANTITY } from '../quantities.js';
import { checkLength, type Vector } from '../vectors/read-vector.js';
import { type FixedRowSums, fixRows } from '../vectors/row-sums.js';
import { Ceilings } from './ceilings.js';
import { findOwnPoints } from './own-points.js';
import { bandwidthFor, digestOf, readIds, readPoints, toUnitLength } from './points.js';
import { readValues, topOf } from './values.js';

export const SIMILARITIES = ['cosine', 'rbf', 'dot'] as const;

export interface ReferenceOptions {
  /** The points to be represented, all of one length. An empty list starts a demand that changes. */
  references: readonly ArrayLike<number>[];
  /** What each point is worth, in the same order. The default is 1. */
  values?: ArrayLike<number>;
  /** Each point's name in assignments, in the same order. The default is its position, from 1. */
  ids?: readonly (string | number)[];
  /** The default is `cosine`, or `rbf` when a bandwidth is given. */
  similarity?: (typeof SIMILARITIES)[number];
  /** h in exp(−distance² / 2h²). The default is half the points' root-mean-square distance from their mean. */
  bandwidth?: number;
}

export type Measure = Pick<References, 'similarity' | 'bandwidth'>;

/** The similarity that the options ask for, checked. */
export function measureOf(options: Partial<ReferenceOptions>, points: readonly Vector[]): Measure {
  const { bandwidth, similarity = bandwidth === undefined ? 'cosine' : 'rbf' } = options;
  if (!SIMILARITIES.includes(similarity)) {
    throw new UsageError(`similarity must be one of ${SIMILARITIES.join(', ')}, not ${describeValue(similarity)}`);
  }
  if (bandwidth !== undefined && similarity !== 'rbf') {
    throw new UsageError(`a bandwidth goes with similarity "rbf", not with "${similarity}"`);
  }
  checkRange('bandwidth', bandwidth, 1 / LARGEST_QUANTITY, LARGEST_QUANTITY);
  return { similarity, bandwidth: similarity === 'rbf' ? (bandwidth ?? bandwidthFor(points)) : undefined };
}

/** How many similarities of stored elements are kept for reuse: 256 MiB of them, and a quarter more for their steps. */
const CACHE_SIZE = 2 ** 25;

/**
 * The reference points, and any vector's similarity to each. Here and in the files beside this one, a similarity is
 * already multiplied by its point's value. A negative one is left for the caller to ignore.
 */
export class References {
  readonly count: number;
  readonly dimensions: number;
  /** The most elements whose similarities are kept. */
  readonly capacity: number;
  /** Undefined where there is no quick way. */
  readonly ceilings: Ceilings | undefined;
  /** A power of two that no value exceeds. */
  readonly top: number;
  readonly similarity: (typeof SIMILARITIES)[number];
  readonly bandwidth: number | undefined;
  private readonly values: Float64Array | undefined;
  private readonly ids: readonly string[] | undefined;
  /** As they were given. */
  private readonly points: readonly Float64Array[];
  /** It is slow, and only a saved state needs it. */
  private digest: string | undefined;
  private readonly ownPointOf: ((vector: Vector) => number | undefined) | undefined;
  private readonly unit: Float64Array;
  private readonly isCosine: boolean;
  private readonly sumRows: FixedRowSums;
  /** Weak, so that an element's similarities go when it does. */
  private cache = new WeakMap<Vector, Float64Array>();
  private cached = 0;

  /** With `skipsOwn`, a point has a similarity of 0 to the element that it was sampled from. */
  constructor(options: Partial<ReferenceOptions> = {}, skipsOwn = false) {
    const points = readPoints(options.references);
    this.ownPointOf = skipsOwn ? findOwnPoints(points) : undefined;
    const { similarity, bandwidth } = measureOf(options, points);
    this.count = points.length;
    this.values = readValues(options.values, this.count);
    this.ids = readIds(options.ids, this.count);
    this.top = topOf(this.values);
    this.dimensions = points[0]!.length;
    this.capacity = Math.ceil(CACHE_SIZE / this.count);
    this.isCosine = similarity === 'cosine';
    this.bandwidth = bandwidth;
    this.similarity = similarity;

    const { dimensions: width, isCosine } = this;
    const rowsOf = (table: Float64Array) =>
      points.map((_, index) => table.subarray(index * width, (index + 1) * width));
    const given = new Float64Array(this.count * width);
    points.forEach((point, index) => given.set(point, index * width));
    this.points = rowsOf(given);
    const rows = isCosine ? given.slice() : given;
    if (isCosine) rowsOf(rows).forEach(toUnitLength);
    this.unit = new Float64Array(width);
    this.sumRows = fixRows(similarity === 'rbf' ? 'squaredDifference' : 'product', rows, width);
    this.ceilings = Ceilings.create({ rows, width, isCosine, bandwidth: this.bandwidth, values: this.values });
  }

  /** True if every similarity lies within ±`top`. */
  get isBounded(): boolean {
    return this.similarity !== 'dot';
  }

  /** The sum of the points' values. */
  get total(): number {
    return this.values?.reduce((sum, value) => sum + value, 0) ?? this.count;
  }

  get settings(): Record<string, string | number> {
    const { similarity, count, bandwidth, values } = this;
    this.digest ??= digestOf(this.points);
    return {
      similarity,
      references: `${count} points, digest ${this.digest}`,
      ...(bandwidth && { bandwidth }),
      ...(values && { values: `digest ${digestOf([values])}` }),
    };
  }

  entries(): DemandEntry[] {
    return this.points.map((point, at) => ({
      id: this.idAt(at),
      value: this.valueAt(at),
      need: 1,
      vector: [...point],
    }));
  }

  /** Throws a RecordError if the vector has another length than the points. */
  check(vector: Vector): Vector {
    checkLength(vector, this.dimensions, 'the reference points have');
    return vector;
  }

  idAt(point: number): string {
    return this.ids?.[point] ?? String(point + 1);
  }

  valueAt(point: number): number {
    return this.values?.[point] ?? 1;
  }

  /** The similarities as they are, not multiplied by the values. It may fill in `scratch`. */
  unweighted(vector: Vector, scratch: Float64Array): Float64Array {
    return this.values ? this.measure(vector, scratch) : this.peek(vector, scratch);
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

  private measure(vector: Vector, similarities: Float64Array): Float64Array {
    if (this.isCosine) this.unit.set(vector);
    this.sumRows(this.isCosine ? toUnitLength(this.unit) : vector, similarities);
    if (this.bandwidth !== undefined) {
      const scale = -1 / (2 * this.bandwidth ** 2);
      for (let point = 0; point < this.count; point++) similarities[point] = Math.exp(similarities[point]! * scale);
    }
    const own = this.ownPointOf?.(vector);
    if (own !== undefined) similarities[own] = 0;
    return similarities;
  }

  private compute(vector: Vector, similarities: Float64Array): Float64Array {
    this.measure(vector, similarities);
    const { values } = this;
    if (values) for (let point = 0; point < values.length; point++) similarities[point]! *= values[point]!;
    return similarities;
  }
}
