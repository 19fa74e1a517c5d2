import type { Incumbent } from '../incumbent.js';
import type { Steps } from '../steps.js';
import { coreOf, iterationsWithin, narrowTo, price } from './core.js';
import type { Matrix } from './matrix.js';
import { Residual } from './residual.js';
import { RowWeighting } from './row-weighting.js';
import { ScoredCover } from './scored-cover.js';

/** Even so few iterations of the relaxation give prices that help. */
const LEAST_ITERATIONS = 50;
/** A turn ends once this much work for each entry of the core has gained nothing. The last style to gain gets more. */
const PATIENCE = { first: 500, ofLeader: 3 };
/** Scores are whole numbers of about this size, so that their sums are exact. */
const SCORE_UNITS = 256;

/**
 * An item's first score is its price as a share of the mean, plus `floor`. The first style soon leaves the prices
 * behind, which suits pools whose bound is weak. The second keeps close to them, which suits pools of routes.
 */
const STYLES = [
  { floor: 0.5, raisesPerItem: Infinity },
  { floor: 0.05, raisesPerItem: 0.015 },
];

interface Core {
  readonly problem: Residual;
  readonly incumbent: Incumbent;
  /** By style, from its first turn on. */
  readonly searches: RowWeighting[];
}

/**
 * Row weighting on a core of the pool, for a cover of every item. A narrow core is quick to search, but the best cover
 * often needs elements that the prices think little of. So the core doubles when both styles have stalled. After the
 * whole pool it starts narrow again, with twice the patience.
 */
export class CoreSearch {
  private readonly whole: Residual;
  /** How many went into the prices. Without any, there is one style, and the core is the whole pool. */
  private iterations = 0;
  private core: Core | undefined;
  private width = 1;
  private patience = PATIENCE.first;
  private style = 0;
  private leader = 0;
  /** The work since the turn began or last gained. */
  private idle = 0;

  constructor(
    matrix: Matrix,
    readonly incumbent: Incumbent,
  ) {
    this.whole = Residual.whole(matrix, incumbent.goal, incumbent.meter);
  }

  /** Works the prices out afresh, if a round of this much work affords far better ones. */
  *price(work: number): Steps {
    const iterations = iterationsWithin(work, this.whole.matrix);
    if (this.incumbent.isOptimal || iterations < Math.max(LEAST_ITERATIONS, 2 * this.iterations)) return;
    yield* price(this.whole, this.incumbent, (this.iterations = iterations));
    this.core = undefined;
  }

  *run(work: number): Steps {
    const { incumbent } = this;
    const { meter } = incumbent;
    for (const end = meter.spent + work; meter.spent < end && !incumbent.isOptimal;) {
      const core = (this.core ??= yield* this.chooseCore());
      const search = (core.searches[this.style] ??= searchOf(core, STYLES[this.style]!));
      const [before, start] = [incumbent.best, meter.spent];
      const allowed = this.patience * core.problem.matrix.size * (this.style === this.leader ? PATIENCE.ofLeader : 1);
      yield* search.run(Math.min(allowed - this.idle, end - start));
      this.idle += meter.spent - start;
      if (incumbent.best !== before) [this.leader, this.idle] = [this.style, 0];
      else if (this.idle >= allowed) this.endTurn(core.problem === this.whole);
    }
  }

  private endTurn(isWhole: boolean): void {
    this.idle = 0;
    if (this.iterations === 0) return;
    this.style = (this.style + 1) % STYLES.length;
    if (this.style !== this.leader) return;
    if (isWhole) this.patience *= 2;
    // With no other core to try, the scores that the searches have learned are worth keeping.
    if (isWhole && this.width === 1) return;
    this.width = isWhole ? 1 : 2 * this.width;
    this.core = undefined;
  }

  private *chooseCore(): Steps<Core> {
    const { whole, incumbent, iterations } = this;
    const indices = iterations > 0 ? coreOf(whole, incumbent.best.members, this.width) : whole.indices;
    if (indices.length === whole.indices.length) return { problem: whole, incumbent, searches: [] };
    const problem = yield* narrowTo(indices, whole, incumbent, iterations);
    return { problem, incumbent: incumbent.within(indices), searches: [] };
  }
}

function searchOf({ problem, incumbent }: Core, { floor, raisesPerItem }: (typeof STYLES)[number]): RowWeighting {
  const { matrix, multipliers } = problem;
  const mean = multipliers.reduce((sum, multiplier) => sum + multiplier) / multipliers.length;
  const scores = multipliers.map((multiplier) => Math.round(SCORE_UNITS * ((multiplier / mean || 0) + floor)));
  const cover = new ScoredCover(matrix, incumbent.meter, scores);
  return new RowWeighting(matrix, incumbent, cover, raisesPerItem * matrix.itemCount);
}
