import { anneal } from '../anneal.js';
import type { Incumbent } from '../incumbent.js';
import { ruinAndRecreate } from '../ruin-and-recreate.js';
import type { Steps } from '../steps.js';
import { Dives } from './dive.js';
import { pick, type Matrix } from './matrix.js';
import { PenaltyWalk } from './penalty-walk.js';
import { Residual } from './residual.js';
import { rowWeighting } from './row-weighting.js';
import { ScoredCover } from './scored-cover.js';

/** The relaxation gets a share of the work, and is skipped if that buys too few iterations. */
const RELAXATION = { share: 0.2, mostIterations: 500, inCore: 100 };
/** Rough prices still guide a cover of every item. For any other goal on so large a pool, annealing needs that work. */
const LEAST_ITERATIONS = { everyItem: 50, other: 130 };
/** The core holds this many elements for each one chosen, and this many coverers of each item. */
const CORE = { perChosen: 16, perItem: 8 };
/** Dives open. The search on prices follows, then the one without. That one gets the rest only if it did better. */
const TURNS = { opening: 0.15, priced: 0.35, plain: 0.15 };
/** Row weighting presses on every uncovered item, which misleads it once the target can spare more than this share. */
const MOST_SPARE_FOR_ROW_WEIGHTING = 0.04;

/**
 * The search for weighted coverage. Lagrangian multipliers give a bound and a core of promising elements. They then
 * guide dives, and a walk if every item is wanted. Where they say little, as among equal weights, row weighting
 * and annealing do better.
 */
export function* coverageSearch(matrix: Matrix, incumbent: Incumbent, work: number): Steps {
  const { goal, meter } = incumbent;
  const end = meter.spent + work;
  const iterations = Math.min(RELAXATION.mostIterations, (RELAXATION.share * work) / (3 * matrix.size));
  const leastIterations = LEAST_ITERATIONS[wantsEveryItem(matrix, incumbent) ? 'everyItem' : 'other'];
  if (iterations < leastIterations) return yield* searchPlainly(matrix, incumbent, work);

  const whole = Residual.whole(matrix, goal, meter);
  yield* whole.relax(iterations, goal.costOf(incumbent.best));
  if (goal.hasTarget) {
    const roundedDown = whole.bound * (1 - 1e-6);
    incumbent.leastWeight = matrix.weights.every(Number.isInteger) ? Math.ceil(roundedDown) : roundedDown;
  }
  const core = coreOf(whole, incumbent.best.members);
  const part = matrix.restrict(core);
  const root = Residual.whole(part.matrix, goal, meter, pick(whole.multipliers, part.formerItems));
  yield* root.relax(Math.min(RELAXATION.inCore, iterations / 2), goal.costOf(incumbent.best));
  if (meter.spent < end) yield* incumbent.within(core, (inCore) => takeTurns(root, inCore, end - meter.spent));
}

function wantsEveryItem({ values, totalValue }: Matrix, { goal }: Incumbent): boolean {
  return goal.hasTarget && values.every((value) => value > totalValue - goal.target);
}

function* takeTurns(root: Residual, incumbent: Incumbent, work: number): Steps {
  const { matrix, multipliers } = root;
  const end = incumbent.meter.spent + work;
  const dives = new Dives(root, incumbent);
  const start = incumbent.best;
  yield* dives.run(TURNS.opening * work);
  const isFullCover = wantsEveryItem(matrix, incumbent);
  // The prices have led nowhere, and one long annealing beats several short ones.
  if (incumbent.best === start && !isFullCover)
    return yield* searchPlainly(matrix, incumbent, end - incumbent.meter.spent);
  const priced = isFullCover ? new PenaltyWalk(matrix, multipliers, incumbent) : dives;
  yield* priced.run(TURNS.priced * work);
  const before = incumbent.best;
  yield* searchPlainly(matrix, incumbent, TURNS.plain * work);
  const rest = end - incumbent.meter.spent;
  if (rest > 0) yield* incumbent.best === before ? priced.run(rest) : searchPlainly(matrix, incumbent, rest);
}

function* searchPlainly(matrix: Matrix, incumbent: Incumbent, work: number): Steps {
  const { goal, meter } = incumbent;
  if (!goal.hasTarget) {
    const subset = ScoredCover.subset(matrix, meter);
    yield* anneal(subset, incumbent, 0.8 * work);
    yield* ruinAndRecreate(subset, incumbent, 0.2 * work);
  } else if (wantsEveryItem(matrix, incumbent)) {
    yield* rowWeighting(matrix, incumbent, work);
  } else if (matrix.totalValue - goal.target > MOST_SPARE_FOR_ROW_WEIGHTING * matrix.totalValue) {
    yield* anneal(ScoredCover.subset(matrix, meter), incumbent, work);
  } else {
    yield* anneal(ScoredCover.subset(matrix, meter), incumbent, work / 2);
    yield* rowWeighting(matrix, incumbent, work / 2);
  }
}

/** The chosen elements, and those that the prices make look best, overall and for each item. */
function coreOf({ matrix, penalties }: Residual, chosen: readonly number[]): number[] {
  const ranked = [...penalties.keys()].sort((a, b) => penalties[a]! - penalties[b]!);
  const core = new Set(chosen);
  const coverers = new Int32Array(matrix.itemCount);
  for (const [rank, element] of ranked.entries()) {
    const items = matrix.itemsOf(element);
    if (rank < CORE.perChosen * chosen.length && items.length > 0) core.add(element);
    for (const item of items) if (coverers[item]!++ < CORE.perItem) core.add(element);
  }
  return [...core];
}
