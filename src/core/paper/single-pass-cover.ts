// Algorithm 3, SINGLE-PASS-COVER(ε, B). Line 2, the sets of every guess κ = (1+ε)^i, is `state.guesses`.
import { reaches } from '../search/goal.js';
import { guaranteedValue, NO_ANSWER } from '../state/answer.js';
import { LOWEST_EXPONENT } from '../state/types.js';
import type { SinglePass } from './single-pass.js';

export const singlePassCover: SinglePass = {
  /** Line 3: an element arrives. */
  offer(state, element) {
    // Lines 4 to 7: for each guess up to B, the first set to which it adds enough.
    const places = state.guesses.placesFor(element);
    // Line 8.
    return places.length > 0 && state.keep(element, places);
  },

  /** The paper does this after every element. Waiting only delays the dropping of guesses. */
  *maximize({ goal, guesses, bicriteria }, random) {
    // The pins may be enough by themselves.
    if (guaranteedValue(goal) <= 0) return { answer: NO_ANSWER, exponent: LOWEST_EXPONENT };
    for (const guess of guesses.live) {
      if (bicriteria && guess.from > bicriteria.exponent) break;
      if (!guess.changed) continue;
      // Lines 9 and 10: UnconstrainedMax on the guess's sets, and whether the best reaches γ(1−ε)τ.
      const answer = yield* guess.result(goal, guaranteedValue(goal), random);
      guess.changed = false;
      if (answer === undefined) continue;
      // A maximizer can do worse on a larger union, so an earlier answer of the same guess may stand.
      const isWorse = bicriteria?.exponent === guess.from && bicriteria.answer.value >= answer.value;
      // Line 13 returns this one, the lowest guess that is enough.
      return isWorse ? bicriteria : { answer, exponent: guess.from };
    }
    return bicriteria;
  },

  /** Lines 11 and 12: B falls, and the guesses above it go. */
  ceiling(state) {
    const { goal, guesses } = state;
    if (goal.mode === 'bicriteria') return state.bicriteria?.exponent ?? guesses.ceiling;
    // Going on to the whole target, B is the weight of an answer that meets it.
    const isEnough = reaches(state.answer.value, goal.target!) && state.meetsShares;
    return isEnough ? guesses.exponentForWeight(state.answerCost) : guesses.ceiling;
  },
};
