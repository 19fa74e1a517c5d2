import { lowerPrices, type PoolPrices } from '../../core/bounds/lower-prices.js';
import type { Pricer, Pricing, PricingTask } from '../../core/bounds/prices.js';
import type { Steps } from '../../core/search/steps.js';
import type { Vector } from '../vectors/read-vector.js';
import { sumRows } from '../vectors/row-sums.js';
import type { References } from './references.js';

/** A point's λ is kept above its similarity to this many-th nearest of the answer, so that most similarities drop out. */
const FLOOR_RANK = 4;

/** Prices for facility location: c = Σ of λ over the points, and p(x) = Σ of max(0, similarity − λ). */
export function pointPricing(references: References): Pricing<Vector, readonly number[]> {
  return {
    mostUnasked: references.capacity,
    *find(task) {
      const nearest = yield* nearestOf(references, task);
      const floors = nearest.at(-1)!;
      const start = task.former?.terms ?? nearest[1]!;
      const raises = floors.map((floor, point) => Math.max(0, start[point]! - floor));
      yield* lowerPrices(pricesAbove(floors, yield* rowsAbove(floors, references, task)), raises, task);
      const terms = Array.from(raises, (raise, point) => floors[point]! + raise);
      return { constant: terms.reduce((sum, price) => sum + price, 0), terms };
    },
    pricerOf: (terms) => pointPricer(references, Float64Array.from(terms)),
  };
}

function pointPricer(references: References, prices: Float64Array): Pricer<Vector> {
  const { ceilings } = references;
  const sum = new Float64Array(1);
  const floorsByRange = new Map<number, Int16Array>();
  /** Never too low, and a tenth of the work. */
  function roughPriceOf(vector: Vector): number {
    const range = ceilings?.rangeFor(vector) ?? 0;
    if (!ceilings?.load(vector, range)) return Infinity;
    if (!floorsByRange.has(range)) floorsByRange.set(range, ceilings.floorsOf(prices));
    ceilings.seats.ask(0, floorsByRange.get(range)!, sum, 0);
    ceilings.seats.flush(sum);
    return sum[0]!;
  }
  return {
    priceOf({ payload }, ignored) {
      if (ignored > 0 && roughPriceOf(payload) <= ignored) return 0;
      sumRows('excess', prices, references.peek(payload), sum);
      return sum[0]!;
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

/** An element's similarities that are above their points' floors, and by how much. */
interface Row {
  readonly points: Int32Array;
  readonly excesses: Float64Array;
}

function* rowsAbove(floors: Float64Array, references: References, task: PricingTask<Vector>): Steps<Row[]> {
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
  return rows;
}

/** A multiplier is how far a point's λ lies above its floor. */
function pricesAbove(floors: Float64Array, rows: readonly Row[]): PoolPrices {
  return {
    base: floors.reduce((sum, floor) => sum + floor, 0),
    size: rows.reduce((sum, { points }) => sum + 2 * points.length + 20, 10 * floors.length),
    priceAll(raises, prices) {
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
    },
    addFall(element, share, raises, slope) {
      const { points, excesses } = rows[element]!;
      for (let at = 0; at < points.length; at++) if (excesses[at]! > raises[points[at]!]!) slope[points[at]!]! += share;
    },
  };
}
