import type { Steps } from '../../search/steps.js';
import type { Choice, Subset } from '../../search/subset.js';

/**
 * Double greedy (Buchbinder, Feldman, Naor and Schwartz, 2015). X grows from nothing and Y shrinks from the whole
 * pool until they meet. `keeps` decides each element from a = f(X+u) − f(X) and b = f(Y−u) − f(Y).
 */
export function* doubleGreedy(
  growing: Subset,
  shrinking: Subset,
  keeps: (a: number, b: number) => boolean,
): Steps<Choice> {
  for (let index = 0; index < growing.poolSize; index++) {
    const gain = growing.gain(index);
    const loss = shrinking.loss(index);
    if (keeps(gain, -loss)) growing.add(index, gain);
    else shrinking.remove(index, loss);
    if (growing.meter.shouldPause()) yield;
  }
  return growing.snapshot();
}
