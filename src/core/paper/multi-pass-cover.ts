// Algorithm 2, MULTI-PASS-COVER(ε).
import type { Element } from '../element.js';
import { UsageError } from '../errors.js';
import { processClock } from '../memory/probe.js';
import type { Problem, ProblemOptions } from '../problem.js';
import { resolveProblem } from '../resolve-problem.js';
import { checkFields } from '../rules/fields.js';
import { constraintOf } from '../rules/options.js';
import { isSelf } from '../sample/self.js';
import { Deadline } from '../search/deadline.js';
import { reaches } from '../search/goal.js';
import { createRandom } from '../search/random.js';
import { refine } from '../search/refine.js';
import { PLANS } from '../search/schedule.js';
import { Search, type Searching } from '../search/search.js';
import { runToEnd } from '../search/steps.js';
import type { Solution } from '../solution.js';
import { guaranteedValue, NO_ANSWER, type Answer } from '../state/answer.js';
import { describeSolution } from '../state/describe.js';
import { PassStore } from '../state/pass-store.js';
import { residualOf } from '../state/residual.js';
import { Survey } from '../state/survey.js';
import { setCountOf, Stream } from './stream.js';
import { WeightGuesses } from '../guesses/weight-guesses.js';

/** Offers every element of the input, in the same order each time. `offer` returns true if it stored the element. */
export type Pass<Payload> = (offer: (element: Element<Payload>) => boolean) => Promise<void> | void;

export interface MultiPassSolution extends Solution {
  passes: number;
}

/** The local search that follows the last pass. */
export type LastStep = (deadline: Deadline) => Searching<MultiPassSolution>;

export async function multiPassCover<Payload>(
  options: ProblemOptions<Payload>,
  readAll: Pass<Payload>,
): Promise<MultiPassSolution> {
  for (const run = multiPassSteps(options); ;) {
    const step = run.next();
    if (step.done) return runToEnd(step.value(Deadline.of(options, processClock)));
    await readAll(step.value);
  }
}

/**
 * Yields a function for each pass, which must be given every element. In `target` mode it goes on past line 6, refining
 * after each pass, until κ reaches the weight of a met answer.
 */
export function* multiPassSteps<Payload>(
  options: ProblemOptions<Payload>,
): Generator<(element: Element<Payload>) => boolean, LastStep, void> {
  const survey = new Survey(resolveProblem(options));
  if (isSelf(options.objective))
    throw new UsageError("multi-pass needs a list of references; for references: 'self', use an Engine and its review");
  if (survey.problem.target === undefined)
    throw new UsageError('multi-pass needs a target; a budget takes a single pass');
  const rule = constraintOf(survey.problem);
  if (rule) throw new UsageError(`multi-pass cannot honour ${rule}; a single pass can`);
  if (survey.isNeeded) yield (element) => survey.offer(element);
  const problem = residualOf(survey.problem, survey.pins);
  const random = createRandom(problem.seed);
  let answer: Answer<Payload> = NO_ANSWER;
  let bicriteria: { answer: Answer<Payload>; guess: number } | undefined;

  // Line 2. A first pass, with κ = 0, finds w_min.
  const guesses = new WeightGuesses(problem);
  // Line 3.
  for (let passes = survey.isNeeded ? 2 : 1; ; passes++) {
    const { guess } = guesses;
    // Line 4.
    const stream = new Stream(problem.objective.createSets(), setCountOf(problem.epsilon));
    const store = new PassStore(problem);
    const offer = stream.loop(problem, guess, (element) => store.keep(element));
    yield (element) => {
      checkFields(problem, element);
      if (!store.admits(element)) return false;
      guesses.notice(element);
      return offer(element);
    };
    // Line 5.
    const found = bicriteria ? undefined : runToEnd(stream.result(problem, guaranteedValue(problem), random));
    if (found) bicriteria = { answer: found, guess };
    if (found && problem.mode === 'bicriteria') {
      answer = found;
    } else {
      const last = store.adopt(answer);
      answer = runToEnd(refine(problem, store.list(), { last }, random));
    }

    // Line 6.
    const isEnough = problem.mode === 'bicriteria' ? bicriteria !== undefined : isMetWithin(problem, answer, guess);
    if (isEnough || store.limited || guesses.isLast) {
      return function* (deadline) {
        const timing = { random, plan: PLANS.usual, deadline };
        const search = problem.mode === 'target' ? new Search(problem, store.list(), answer, timing) : undefined;
        if (search) answer = yield* search.runFully();
        const found = { answer, bicriteria, pins: survey.pins, stats: store.stats(survey.pins), isReviewed: true };
        return { ...describeSolution(survey.problem, { ...found, cutoff: search?.cutoff }), passes };
      };
    }
    // Line 7.
    guesses.raise();
  }
}

function isMetWithin({ target }: Problem, { value, weight }: Answer<unknown>, guess: number): boolean {
  return reaches(value, target!) && weight <= guess;
}
