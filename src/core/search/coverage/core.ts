import type { Incumbent } from '../incumbent.js';
import type { Steps } from '../steps.js';
import { pick, type Matrix } from './matrix.js';
import { Residual } from './residual.js';

/** The relaxation gets a share of the work. An iteration takes about three passes over the matrix. */
const RELAXATION = { share: 0.2, passes: 3, mostIterations: 500, inCore: 100 };
/** A core of width 1 holds this many elements for each one chosen, and this many coverers of each item. */
const CORE = { perChosen: 16, perItem: 8 };

/** The work that a round needs for each iteration, and each entry of the matrix. */
export const WORK_PER_ITERATION = RELAXATION.passes / RELAXATION.share;

export const iterationsWithin = (work: number, { size }: Matrix): number =>
  Math.min(RELAXATION.mostIterations, work / (WORK_PER_ITERATION * size));

/** Improves the prices of the whole pool, and tells the incumbent of the bound that they prove. */
export function* price(whole: Residual, incumbent: Incumbent, iterations: number): Steps {
  const { goal } = incumbent;
  yield* whole.relax(iterations, goal.costOf(incumbent.best));
  if (!goal.hasTarget) return;
  const roundedDown = whole.bound * (1 - 1e-6);
  const bound = whole.matrix.weights.every(Number.isInteger) ? Math.ceil(roundedDown) : roundedDown;
  incumbent.leastWeight = Math.max(incumbent.leastWeight, bound);
}

/** The chosen elements, and those that the prices make look best, overall and for each item. */
export function coreOf({ matrix, penalties }: Residual, chosen: readonly number[], width = 1): number[] {
  const ranked = [...penalties.keys()].sort((a, b) => penalties[a]! - penalties[b]!);
  const core = new Set(chosen);
  const coverers = new Int32Array(matrix.itemCount);
  for (const [rank, element] of ranked.entries()) {
    const items = matrix.itemsOf(element);
    if (rank < width * CORE.perChosen * chosen.length && items.length > 0) core.add(element);
    for (const item of items) if (coverers[item]!++ < width * CORE.perItem) core.add(element);
  }
  return [...core];
}

/** The problem on these elements alone, with prices of its own. `iterations` is what the whole pool got. */
export function* narrowTo(
  core: readonly number[],
  whole: Residual,
  incumbent: Incumbent,
  iterations: number,
): Steps<Residual> {
  const { goal, meter, best } = incumbent;
  const { matrix, formerItems } = whole.matrix.restrict(core);
  const root = Residual.whole(matrix, goal, meter, pick(whole.multipliers, formerItems));
  yield;
  yield* root.relax(Math.min(RELAXATION.inCore, iterations / 2), goal.costOf(best));
  return root;
}
