import { totalWeight } from '../element.js';
import { gammaOf } from '../paper/unconstrained-max/index.js';
import type { Problem } from '../problem.js';
import { lackOf } from '../rules/parts.js';
import { valueOf } from '../rules/progress.js';
import { reaches, type Score } from '../search/goal.js';
import type { StoredElement } from './types.js';

/** A set of stored elements in order of arrival, scored by the objective's plain formula. */
export interface Answer<Payload> extends Score {
  readonly elements: readonly StoredElement<Payload>[];
  /** Under rules: what `lackOf` gives. */
  readonly lack?: number;
}

/** The paper's own answer, and the exponent that gave it. */
export interface Bicriteria<Payload> {
  readonly answer: Answer<Payload>;
  readonly exponent: number;
}

export const NO_ANSWER: Answer<never> = { elements: [], value: 0, weight: 0 };

export function answerOf<Payload>(
  { objective, target, parts }: Problem<Payload>,
  chosen: readonly StoredElement<Payload>[],
  knownValue?: number,
): Answer<Payload> {
  const elements = chosen.toSorted((a, b) => a.order - b.order);
  const value = knownValue ?? (elements.length === 0 ? 0 : objective.value(elements));
  // 0.1 + 0.7 falls short of 0.8 by rounding alone.
  const rounded = target !== undefined && value < target && reaches(value, target) ? target : value;
  const answer = { elements, value: rounded, weight: totalWeight(elements) };
  return parts ? { ...answer, lack: lackOf(parts, elements) } : answer;
}

/** The same for a problem as it was asked, whose given records and bonus count, and elements that include the pins. */
export function wholeAnswerOf<Payload>(
  problem: Problem<Payload>,
  chosen: readonly StoredElement<Payload>[],
): Answer<Payload> {
  const elements = chosen.toSorted((a, b) => a.order - b.order);
  return answerOf({ ...problem, parts: undefined }, elements, valueOf(problem, elements));
}

export function idsOf(answer: Answer<unknown> | undefined): string[] {
  return answer?.elements.map((element) => element.id) ?? [];
}

/** γ(1−ε)τ, less what the pins give, or 0 with a budget. */
export function guaranteedValue(problem: Problem): number {
  const { target, epsilon, paid } = problem;
  if (target === undefined) return 0;
  return gammaOf(problem) * (1 - epsilon) * (target + (paid?.value ?? 0)) - (paid?.value ?? 0);
}
