import type { DemandEntry } from '../../core/demand.js';
import { describeValue, UsageError } from '../../core/errors.js';
import { checkRange, LARGEST_QUANTITY } from '../quantities.js';
import { checkLength, type Vector } from '../vectors/read-vector.js';
import { squaredLengthOf } from '../vectors/rough-rows.js';
import { Ceilings } from './ceilings.js';
import { ExactSimilarities } from './exact.js';
import { findOwnPoints } from './own-points.js';
import { bandwidthFor, digestOf, hashOf, readIds, readPoints, toUnitLength } from './points.js';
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
  /** What the points would be worth if each had itself for an element. */
  readonly ideal: number;
  readonly everyPoint: Int32Array;
  readonly similarity: (typeof SIMILARITIES)[number];
  readonly bandwidth: number | undefined;
  private readonly values: Float64Array | undefined;
  private readonly ids: readonly string[] | undefined;
  /** As they were given. */
  private readonly points: readonly Vector[];
  /** It is slow, and only a saved state needs it. */
  private digest: string | undefined;
  private readonly exact: ExactSimilarities;
  /** Weak, so that an element's similarities go when it does. */
  private cache = new WeakMap<Vector, Float64Array>();
  private cached = 0;

  /** With `skipsOwn`, a point has a similarity of 0 to the element that it was sampled from. */
  constructor(options: Partial<ReferenceOptions> = {}, skipsOwn = false) {
    const points = (this.points = readPoints(options.references));
    const { similarity, bandwidth } = measureOf(options, points);
    this.count = points.length;
    this.values = readValues(options.values, this.count);
    this.ids = readIds(options.ids, this.count);
    this.top = topOf(this.values);
    this.dimensions = points[0]!.length;
    this.capacity = Math.ceil(CACHE_SIZE / this.count);
    this.bandwidth = bandwidth;
    this.similarity = similarity;

    const [width, isCosine] = [this.dimensions, similarity === 'cosine'];
    const rows = new Float64Array(this.count * width);
    points.forEach((point, index) => {
      rows.set(point, index * width);
      if (isCosine) toUnitLength(rows.subarray(index * width, (index + 1) * width));
    });
    const table = { rows, width, isCosine, bandwidth, values: this.values };
    this.exact = new ExactSimilarities(table, skipsOwn ? findOwnPoints(points) : undefined);
    this.ceilings = Ceilings.create(table);
    this.everyPoint = this.exact.everyPoint;
    const ownOf = (point: Vector, at: number): number => this.valueAt(at) * squaredLengthOf(point);
    this.ideal = this.isBounded ? this.total : this.points.reduce((sum, point, at) => sum + ownOf(point, at), 0);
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

  /** These vectors' rough products will be wanted next, in this order. */
  expect(vectors: readonly Vector[]): void {
    this.ceilings?.ahead.expect(vectors.filter(({ length }) => length === this.dimensions));
  }

  idAt(point: number): string {
    return this.ids?.[point] ?? String(point + 1);
  }

  valueAt(point: number): number {
    return this.values?.[point] ?? 1;
  }

  pointAt(point: number): Vector {
    return this.points[point]!;
  }

  /** The points' numbers, in an order that looks random and depends only on their vectors. */
  scrambled(): number[] {
    const scratch = new Float64Array(this.dimensions);
    const hashes = this.points.map((point) => (scratch.set(point), hashOf(scratch)));
    return [...hashes.keys()].sort((a, b) => hashes[a]! - hashes[b]!);
  }

  /** The similarities as they are, not multiplied by the values. It may fill in `scratch`. */
  unweighted(vector: Vector, scratch: Float64Array): Float64Array {
    return this.values ? this.exact.unweighted(vector, scratch) : this.peek(vector);
  }

  /** For a stored element: the result is kept for next time. */
  similarities(vector: Vector): Float64Array {
    return this.cache.get(vector) ?? this.remember(vector, this.peek(vector).slice());
  }

  /** For an element that may be turned down. The result holds until another vector is asked about. */
  peek(vector: Vector): Float64Array {
    return this.at(vector, this.everyPoint);
  }

  /** Like `peek`, but right only at these points. */
  at(vector: Vector, points: Int32Array): Float64Array {
    return this.cache.get(vector) ?? this.exact.at(vector, points);
  }

  private remember(vector: Vector, similarities: Float64Array): Float64Array {
    if (this.cached++ === this.capacity) {
      this.cache = new WeakMap();
      this.cached = 1;
    }
    this.cache.set(vector, similarities);
    return similarities;
  }
}
