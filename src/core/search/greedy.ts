import type { Goal } from './goal.js';
import { ROUNDING } from '../paper/stream.js';
import type { Steps } from './steps.js';
import type { Subset } from './subset.js';
import { RankQueue } from './rank-queue.js';

/** What one pass through the queue costs, in arithmetic steps. */
const QUEUE_COST = 60;

const fits = (subset: Subset, goal: Goal, index: number): boolean =>
  subset.weight + subset.weights[index]! <= goal.budget;

const helps = (subset: Subset, gain: number): boolean => gain > 0 && gain > subset.value * Number.EPSILON * 16;

function rankOfGain(subset: Subset, goal: Goal, index: number, gain: number): number {
  return Math.min(gain, goal.target - subset.value) / subset.weights[index]!;
}

// The next two hold the hot loops, which V8 compiles poorly inside a generator. Each returns when it is time to pause.

/** Returns the index to go on from. */
function rankSome(subset: Subset, goal: Goal, queue: RankQueue, from: number, barred?: ReadonlySet<number>): number {
  for (let index = from; index < subset.poolSize; index++) {
    if (subset.has(index) || barred?.has(index)) continue;
    const gain = fits(subset, goal, index) ? subset.gainAtMost(index) : 0;
    if (helps(subset, gain)) queue.append(index, rankOfGain(subset, goal, index, gain));
    if (subset.meter.shouldPause()) return index + 1;
  }
  return Infinity;
}

/** Returns false at the end. */
function addSome(subset: Subset, goal: Goal, queue: RankQueue): boolean {
  while (queue.size > 0 && !goal.isMet(subset.value)) {
    const index = queue.top;
    subset.meter.spent += QUEUE_COST;
    const gain = fits(subset, goal, index) ? subset.gain(index) : 0;
    if (!helps(subset, gain)) queue.dropTop();
    else if (queue.confirmTop(rankOfGain(subset, goal, index, gain))) subset.add(index, gain);
    if (subset.meter.shouldPause()) return true;
  }
  return false;
}

/**
 * Lazy greedy: adds by gain per weight, capped at what is still missing, until the target is met or nothing fits
 * and helps. Gains only shrink, so a stale rank is an upper bound.
 */
export function* fill(subset: Subset, goal: Goal, barred?: ReadonlySet<number>): Steps {
  if (goal.isMet(subset.value)) return;
  const queue = new RankQueue(subset.poolSize);
  for (let from = 0; (from = rankSome(subset, goal, queue, from, barred)) < Infinity;) yield;
  queue.arrange();
  while (addSome(subset, goal, queue)) yield;
}

/**
 * Removes what is not needed, least loss per weight first: elements that add nothing, those that the target can
 * spare, and as many as it takes to fit the budget. Losses only grow, so a stale rank is an upper bound here too.
 */
export function* prune(subset: Subset, goal: Goal): Steps {
  const { weights, meter } = subset;
  const noise = Math.abs(subset.value) * ROUNDING * 1e-3;
  // With the noise, the heaviest goes first among those that add nothing.
  const rankOf = (index: number, loss: number): number => -(loss + noise) / Math.max(weights[index]!, 1e-300);
  const canGo = (loss: number): boolean =>
    subset.weight > goal.budget || goal.isMet(subset.value - loss) || (loss <= noise && !goal.isMet(subset.value));

  const queue = new RankQueue(subset.members.length);
  for (const index of subset.members) {
    queue.append(index, rankOf(index, subset.loss(index)));
    if (meter.shouldPause()) yield;
  }
  queue.arrange();
  while (queue.size > 0) {
    const index = queue.top;
    meter.spent += QUEUE_COST;
    const loss = subset.loss(index);
    if (queue.confirmTop(rankOf(index, loss)) && canGo(loss)) subset.remove(index, loss);
    if (meter.shouldPause()) yield;
  }
}
