import { totalWeight, type Element } from '../../element.js';
import type { Problem } from '../../problem.js';
import type { Random } from '../../search/random.js';
import { WorkMeter, type Steps } from '../../search/steps.js';
import { Subset, type Choice } from '../../search/subset.js';
import { derandomized } from './derandomized.js';
import { doubleGreedy } from './double-greedy.js';

/** Randomized double greedy reaches half in expectation; the best of several runs rarely falls below. */
const RANDOMIZED_RUNS = 5;

/** γ: the share of the maximum that UnconstrainedMax reaches. */
export function gammaOf({ objective, maximizer }: Problem): number {
  if (objective.monotone) return 1;
  return maximizer === 'double-greedy' ? 1 / 3 : 1 / 2;
}

/** UnconstrainedMax over a pool. */
export function* unconstrainedMax<Payload>(
  { objective, maximizer }: Problem<Payload>,
  pool: readonly Element<Payload>[],
  random: Random,
): Steps<Choice> {
  const members = [...pool.keys()];
  if (objective.monotone) return { members, value: objective.value(pool), weight: totalWeight(pool) };
  const empty = Subset.of(objective, pool, new WorkMeter());
  const whole = empty.clone();
  yield* whole.become(members);
  if (maximizer === 'derandomized') return yield* derandomized(empty, whole);
  if (maximizer === 'double-greedy') return yield* doubleGreedy(empty, whole, (a, b) => a >= b);

  const keepsByChance = (a: number, b: number): boolean => b <= 0 || (a > 0 && random() * (a + b) < a);
  let best = empty.snapshot();
  for (let run = 0; run < RANDOMIZED_RUNS; run++) {
    const choice = yield* doubleGreedy(empty.clone(), whole.clone(), keepsByChance);
    if (choice.value > best.value) best = choice;
  }
  return best;
}
