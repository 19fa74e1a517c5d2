// Algorithm 4, SINGLE-PASS-KNAPSACK(ε). Line 2, the sets of every guess τ = (1+ε)^i, is `state.guesses`.
import { LOWEST_EXPONENT } from '../state/types.js';
import type { SinglePass } from './single-pass.js';

export const singlePassKnapsack: SinglePass = {
  /** Line 3: an element arrives. */
  offer(state, element) {
    // Lines 4, 5, 7 and 8: for each live guess, the first set to which it adds enough.
    const places = state.guesses.placesFor(element);
    const singleton = state.guesses.outgrowingValue;
    // Line 6: the guesses below f({x}) go. That holds only while x does, so x is stored even if no set wants it.
    if (singleton > 0) return state.keepWitness(element, places, singleton);
    // Line 9.
    return places.length > 0 && state.keep(element, places);
  },

  *maximize({ goal, guesses, bicriteria }, random) {
    let best = bicriteria;
    // Line 10.
    for (const guess of guesses.live.toReversed()) {
      if (!guess.changed) continue;
      const least = best?.answer.value ?? 0;
      // Line 11: UnconstrainedMax on the guess's sets.
      const answer = yield* guess.result(goal, least, random);
      guess.changed = false;
      // The lowest exponent's τ is infinite, which names no guess.
      const exponent = guess.from === LOWEST_EXPONENT ? guess.to : guess.from;
      // Line 12: the best of all guesses.
      if (answer && answer.value > least) best = { answer, exponent };
    }
    return best;
  },

  /** Line 6. In `target` mode the best answer that fits shows guesses to be too low, as a single element does. */
  ceiling({ goal, guesses, answer, witnessValue }) {
    return guesses.exponentForValue(Math.max(witnessValue, goal.mode === 'target' ? answer.value : 0));
  },
};
