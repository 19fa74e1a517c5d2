import TinyQueue from 'tinyqueue';
import type { Goal } from '../goal.js';
import { ROUNDING } from '../sieve.js';
import type { Steps } from '../steps.js';
import type { Subset } from '../subset.js';

/** What one pass through the queue costs, in arithmetic steps. */
const QUEUE_COST = 60;

interface Ranked {
  readonly index: number;
  rank: number;
}

const highestFirst = (a: Ranked, b: Ranked): number => b.rank - a.rank || a.index - b.index;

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

  const ranked: Ranked[] = [];
  for (let index = 0; index < weights.length; index++) {
    if (subset.has(index) || !fits(index) || barred?.has(index)) continue;
    const gain = subset.gain(index);
    if (helps(gain)) ranked.push({ index, rank: rankOf(index, gain) });
    if (meter.shouldPause()) yield;
  }
  const queue = new TinyQueue(ranked, highestFirst);
  while (queue.length > 0 && !goal.isMet(subset.value)) {
    const next = queue.pop()!;
    meter.spent += QUEUE_COST;
    if (!fits(next.index)) continue;
    const gain = subset.gain(next.index);
    if (!helps(gain)) continue;
    next.rank = rankOf(next.index, gain);
    if (next.rank >= (queue.peek()?.rank ?? 0)) subset.add(next.index, gain);
    else queue.push(next);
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

  const ranked: Ranked[] = [];
  for (const index of subset.members) {
    ranked.push({ index, rank: rankOf(index, subset.loss(index)) });
    if (meter.shouldPause()) yield;
  }
  const queue = new TinyQueue(ranked, highestFirst);
  while (queue.length > 0) {
    const next = queue.pop()!;
    meter.spent += QUEUE_COST;
    const loss = subset.loss(next.index);
    next.rank = rankOf(next.index, loss);
    if (next.rank < (queue.peek()?.rank ?? -Infinity)) queue.push(next);
    else if (canGo(loss)) subset.remove(next.index, loss);
    if (meter.shouldPause()) yield;
  }
}
