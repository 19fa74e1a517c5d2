import type { Objective } from '../core/objective.js';
import { coverage, type CoverageOptions, type Items } from './coverage.js';
import { JaccardIndex } from './diverse-coverage/jaccard-index.js';
import { DiverseSelection } from './diverse-coverage/selection.js';
import { DiverseSets } from './diverse-coverage/sets.js';
import { readNames } from './names.js';
import { checkRange, LARGEST_QUANTITY } from './quantities.js';

export interface DiverseCoverageOptions extends CoverageOptions {
  /** λ: what a pair of identical elements costs, in the units of item values. The default is 0.1. */
  lambda?: number;
}

/**
 * Coverage by elements that are unlike each other: f(S) = coverage − λ · Σ over unordered pairs in S of their Jaccard
 * similarity, which is the items they share over the items that either has. The payload is that of `coverage`.
 */
export function diverseCoverage(options: DiverseCoverageOptions = {}): Objective<Items> {
  const { lambda = 0.1, values } = options;
  checkRange('lambda', lambda, 0, LARGEST_QUANTITY);
  const covered = coverage({ values });
  return {
    name: 'diverse-coverage',
    field: covered.field,
    monotone: false,
    mayBeNegative: lambda > 0,
    settings: { ...covered.settings, lambda },
    parse: (raw) => readNames(raw, 'items'),
    value(elements) {
      const earlier = new JaccardIndex();
      let similarity = 0;
      elements.forEach(({ payload }, slot) => {
        for (let at = earlier.findSimilar(payload) - 1; at >= 0; at--) similarity += earlier.similarities[at]!;
        earlier.add(slot, payload);
      });
      return covered.value(elements) - lambda * similarity;
    },
    createSets: () => new DiverseSets(covered.createSets(), lambda),
    createSelection: (pool) => DiverseSelection.over(pool, covered.createSelection(pool), lambda),
    demand: covered.demand,
    pricing: covered.pricing,
  };
}
