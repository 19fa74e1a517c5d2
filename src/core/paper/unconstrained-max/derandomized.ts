import type { Steps } from '../../search/steps.js';
import type { Choice, Subset } from '../../search/subset.js';

/** One outcome of randomized double greedy, and what it says of the element at hand. */
interface Outcome {
  probability: number;
  growing: Subset;
  shrinking: Subset;
  a: number;
  b: number;
  /** z: the share of this outcome that keeps the element. */
  keeps: number;
}

/**
 * Double greedy over an explicit distribution (Buchbinder and Feldman, 2018). It always reaches half the maximum.
 * At most one outcome splits for each element, so time and memory are at worst quadratic in the pool.
 */
export function* derandomized(empty: Subset, whole: Subset): Steps<Choice> {
  const outcomes: Outcome[] = [{ probability: 1, growing: empty, shrinking: whole, a: 0, b: 0, keeps: 0 }];
  for (let index = 0; index < empty.poolSize; index++) {
    for (const outcome of outcomes) {
      outcome.a = outcome.growing.gain(index);
      outcome.b = -outcome.shrinking.loss(index);
      if (empty.meter.shouldPause()) yield;
    }
    shareOut(outcomes);
    const split = outcomes.find(({ keeps }) => keeps > 0 && keeps < 1);
    if (split) {
      const { probability, keeps, growing, shrinking } = split;
      const dropping = { growing: growing.clone(), shrinking: shrinking.clone(), keeps: 0 };
      outcomes.push({ ...split, ...dropping, probability: probability * (1 - keeps) });
      split.probability *= keeps;
    }
    for (const { keeps, growing, shrinking, a, b } of outcomes) {
      if (keeps > 0) growing.add(index, a);
      else shrinking.remove(index, -b);
    }
  }
  return outcomes.reduce((best, next) => (next.growing.value > best.growing.value ? next : best)).growing.snapshot();
}

/** Solves the paper's linear program for z, which is a fractional knapsack. */
function shareOut(outcomes: readonly Outcome[]): void {
  let need = 0;
  for (const outcome of outcomes) {
    const { probability, a, b } = outcome;
    outcome.keeps = a >= 3 * b ? 1 : 0;
    need += probability * (2 * a - b - outcome.keeps * (3 * a - b));
  }
  const undecided = outcomes.filter(({ a, b }) => a < 3 * b && b < 3 * a).sort((x, y) => x.b / x.a - y.b / y.a);
  for (const outcome of undecided) {
    if (need <= 0) return;
    const supply = outcome.probability * (3 * outcome.a - outcome.b);
    outcome.keeps = Math.min(1, need / supply);
    need -= supply;
  }
}
