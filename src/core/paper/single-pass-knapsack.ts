// Algorithm 4, SINGLE-PASS-KNAPSACK(ε). Line 2, the sets of every guess τ = (1+ε)^i, is `state.guesses`.
import type { Element } from '../element.js';
import { reaches } from '../search/goal.js';
import type { Random } from '../search/random.js';
import type { Steps } from '../search/steps.js';
import type { CoverState, SinglePass } from '../state/cover-state.js';
import { LOWEST_EXPONENT } from '../state/types.js';

export class SinglePassKnapsack<Payload> implements SinglePass<Payload> {
  constructor(private readonly state: CoverState<Payload>) {}

  /** Line 3: an element arrives. */
  offer(element: Element<Payload>): boolean {
    const { state } = this;
    // Lines 4, 5, 7 and 8: for each live guess, the first set to which it adds enough.
    const places = state.guesses.placesFor(element);
    const singleton = state.guesses.outgrowingValue;
    if (singleton > 0 && state.store.get(element.id) === undefined) {
      // Line 6: the guesses below f({x}) go. That holds only while x does, so x is stored even if no set wants it.
      state.witness = { id: element.id, value: singleton };
      state.tighten();
      return state.keep(element, places) || state.keepAside(element);
    }
    // Line 9.
    return places.length > 0 && state.keep(element, places);
  }

  *maximize(random: Random): Steps {
    const { state } = this;
    // Line 10.
    for (const guess of state.guesses.live.toReversed()) {
      if (!guess.changed) continue;
      const least = state.bicriteria?.answer.value ?? 0;
      // Line 11: UnconstrainedMax on the guess's sets.
      const answer = yield* guess.result(state.problem, least, random);
      guess.changed = false;
      // The lowest exponent's τ is infinite, which names no guess.
      const exponent = guess.from === LOWEST_EXPONENT ? guess.to : guess.from;
      // Line 12: the best of all guesses.
      if (answer && answer.value > least) state.bicriteria = { answer, exponent };
    }
  }

  /** Line 6. In `target` mode the best answer that fits shows guesses to be too low, as a single element does. */
  dropGuesses(): void {
    const { state } = this;
    const { problem, guesses, answer, witness } = state;
    const known = Math.max(witness?.value ?? 0, problem.mode === 'target' ? answer.value : 0);
    guesses.lowerCeiling(guesses.exponentForValue(known));
    if (witness && reaches(answer.value, witness.value)) state.witness = undefined;
  }
}
