import type { Incumbent } from './incumbent.js';
import type { Steps } from './steps.js';
import type { Subset } from './subset.js';

/** Tries every choice that could beat the incumbent, from an empty subset. False if the work ran out first. */
export function* searchExhaustively(subset: Subset, incumbent: Incumbent, work: number): Steps<boolean> {
  const { goal, meter } = incumbent;
  const end = meter.spent + work;

  function* extendFrom(first: number): Steps<boolean> {
    const { value, weight } = subset;
    for (let index = first; index < subset.poolSize; index++) {
      if (meter.spent > end) return false;
      if (meter.shouldPause()) yield;
      const gain = weight + subset.weights[index]! <= incumbent.weightToBeat ? subset.gain(index) : 0;
      // By submodularity, it adds nothing to any larger set either.
      if (gain <= 0) continue;
      subset.add(index, gain);
      incumbent.consider(subset);
      if (!goal.isMet(subset.value) && !(yield* extendFrom(index + 1))) return false;
      subset.remove(index, gain);
      // Rounding errors would pile up over the steps back.
      subset.value = value;
      subset.weight = weight;
    }
    return true;
  }

  return yield* extendFrom(0);
}
