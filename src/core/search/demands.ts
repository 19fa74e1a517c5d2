import type { Demands } from '../objective.js';
import { Matrix } from './coverage/matrix.js';
import { RowWeighting } from './coverage/row-weighting.js';
import { ScoredDemands } from './coverage/scored-demands.js';
import type { Incumbent } from './incumbent.js';
import type { Searcher } from './steps.js';

/** Row weighting presses on every unmet need, which misleads it once the target can spare more than this share. */
const MOST_SPARE = 0.02;
/** A share of 100% falls short of the whole by a rounding allowance. */
const NO_SPARE = 1e-9;

/** The search for needs: row weighting when nearly all of them must be met, and otherwise the one for any objective. */
export function demandsSearch(
  demands: Demands,
  weights: Float64Array,
  incumbent: Incumbent,
  general: Searcher,
): Searcher {
  const matrix = new Matrix(demands, weights);
  const rows = new ScoredDemands(matrix, demands, incumbent.meter);
  const spare = 1 - incumbent.goal.target / rows.mostValue;
  if (incumbent.goal.target === Infinity || spare > MOST_SPARE) return general;
  const rowWeighting = new RowWeighting(matrix, incumbent, rows);
  const share = spare > NO_SPARE ? 0.5 : 1;
  return function* (work) {
    if (share < 1) yield* general((1 - share) * work);
    yield* rowWeighting.run(share * work);
  };
}
