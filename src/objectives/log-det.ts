import { type Element, ELEMENT_LIMITS } from '../core/element.js';
import { describeValue, UsageError } from '../core/errors.js';
import type { Objective } from '../core/objective.js';
import { Determinants } from './log-det/determinants.js';
import { LogDetSelection } from './log-det/selection.js';
import { LogDetSets } from './log-det/sets.js';
import { checkRange, LARGEST_QUANTITY } from './quantities.js';
import { checkLength, readVector, type Vector } from './vectors/read-vector.js';

export interface LogDetOptions {
  /** h in exp(−distance² / 2h²). Without it, h is half the root-mean-square length of the two vectors compared. */
  bandwidth?: number;
  /** σ, the noise: one element alone is worth ½ log(1 + 1/σ²). The default is 1. */
  sigma?: number;
  /** The length of every vector. Without it, the vectors stored so far set the length. */
  dimensions?: number;
}

const vectorsOf = (elements: readonly Element<Vector>[]): Vector[] => elements.map(({ payload }) => payload);

/**
 * Rewards vectors that are unlike each other: f(S) = ½ log det(I + K/σ²), where K holds the RBF similarities within
 * S. It is the information that noisy readings at S give about a Gaussian process.
 */
export function logDet(options: LogDetOptions = {}): Objective<Vector> {
  const { bandwidth, sigma = 1, dimensions } = options;
  checkRange('bandwidth', bandwidth, 1 / LARGEST_QUANTITY, LARGEST_QUANTITY);
  // Beyond this range, rounding would swamp the gains.
  checkRange('sigma', sigma, 0.001, 1000);
  checkRange('dimensions', dimensions, 1, ELEMENT_LIMITS.entries);
  if (dimensions !== undefined && !Number.isInteger(dimensions)) {
    throw new UsageError(`dimensions must be a whole number, not ${describeValue(dimensions)}`);
  }
  const settings = { bandwidth, precision: 1 / sigma ** 2 };
  const determinants = new Determinants(settings);
  return {
    name: 'log-det',
    field: 'vector',
    monotone: true,
    // A set of k elements has a factor of k²/2 numbers, and a target out of reach puts everything in one set.
    maxStoredElements: 5000,
    settings: { bandwidth: bandwidth ?? 'relative', sigma, ...(dimensions === undefined ? {} : { dimensions }) },
    parse(raw) {
      const vector = readVector(raw);
      if (dimensions !== undefined) checkLength(vector, dimensions, 'the dimensions setting asks for');
      return vector;
    },
    value: (elements) => determinants.halfLog(vectorsOf(elements)),
    createSets: () => new LogDetSets(settings),
    createSelection: (pool) => new LogDetSelection(settings, vectorsOf(pool)),
  };
}
