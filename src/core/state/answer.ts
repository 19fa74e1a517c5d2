import { totalWeight } from '../element.js';
import { reaches, type Score } from '../search/goal.js';
import type { Guess } from '../guesses/guess.js';
import type { SharedGuesses } from '../guesses/shared-guesses.js';
import { gammaOf, unconstrainedMax } from '../paper/unconstrained-max/index.js';
import type { Problem } from '../problem.js';
import type { Random } from '../search/random.js';
import type { Solution, Status } from '../solution.js';
import type { StoredElement } from './types.js';
import type { Steps } from '../search/steps.js';

/** A set of stored elements in order of arrival, scored by the objective's plain formula. */
export interface Answer<Payload> extends Score {
  readonly elements: readonly StoredElement<Payload>[];
}

export const NO_ANSWER: Answer<never> = { elements: [], value: 0, weight: 0 };

export function answerOf<Payload>(
  { objective, target }: Problem<Payload>,
  chosen: readonly StoredElement<Payload>[],
  knownValue?: number,
): Answer<Payload> {
  const elements = chosen.toSorted((a, b) => a.order - b.order);
  const value = elements.length === 0 ? 0 : (knownValue ?? objective.value(elements));
  // 0.1 + 0.7 falls short of 0.8 by rounding alone.
  const rounded = target !== undefined && value < target && reaches(value, target) ? target : value;
  return { elements, value: rounded, weight: totalWeight(elements) };
}

export function idsOf(answer: Answer<unknown> | undefined): string[] {
  return answer?.elements.map((element) => element.id) ?? [];
}

/** γ(1−ε)τ, or 0 with a budget. */
export function guaranteedValue(problem: Problem): number {
  return gammaOf(problem) * (1 - problem.epsilon) * (problem.target ?? 0);
}

/** What STREAM returns, lines 8 and 9, or undefined if that is worth less than `least`. */
export function* streamResult<Payload>(
  problem: Problem<Payload>,
  ladder: SharedGuesses<Payload>,
  guess: Guess<Payload>,
  least: number,
  random: Random,
): Steps<Answer<Payload> | undefined> {
  const { monotone } = problem.objective;
  if (monotone && !reaches(guess.sumOfValues(), least)) return undefined;
  const bestSet = guess.bestSet();
  // A monotone maximum is the whole union, which is put together only if it is needed.
  let value = monotone ? ladder.valueOfUnion(guess) : undefined;
  let chosen: StoredElement<Payload>[] | undefined;
  if (value === undefined) {
    const union = guess.union();
    const maximum = yield* unconstrainedMax(problem, union, random);
    [value, chosen] = [maximum.value, maximum.members.map((index) => union[index]!)];
  }
  yield;
  if (!reaches(Math.max(value, bestSet.value), least)) return undefined;
  if (reaches(bestSet.value, value)) return answerOf(problem, bestSet.elements);
  return answerOf(problem, chosen ?? guess.union(), monotone ? value : undefined);
}

export type Stats = Pick<Solution, 'guesses' | 'storedElements' | 'storedWeight' | 'limited'>;

function statusOf(problem: Problem, value: number): Status {
  if (problem.target === undefined || value >= problem.target) return 'met';
  return reaches(value, guaranteedValue(problem)) ? 'approximate' : 'short';
}

function notesOn(problem: Problem, status: Status, limited: boolean): string[] {
  const { objective, bound, maxStoredElements, maxGuesses } = problem;
  return [
    objective.mayBeNegative && `${objective.name} can go below zero, where the paper's guarantee does not apply.`,
    limited &&
      `Guesses were dropped to stay within maxStoredElements (${maxStoredElements}) and maxGuesses (${maxGuesses}), ` +
        'so a better answer may have been missed.',
    bound !== undefined && status === 'short' && `The bound of ${bound} may be below the weight that the target needs.`,
  ].filter((note) => typeof note === 'string');
}

export function describeSolution<Payload>(
  problem: Problem<Payload>,
  answer: Answer<Payload>,
  bicriteria: { answer: Answer<Payload>; guess: number } | undefined,
  stats: Stats,
): Solution {
  const status = statusOf(problem, answer.value);
  return {
    status,
    target: problem.target ?? null,
    budget: problem.budget ?? null,
    value: answer.value,
    weight: answer.weight,
    elements: idsOf(answer),
    bicriteria: bicriteria
      ? {
          guess: bicriteria.guess,
          gamma: gammaOf(problem),
          value: bicriteria.answer.value,
          weight: bicriteria.answer.weight,
          elements: idsOf(bicriteria.answer),
        }
      : null,
    ...stats,
    notes: notesOn(problem, status, stats.limited),
  };
}
