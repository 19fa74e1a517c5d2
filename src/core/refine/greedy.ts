import type { Goal } from '../goal.js';
import { ROUNDING } from '../sieve.js';
import type { Steps } from '../steps.js';
import type { Subset } from '../subset.js';
import { RankQueue } from './rank-queue.js';

/** What one pass through the queue costs, in arithmetic steps. */
const QUEUE_COST = 60;

/**
 * Lazy greedy: adds by gain per weight, capped at what is still missing, until the target is met or nothing fits
 * and helps. Gains only shrink, so a stale rank is an upper bound.
 */
export function* fill(subset: Subset, goal: Goal, barred?: ReadonlySet<number>): Steps {
  const { weights, meter } = subset;
  const fits = (index: number): boolean => subset.weight + weights[index]! <= goal.budget;
  const helps = (gain: number): boolean => gain > 0 && gain > subset.value * Number.EPSILON * 16;
  const rankOf = (index: number, gain: number): number => Math.min(gain, goal.target - subset.value) / weights[index]!;
  if (goal.isMet(subset.value)) return;

  const queue = new RankQueue(weights.length);
  for (let index = 0; index < weights.length; index++) {
    if (subset.has(index) || !fits(index) || barred?.has(index)) continue;
    const gain = subset.gain(index);
    if (helps(gain)) queue.append(index, rankOf(index, gain));
    if (meter.shouldPause()) yield;
  }
  queue.arrange();
  while (queue.size > 0 && !goal.isMet(subset.value)) {
    const index = queue.top;
    meter.spent += QUEUE_COST;
    const gain = fits(index) ? subset.gain(index) : 0;
    if (!helps(gain)) {
      queue.dropTop();
      continue;
    }
    if (queue.confirmTop(rankOf(index, gain))) subset.add(index, gain);
    if (meter.shouldPause()) yield;
  }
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
