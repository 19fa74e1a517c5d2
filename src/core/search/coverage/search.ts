import { anneal } from '../anneal.js';
import type { Incumbent } from '../incumbent.js';
import { ruinAndRecreate } from '../ruin-and-recreate.js';
import type { Searcher, Steps } from '../steps.js';
import { coreOf, iterationsWithin, narrowTo, price, WORK_PER_ITERATION } from './core.js';
import { Dives } from './dive.js';
import { fullCoverSearch } from './full-cover.js';
import type { Matrix } from './matrix.js';
import { Residual } from './residual.js';
import { RowWeighting } from './row-weighting.js';
import { ScoredCover } from './scored-cover.js';

/** On a pool so large that a round buys fewer iterations of the relaxation, annealing needs that work. */
const LEAST_ITERATIONS = 130;
/** The least work of a round that gets prices, for each entry of the matrix. */
export const PRICED_WORK_PER_ENTRY = LEAST_ITERATIONS * WORK_PER_ITERATION;
/** Dives open, and go on if they gain. The search without prices follows, and gets the rest only if it did better. */
const TURNS = { opening: 0.15, priced: 0.35, plain: 0.15 };
/** Row weighting presses on every uncovered item, which misleads it once the target can spare more than this share. */
const MOST_SPARE_FOR_ROW_WEIGHTING = 0.04;

/** The search for weighted coverage. */
export function coverageSearch(matrix: Matrix, incumbent: Incumbent): Searcher {
  const spare = matrix.totalValue - incumbent.goal.target;
  const wantsEveryItem = incumbent.isMet && matrix.values.every((value) => value > spare);
  return wantsEveryItem ? fullCoverSearch(matrix, incumbent) : (work) => searchForPart(matrix, incumbent, work);
}

/**
 * For a budget, or a target that can spare some items. Lagrangian multipliers give a bound and a core of promising
 * elements, and then guide dives. Where they say little, as among equal weights, annealing does better.
 */
function* searchForPart(matrix: Matrix, incumbent: Incumbent, work: number): Steps {
  const { goal, meter } = incumbent;
  const end = meter.spent + work;
  const iterations = iterationsWithin(work, matrix);
  if (iterations < LEAST_ITERATIONS) return yield* searchPlainly(matrix, incumbent, work);

  const whole = Residual.whole(matrix, goal, meter);
  yield* price(whole, incumbent, iterations);
  const core = coreOf(whole, incumbent.best.members);
  const root = yield* narrowTo(core, whole, incumbent, iterations);
  if (meter.spent < end) yield* takeTurns(root, incumbent.within(core), end - meter.spent);
}

function* takeTurns(root: Residual, incumbent: Incumbent, work: number): Steps {
  const { matrix } = root;
  const end = incumbent.meter.spent + work;
  const dives = new Dives(root, incumbent);
  const start = incumbent.best;
  yield* dives.run(TURNS.opening * work);
  // The prices have led nowhere, and one long annealing beats several short ones.
  if (incumbent.best === start) return yield* searchPlainly(matrix, incumbent, end - incumbent.meter.spent);
  yield* dives.run(TURNS.priced * work);
  const before = incumbent.best;
  yield* searchPlainly(matrix, incumbent, TURNS.plain * work);
  const rest = end - incumbent.meter.spent;
  if (rest > 0) yield* incumbent.best === before ? dives.run(rest) : searchPlainly(matrix, incumbent, rest);
}

function* searchPlainly(matrix: Matrix, incumbent: Incumbent, work: number): Steps {
  const { goal, meter } = incumbent;
  const subset = ScoredCover.subset(matrix, meter);
  if (!goal.hasTarget) {
    yield* anneal(subset, incumbent, 0.8 * work);
    yield* ruinAndRecreate(subset, incumbent, 0.2 * work);
  } else if (matrix.totalValue - goal.target > MOST_SPARE_FOR_ROW_WEIGHTING * matrix.totalValue) {
    yield* anneal(subset, incumbent, work);
  } else {
    yield* anneal(subset, incumbent, work / 2);
    yield* new RowWeighting(matrix, incumbent).run(work / 2);
  }
}
