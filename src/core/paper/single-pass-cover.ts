import { guaranteedValue, streamResult, type Answer } from '../state/answer.js';
import type { SharedGuesses } from '../guesses/shared-guesses.js';
import type { Problem } from '../problem.js';
import type { Random } from '../search/random.js';
import { LOWEST_EXPONENT } from '../state/types.js';
import type { Steps } from '../search/steps.js';

/** The paper's own answer, and the exponent that gave it. */
export interface Bicriteria<Payload> {
  readonly answer: Answer<Payload>;
  readonly exponent: number;
}

/** Runs UnconstrainedMax on the guesses that have changed and can matter. */
export function updateBicriteria<Payload>(
  problem: Problem<Payload>,
  ladder: SharedGuesses<Payload>,
  current: Bicriteria<Payload> | undefined,
  random: Random,
): Steps<Bicriteria<Payload> | undefined> {
  return (problem.budget === undefined ? lowestSufficient : mostValuable)(problem, ladder, current, random);
}

/** Algorithm 3, lines 9, 10 and 13: the lowest guess that reaches γ(1−ε)τ. */
function* lowestSufficient<Payload>(
  problem: Problem<Payload>,
  ladder: SharedGuesses<Payload>,
  current: Bicriteria<Payload> | undefined,
  random: Random,
): Steps<Bicriteria<Payload> | undefined> {
  for (const guess of ladder.guesses) {
    if (current && guess.from > current.exponent) break;
    if (!guess.changed) continue;
    const answer = yield* streamResult(problem, ladder, guess, guaranteedValue(problem), random);
    guess.changed = false;
    if (answer === undefined) continue;
    // A maximizer can do worse on a larger union, so an earlier answer of the same guess may stand.
    if (current?.exponent === guess.from && current.answer.value >= answer.value) break;
    return { answer, exponent: guess.from };
  }
  return current;
}

/** Algorithm 4, lines 10 to 12: the best of all guesses. */
function* mostValuable<Payload>(
  problem: Problem<Payload>,
  ladder: SharedGuesses<Payload>,
  current: Bicriteria<Payload> | undefined,
  random: Random,
): Steps<Bicriteria<Payload> | undefined> {
  let best = current;
  for (const guess of ladder.guesses.toReversed()) {
    if (!guess.changed) continue;
    const least = best?.answer.value ?? 0;
    const answer = yield* streamResult(problem, ladder, guess, least, random);
    guess.changed = false;
    // The bottom exponent's τ is infinite, which names no guess.
    if (answer && answer.value > least)
      best = { answer, exponent: guess.from === LOWEST_EXPONENT ? guess.to : guess.from };
  }
  return best;
}
