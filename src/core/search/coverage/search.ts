import type { Steps } from '../steps.js';
import { anneal } from '../anneal.js';
import type { Incumbent } from '../incumbent.js';
import { ruinAndRecreate } from '../ruin-and-recreate.js';
import type { Matrix } from './matrix.js';
import { Relaxation } from './relaxation.js';
import { rowWeighting } from './row-weighting.js';
import { ScoredCover } from './scored-cover.js';

/** The relaxation gets a share of the work, and is skipped if that buys too few iterations to settle. */
const RELAXATION = { share: 0.15, leastIterations: 100, mostIterations: 400 };
/** The core holds this many elements for each one chosen, and this many coverers of each item. */
const CORE = { perChosen: 8, perItem: 4 };
/** Row weighting presses on every uncovered item, which misleads it once the target can spare more than this share. */
const MOST_SPARE_FOR_ROW_WEIGHTING = 0.04;

/**
 * The search for weighted coverage. Lagrangian prices give a lower bound and a core of promising elements, which
 * row weighting searches when nearly every item is wanted, and annealing when many can be spared.
 */
export function* coverageSearch(matrix: Matrix, incumbent: Incumbent, work: number): Steps {
  const { goal, meter } = incumbent;
  const end = meter.spent + work;
  const iterations = Math.min(RELAXATION.mostIterations, (RELAXATION.share * work) / (3 * matrix.size));
  if (goal.target === Infinity || iterations < RELAXATION.leastIterations) {
    return yield* searchLocally(matrix, incumbent, work);
  }

  const relaxation = new Relaxation(matrix, goal.target, meter);
  yield* relaxation.optimize(iterations, incumbent.best.weight);
  const roundedDown = relaxation.lowerBound * (1 - 1e-6);
  incumbent.leastWeight = matrix.weights.every(Number.isInteger) ? Math.ceil(roundedDown) : roundedDown;
  const core = coreOf(matrix, relaxation.reducedWeights(), incumbent.best.members);
  yield* incumbent.within(core, (part) => searchLocally(matrix.restrict(core), part, end - meter.spent));
}

function* searchLocally(matrix: Matrix, incumbent: Incumbent, work: number): Steps {
  const { goal, meter } = incumbent;
  const spare = matrix.totalValue - goal.target;
  if (goal.target === Infinity) {
    const subset = ScoredCover.subset(matrix, meter);
    yield* anneal(subset, incumbent, 0.8 * work);
    yield* ruinAndRecreate(subset, incumbent, 0.2 * work);
  } else if (matrix.values.every((value) => value > spare)) {
    yield* rowWeighting(matrix, incumbent, work);
  } else if (spare > MOST_SPARE_FOR_ROW_WEIGHTING * matrix.totalValue) {
    yield* anneal(ScoredCover.subset(matrix, meter), incumbent, work);
  } else {
    yield* anneal(ScoredCover.subset(matrix, meter), incumbent, work / 2);
    yield* rowWeighting(matrix, incumbent, work / 2);
  }
}

/** The chosen elements, and those that the prices make look best, overall and for each item. */
function coreOf(matrix: Matrix, reducedWeights: Float64Array, chosen: readonly number[]): number[] {
  const byPromise = (a: number, b: number): number => reducedWeights[a]! - reducedWeights[b]!;
  const ranked = [...reducedWeights.keys()].sort(byPromise);
  const core = new Set(chosen);
  const coverers = new Int32Array(matrix.itemCount);
  for (const [rank, element] of ranked.entries()) {
    if (rank < CORE.perChosen * chosen.length) core.add(element);
    for (const item of matrix.itemsOf(element)) if (coverers[item]!++ < CORE.perItem) core.add(element);
  }
  return [...core];
}
