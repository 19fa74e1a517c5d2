import { randomBelow } from '../random.js';
import type { Steps } from '../steps.js';
import type { Subset } from '../subset.js';
import { fill, prune } from './greedy.js';
import type { Incumbent } from './incumbent.js';

/** Takes a few elements out at random and lets greedy mend the hole without them. */
export function* rebuildSearch(subset: Subset, incumbent: Incumbent): Steps {
  const { goal, random } = incumbent;
  while (incumbent.best.members.length > 0) {
    yield* subset.become(incumbent.best.members);
    const removed = new Set<number>();
    for (let count = 1 + randomBelow(random, 3); count > 0 && subset.members.length > 0; count--) {
      const index = subset.members[randomBelow(random, subset.members.length)]!;
      subset.remove(index);
      removed.add(index);
    }
    yield* fill(
      subset,
      goal,
      [...subset.weights.keys()].filter((index) => !removed.has(index)),
    );
    yield* prune(subset, goal);
    incumbent.consider(subset);
    yield;
  }
}
