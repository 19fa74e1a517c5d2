import type { Incidence } from '../objective.js';
import { Matrix } from '../search/coverage/matrix.js';
import { Relaxation, startingMultipliers } from '../search/coverage/relaxation.js';
import { VolumeAscent } from '../search/lagrangian/volume.js';
import type { Steps } from '../search/steps.js';
import { iterationsFor, type PricingTask } from './prices.js';

/**
 * λ for each item of a pool, from 0 up to its value, by the Lagrangian relaxation. An entry gives its share of an item,
 * or the whole. `formerPrices` are where to start if the task has a former list.
 */
export function* priceItems<Payload>(
  incidence: Incidence & { readonly shares?: Float64Array },
  { weights, goal, answer, former, meter, work }: PricingTask<Payload>,
  formerPrices: Float64Array,
): Steps<Float64Array> {
  const matrix = new Matrix(incidence, weights);
  const relaxation = new Relaxation(matrix, goal, meter, incidence.shares);
  const unit = goal.hasTarget ? (former?.threshold ?? 0) : 1;
  const start = former && unit > 0 ? formerPrices.map((price) => price / unit) : startingMultipliers(matrix, goal);
  // It stays near the former prices, which have seen all elements. The pool's very best ones would miss more.
  const ascent = new VolumeAscent(relaxation, start, meter);
  yield* ascent.climb(iterationsFor(work, 3 * matrix.size), goal.costOf(answer));
  return relaxation.asValues(ascent.multipliers);
}
