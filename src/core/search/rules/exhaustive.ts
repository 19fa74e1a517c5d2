import type { Incumbent } from '../incumbent.js';
import type { Steps } from '../steps.js';
import { towardTargets, towardValue } from './greedy.js';
import { RuledSubset } from './subset.js';
import type { RuledPool } from './pool.js';

/** Tries every choice within the limits that could beat the incumbent. False if the work ran out first. */
export function* searchAllChoices(pool: RuledPool, incumbent: Incumbent, work: number): Steps<boolean> {
  const { goal, meter } = incumbent;
  const end = meter.spent + work;
  const subset = new RuledSubset(pool, meter);
  // By submodularity, one that adds nothing here adds nothing to any larger set either.
  const helps = (index: number): boolean =>
    towardTargets(subset, index) > 0 || (!goal.hasTarget && towardValue(subset, index) > 0);

  function* extendFrom(first: number): Steps<boolean> {
    const { weight } = subset;
    const values = subset.parts.map(({ value }) => value);
    for (let index = first; index < pool.size; index++) {
      if (meter.spent > end) return false;
      if (meter.shouldPause()) yield;
      meter.spent += 10;
      if (weight + pool.weights[index]! > incumbent.weightToBeat || !subset.hasRoomFor(index) || !helps(index))
        continue;
      subset.add(index);
      incumbent.consider(subset);
      if (!(yield* extendFrom(index + 1))) return false;
      subset.remove(index);
      // Rounding errors would pile up over the steps back.
      subset.weight = weight;
      subset.parts.forEach((part, at) => (part.value = values[at]!));
    }
    return true;
  }

  return yield* extendFrom(0);
}
