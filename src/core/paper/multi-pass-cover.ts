import { describeSolution, guaranteedValue, NO_ANSWER, streamResult, type Answer } from '../state/answer.js';
import { ElementStore } from '../state/element-store.js';
import type { Element } from '../element.js';
import { UsageError } from '../errors.js';
import { Goal } from '../search/goal.js';
import { SharedGuesses } from '../guesses/shared-guesses.js';
import { resolveProblem, type Problem, type ProblemOptions } from '../problem.js';
import { createRandom } from '../search/random.js';
import { refine } from '../search/refine.js';
import { ONE_ROUND, Search } from '../search/search.js';
import { lowestExponent, GuessScale } from '../guesses/guess-scale.js';
import type { Solution } from '../solution.js';
import { LOWEST_EXPONENT, HIGHEST_EXPONENT } from '../state/types.js';
import { runToEnd } from '../search/steps.js';

/** Offers every element of the input, in the same order each time. `offer` returns true if it stored the element. */
export type Pass<Payload> = (offer: (element: Element<Payload>) => boolean) => Promise<void> | void;

export interface MultiPassSolution extends Solution {
  passes: number;
}

/** One pass of STREAM with one guess. */
class StreamPass<Payload> {
  readonly ladder: SharedGuesses<Payload>;
  readonly store = new ElementStore<Payload>();
  limited = false;
  /** w(U) and the least positive weight. */
  totalWeight = 0;
  leastWeight = Infinity;
  private position = 0;

  constructor(
    private readonly problem: Problem<Payload>,
    scale: GuessScale,
    exponent: number,
  ) {
    this.ladder = new SharedGuesses(problem, { scale, floor: exponent });
    this.ladder.lowerCeiling(exponent);
  }

  offer(element: Element<Payload>): boolean {
    const order = this.position++;
    this.totalWeight += element.weight;
    if (element.weight > 0) this.leastWeight = Math.min(this.leastWeight, element.weight);
    if (this.store.get(element.id)) return false;
    const places = this.ladder.placesFor(element);
    if (places.length === 0) return false;
    this.limited ||= this.store.size >= this.problem.maxStoredElements;
    if (this.limited) return false;
    const stored = { ...element, order, places };
    this.store.add(stored);
    this.ladder.add(stored, true);
    return true;
  }

  /** Puts an earlier pass's answer into the store, and gives it back in terms of this pass's elements. */
  adopt(answer: Answer<Payload>): Answer<Payload> {
    const elements = answer.elements.map((element) => {
      const own = this.store.get(element.id);
      if (own?.order === element.order) return own;
      this.store.remove(element.id);
      this.store.add(element);
      return element;
    });
    return { ...answer, elements };
  }
}

/**
 * MULTI-PASS-COVER: STREAM with κ = w_min·(1+ε)^i for rising i, one pass each. The first pass has κ = 0.
 * In `target` mode it goes on, refining after each pass, until κ reaches the weight of an answer that meets τ.
 */
export async function multiPassCover<Payload>(
  options: ProblemOptions<Payload>,
  readAll: Pass<Payload>,
): Promise<MultiPassSolution> {
  const problem = resolveProblem(options);
  if (problem.target === undefined) throw new UsageError('multi-pass needs a target; a budget takes a single pass');
  const goal = new Goal(problem);
  const random = createRandom(problem.seed);
  const singles = problem.objective.createSets();
  let scale = new GuessScale(problem);
  let answer: Answer<Payload> = NO_ANSWER;
  let bicriteria: { answer: Answer<Payload>; guess: number } | undefined;
  // Guesses below this would store what κ = 0 does, so they need no pass.
  let leastUsefulGuess = Infinity;

  for (let exponent = LOWEST_EXPONENT, passes = 1; ; passes++) {
    const pass = new StreamPass(problem, scale, exponent);
    await readAll((element) => {
      if (passes === 1 && element.weight > 0 && element.weight < leastUsefulGuess) {
        const needed = (problem.epsilon * goal.target * element.weight) / (2 * Math.max(0, singles.load(element)));
        leastUsefulGuess = Math.min(leastUsefulGuess, Math.max(element.weight, needed * (1 - 1e-9)));
      }
      return pass.offer(element);
    });

    const guess = scale.guess(exponent);
    const found = bicriteria
      ? undefined
      : runToEnd(streamResult(problem, pass.ladder, pass.ladder.guesses[0]!, guaranteedValue(problem), random));
    if (found) bicriteria = { answer: found, guess };
    if (found && problem.mode === 'bicriteria') answer = found;
    else {
      const last = pass.adopt(answer);
      answer = runToEnd(refine(problem, pass.store.list(), { last }, random));
    }

    const isSettled = problem.mode === 'bicriteria' ? !!bicriteria : goal.isMet(answer.value) && guess >= answer.weight;
    const isLastPass =
      pass.limited ||
      leastUsefulGuess === Infinity ||
      guess >= (problem.bound ?? (problem.mode === 'bicriteria' ? pass.totalWeight : Infinity));
    if (isSettled || isLastPass) {
      if (problem.mode === 'target') {
        answer = new Search(problem, pass.store.list(), answer, { random, rounds: ONE_ROUND }).runToEnd();
      }
      const stats = { guesses: 1, storedWeight: pass.store.weight, storedElements: pass.store.size };
      return { ...describeSolution(problem, answer, bicriteria, { ...stats, limited: pass.limited }), passes };
    }

    if (passes === 1) {
      scale = new GuessScale(problem, pass.leastWeight);
      exponent = lowestExponent(0, HIGHEST_EXPONENT, (next) => scale.guess(next) >= leastUsefulGuess);
    } else {
      // κ = w(U) still turns small gains down, which the whole target may need.
      exponent = guess >= pass.totalWeight ? HIGHEST_EXPONENT : exponent + 1;
    }
  }
}
