import type { Problem } from '../problem.js';
import type { StoredElement } from '../state/types.js';
import { anneal } from './anneal.js';
import { Matrix } from './coverage/matrix.js';
import { coverageSearch } from './coverage/search.js';
import { demandsSearch } from './demands.js';
import type { Incumbent } from './incumbent.js';
import { ruinAndRecreate } from './ruin-and-recreate.js';
import { isConstrained } from './rules/pool.js';
import { searchUnderRules } from './rules/search.js';
import type { Searcher } from './steps.js';
import { Subset, weightsOf } from './subset.js';

/** Annealing is of no use if it can try each element fewer times than this. */
const LEAST_SWEEPS = 200;

/** The local search that suits the objective. */
export function chooseSearch<Payload>(
  problem: Problem<Payload>,
  pool: readonly StoredElement<Payload>[],
  incumbent: Incumbent,
): Searcher {
  const { objective, parts } = problem;
  // A bonus hides the matrix from the search for coverage.
  if (isConstrained(parts) || parts?.plain.incidence) return searchUnderRules(problem, pool, incumbent);
  const incidence = objective.incidence?.(pool);
  if (incidence) return coverageSearch(new Matrix(incidence, weightsOf(pool)), incumbent);
  const demands = objective.demands?.(pool);
  const general = forAnyObjective(Subset.of(objective, pool, incumbent.meter), incumbent);
  return demands ? demandsSearch(demands, weightsOf(pool), incumbent, general) : general;
}

function forAnyObjective(subset: Subset, incumbent: Incumbent): Searcher {
  return function* (work) {
    const canAnneal = work >= LEAST_SWEEPS * subset.poolSize * subset.queryCost;
    if (canAnneal) yield* anneal(subset, incumbent, 0.7 * work);
    yield* ruinAndRecreate(subset, incumbent, canAnneal ? 0.3 * work : work);
  };
}
