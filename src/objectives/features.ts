import { describeValue, UsageError } from '../core/errors.js';
import type { Objective } from '../core/objective.js';
import { capped, type Curve, LOG1P, SQRT } from './features/curves.js';
import { type Features, forEachFeature, readFeatures } from './features/payload.js';
import { tangentPricing } from './features/pricing.js';
import { FeatureSelection } from './features/selection.js';
import { FeatureSets } from './features/sets.js';
import { checkRange, LARGEST_QUANTITY } from './quantities.js';

export type { Features };

export const CONCAVE_FUNCTIONS = ['sqrt', 'log1p', 'cap'] as const;

export interface FeaturesOptions {
  /** g. The default is `sqrt`, or `cap` when a cap is given. */
  concave?: (typeof CONCAVE_FUNCTIONS)[number];
  /** Makes g(t) = min(t, cap). */
  cap?: number;
}

function chooseCurve(name: string, cap: number | undefined): Curve {
  if (name === 'cap') {
    if (cap === undefined) throw new UsageError('concave "cap" needs a cap: the most that one feature counts for');
    checkRange('cap', cap, 1 / LARGEST_QUANTITY, LARGEST_QUANTITY);
    return capped(cap);
  }
  if (name !== 'sqrt' && name !== 'log1p') {
    throw new UsageError(`concave must be one of ${CONCAVE_FUNCTIONS.join(', ')}, not ${describeValue(name)}`);
  }
  if (cap !== undefined) throw new UsageError(`a cap goes with concave "cap", not with "${name}"`);
  return name === 'sqrt' ? SQRT : LOG1P;
}

/**
 * Rewards having some of every feature over much of a few: f(S) = Σ over features of g(the feature's total in S).
 * The payload is a list of amounts or an object of named amounts, each ≥ 0. A feature that is left out is 0.
 */
export function features(options: FeaturesOptions = {}): Objective<Features> {
  const { cap, concave = cap === undefined ? 'sqrt' : 'cap' } = options;
  const curve = chooseCurve(concave, cap);
  const { g } = curve;
  return {
    name: 'features',
    field: 'features',
    monotone: true,
    settings: cap === undefined ? { concave } : { concave, cap },
    parse: readFeatures,
    value(elements) {
      const sums = new Map<string | number, { total: number }>();
      for (const { payload } of elements) {
        forEachFeature(payload, (key, amount) => {
          const sum = sums.get(key);
          if (sum) sum.total += amount;
          else sums.set(key, { total: amount });
        });
      }
      let value = 0;
      for (const { total } of sums.values()) value += g(total);
      return value;
    },
    createSets: () => new FeatureSets(g),
    createSelection: (pool) => new FeatureSelection(g, pool),
    pricing: tangentPricing(curve),
  };
}
