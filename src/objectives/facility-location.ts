import type { Objective } from '../core/objective.js';
import { demandOfPoints } from './facility-location/demand.js';
import { pointPricing } from './facility-location/pricing.js';
import { References, type ReferenceOptions, SIMILARITIES } from './facility-location/references.js';
import { FacilitySelection } from './facility-location/selection.js';
import { FacilitySets, raise } from './facility-location/sets.js';
import { checkLength, readVector, type Vector } from './vectors/read-vector.js';

export { SIMILARITIES };
export type FacilityLocationOptions = ReferenceOptions;

/**
 * Rewards having something close to every reference point: f(S) = Σ over the points of their value times their best
 * similarity to S, or 0 if that is more. The payload is a vector as long as the points.
 */
export function facilityLocation(options: FacilityLocationOptions): Objective<Vector> {
  const references = new References(options);
  return {
    name: 'facility-location',
    field: 'vector',
    monotone: true,
    get settings() {
      return references.settings;
    },
    parse(raw) {
      const vector = readVector(raw);
      checkLength(vector, references.dimensions, 'the reference points have');
      return vector;
    },
    value(elements) {
      const best = new Float64Array(references.count);
      for (const { payload } of elements) raise(best, references.similarities(payload));
      return best.reduce((sum, similarity) => sum + similarity, 0);
    },
    createSets: () => new FacilitySets(references),
    createSelection: (pool) => new FacilitySelection(references, pool),
    demand: demandOfPoints(references),
    pricing: pointPricing(references),
  };
}
