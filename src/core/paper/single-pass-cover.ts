// Algorithm 3, SINGLE-PASS-COVER(ε, B). Line 2, the sets of every guess κ = (1+ε)^i, is `state.guesses`.
import type { Element } from '../element.js';
import { reaches } from '../search/goal.js';
import type { Random } from '../search/random.js';
import type { Steps } from '../search/steps.js';
import { guaranteedValue, NO_ANSWER } from '../state/answer.js';
import type { CoverState, SinglePass } from '../state/cover-state.js';
import { LOWEST_EXPONENT } from '../state/types.js';

export class SinglePassCover<Payload> implements SinglePass<Payload> {
  constructor(private readonly state: CoverState<Payload>) {}

  /** Line 3: an element arrives. */
  offer(element: Element<Payload>): boolean {
    // Lines 4 to 7: for each guess up to B, the first set to which it adds enough.
    const places = this.state.guesses.placesFor(element);
    // Line 8.
    return places.length > 0 && this.state.keep(element, places);
  }

  /** The paper does this after every element. Waiting only delays the dropping of guesses. */
  *maximize(random: Random): Steps {
    const { state } = this;
    const { problem, bicriteria } = state;
    // The pins may be enough by themselves.
    if (guaranteedValue(problem) <= 0)
      return void (state.bicriteria = { answer: NO_ANSWER, exponent: LOWEST_EXPONENT });
    for (const guess of state.guesses.live) {
      if (bicriteria && guess.from > bicriteria.exponent) return;
      if (!guess.changed) continue;
      // Lines 9 and 10: UnconstrainedMax on the guess's sets, and whether the best reaches γ(1−ε)τ.
      const answer = yield* guess.result(problem, guaranteedValue(problem), random);
      guess.changed = false;
      if (answer === undefined) continue;
      // A maximizer can do worse on a larger union, so an earlier answer of the same guess may stand.
      const isWorse = bicriteria?.exponent === guess.from && bicriteria.answer.value >= answer.value;
      // Line 13 returns this one, the lowest guess that is enough.
      if (!isWorse) state.bicriteria = { answer, exponent: guess.from };
      return;
    }
  }

  /** Lines 11 and 12: B falls, and the guesses above it go. */
  dropGuesses(): void {
    const { problem, guesses, bicriteria, answer, changeCost } = this.state;
    if (problem.mode === 'bicriteria') {
      if (bicriteria) guesses.lowerCeiling(bicriteria.exponent);
    } else if (reaches(answer.value, problem.target!)) {
      // Going on to the whole target, B is the weight of an answer that meets it.
      guesses.lowerCeiling(guesses.exponentForWeight(changeCost?.costOf(answer) ?? answer.weight));
    }
  }
}
