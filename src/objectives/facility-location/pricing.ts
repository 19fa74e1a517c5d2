import { iterationsFor, type Pricing, type PricingTask } from '../../core/bounds/prices.js';
import { FractionalKnapsack } from '../../core/search/lagrangian/knapsack.js';
import { type Dual, VolumeAscent } from '../../core/search/lagrangian/volume.js';
import type { Steps, WorkMeter } from '../../core/search/steps.js';
import type { Vector } from '../vectors/read-vector.js';
import { sumRows } from '../vectors/row-sums.js';
import type { References } from './references.js';

/** A point's λ is kept above its similarity to this many-th nearest of the answer, so that most similarities drop out. */
const FLOOR_RANK = 4;
/** A target is priced as a budget: the answer's weight, and then the weight that those prices say it needs. */
const ROUNDS_FOR_A_TARGET = 3;

/** Prices for facility location: c = Σ of λ over the points, and p(x) = Σ of max(0, similarity − λ). */
export function pointPricing(references: References): Pricing<Vector, readonly number[]> {
  return {
    *find(task) {
      const { goal, answer, former, meter, work } = task;
      const nearest = yield* nearestOf(references, task);
      const floors = nearest.at(-1)!;
      const relaxation = yield* relax(references, task, floors);
      const raises = floors.map((floor, point) => Math.max(0, (former?.terms ?? nearest[1]!)[point]! - floor));
      const rounds = goal.hasTarget ? ROUNDS_FOR_A_TARGET : 1;
      relaxation.budget = goal.hasTarget ? answer.weight : goal.budget;
      for (let round = 0; round < rounds; round++) {
        const ascent = new VolumeAscent(relaxation, raises, meter);
        yield* ascent.climb(iterationsFor(work / rounds, relaxation.size), -answer.value);
        const surplus = (-ascent.bound - goal.target) / relaxation.marginalRate;
        if (Number.isFinite(surplus)) relaxation.budget = Math.max(0, relaxation.budget - surplus);
      }
      const terms = Array.from(raises, (raise, point) => floors[point]! + raise);
      return { constant: terms.reduce((sum, price) => sum + price, 0), terms };
    },
    pricerOf(terms) {
      const prices = Float64Array.from(terms);
      const [scratch, sum] = [prices.slice(), new Float64Array(1)];
      return {
        priceOf({ payload }) {
          sumRows('excess', prices, references.peek(payload, scratch), sum);
          return sum[0]!;
        },
      };
    },
  };
}

/** By rank and point: the answer's highest similarities, or 0. */
function* nearestOf(references: References, { pool, answer }: PricingTask<Vector>): Steps<Float64Array[]> {
  const nearest = Array.from({ length: FLOOR_RANK }, () => new Float64Array(references.count));
  for (const member of answer.members) {
    references.similarities(pool[member]!.payload).forEach((similarity, point) => {
      for (const rank of nearest) if (similarity > rank[point]!) [rank[point], similarity] = [similarity, rank[point]!];
    });
    yield;
  }
  return nearest;
}

function* relax(references: References, task: PricingTask<Vector>, floors: Float64Array): Steps<PointRelaxation> {
  const rows: Row[] = [];
  const [points, excesses] = [new Int32Array(floors.length), floors.slice()];
  for (const { payload } of task.pool) {
    const similarities = references.similarities(payload);
    let count = 0;
    for (let point = 0; point < floors.length; point++) {
      if (similarities[point]! <= floors[point]!) continue;
      points[count] = point;
      excesses[count++] = similarities[point]! - floors[point]!;
    }
    rows.push({ points: points.slice(0, count), excesses: excesses.slice(0, count) });
    task.meter.spent += 4 * floors.length;
    if (task.meter.shouldPause()) yield;
  }
  return new PointRelaxation(rows, floors, task.weights, task.meter);
}

/** An element's similarities that are above their points' floors, and by how much. */
interface Row {
  readonly points: Int32Array;
  readonly excesses: Float64Array;
}

/** Minus the most value within a budget. A multiplier is how far a point's λ lies above its floor. */
class PointRelaxation implements Dual {
  readonly elementCount: number;
  readonly size: number;
  budget = 0;
  /** The price for each unit of weight at which the last evaluation stopped buying. */
  marginalRate = 0;
  private readonly prices: Float64Array;
  private readonly knapsack: FractionalKnapsack;

  constructor(
    private readonly rows: readonly Row[],
    private readonly floors: Float64Array,
    weights: Float64Array,
    private readonly meter: WorkMeter,
  ) {
    this.elementCount = rows.length;
    this.size = rows.reduce((sum, { points }) => sum + 2 * points.length + 20, 10 * floors.length);
    this.prices = new Float64Array(rows.length);
    this.knapsack = new FractionalKnapsack(weights, meter);
  }

  evaluate(raises: Float64Array, slope: Float64Array, taken: Float64Array): number {
    const { rows, prices, floors } = this;
    for (let element = 0; element < rows.length; element++) {
      const { points, excesses } = rows[element]!;
      let twice = 0;
      for (let at = 0; at < points.length; at++) {
        const above = excesses[at]! - raises[points[at]!]!;
        // Arithmetic, since a branch here could not be predicted.
        twice += above + Math.abs(above);
      }
      prices[element] = twice / 2;
    }
    this.marginalRate = this.knapsack.fill(prices, this.budget, taken);
    this.meter.spent += this.size;
    slope.fill(-1);
    let most = raises.reduce((sum, raise, point) => sum + raise + floors[point]!, 0);
    for (let element = 0; element < rows.length; element++) {
      if (taken[element] === 0) continue;
      const { points, excesses } = rows[element]!;
      most += taken[element]! * prices[element]!;
      for (let at = 0; at < points.length; at++)
        if (excesses[at]! > raises[points[at]!]!) slope[points[at]!]! += taken[element]!;
    }
    return -most;
  }
}
