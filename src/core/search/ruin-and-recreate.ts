import { Goal } from './goal.js';
import { randomBelow } from './random.js';
import type { Steps } from './steps.js';
import type { Subset } from './subset.js';
import { fill, prune } from './greedy.js';
import type { Incumbent } from './incumbent.js';

const MOST_REMOVED = 3;
/** A step that loses less than this share of an average element's worth is kept, to leave a local optimum. */
const TOLERATED_LOSS = 0.01;

/**
 * Ruin and recreate: takes a few elements out, or forces one in, and lets greedy fix the rest. It looks for the
 * most value within the weight to beat, which for a target is just under that of the best answer.
 */
export function* ruinAndRecreate(subset: Subset, incumbent: Incumbent, work: number): Steps {
  const { random, meter } = incumbent;
  const end = meter.spent + work;
  const currentGoal = (): Goal => new Goal({ target: incumbent.goal.target, budget: incumbent.weightToBeat });
  let kept = { ...incumbent.best, value: incumbent.isMet ? -Infinity : incumbent.best.value };

  while (meter.spent < end) {
    yield* subset.become(kept.members);
    const goal = currentGoal();
    const removed = new Set<number>();
    const outsider = randomBelow(random, subset.poolSize);
    if (random() < 0.3 && !subset.has(outsider) && subset.weights[outsider]! <= goal.budget) subset.add(outsider);
    else {
      for (let count = 1 + randomBelow(random, MOST_REMOVED); count > 0 && subset.members.length > 0; count--) {
        const index = subset.members[randomBelow(random, subset.members.length)]!;
        subset.remove(index);
        // Half the time it may come back, so that only part of the ruin has to pay off.
        if (removed.size === 0 || random() < 0.5) removed.add(index);
      }
    }
    yield* prune(subset, goal);
    yield* fill(subset, goal, removed);
    yield* prune(subset, goal);
    meter.spent += 500 + subset.poolSize + 30 * subset.members.length;

    const tolerance = (TOLERATED_LOSS * random() * Math.abs(subset.value)) / Math.max(1, subset.members.length);
    if (incumbent.consider(subset) && incumbent.isMet) kept = { ...incumbent.best, value: -Infinity };
    else if (subset.value >= kept.value - tolerance) kept = subset.snapshot();
    if (meter.shouldPause()) yield;
  }
}
