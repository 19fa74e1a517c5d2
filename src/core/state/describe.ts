import { describeBound, type Bound } from '../bounds/gap.js';
import { gammaOf } from '../paper/unconstrained-max/index.js';
import { AS_MANY_AS_FIT, type Problem } from '../problem.js';
import { reaches } from '../search/goal.js';
import type { Cutoff } from '../search/search.js';
import type { Solution, Status } from '../solution.js';
import { answerOf, guaranteedValue, idsOf, type Answer } from './answer.js';
import { noteOnFewReferences, noteOnUnspent } from './budget-notes.js';
import { describeIds } from './id-lists.js';
import { describeDemand, isTargetFixed, noteOnShare, UNKNOWN_TOTAL_NOTE } from './share.js';
import type { StoredElement } from './types.js';

export type Stats = Pick<Solution, 'guesses' | 'storedElements' | 'storedWeight' | 'limited'>;

/** The answers leave the pins out. */
export interface Findings<Payload> {
  readonly answer: Answer<Payload>;
  readonly bicriteria: { readonly answer: Answer<Payload>; readonly guess: number } | undefined;
  readonly pins: readonly StoredElement<Payload>[];
  readonly stats: Stats;
  /** Every current element has been offered to guesses that are for the current target. */
  readonly isReviewed: boolean;
  /** A limit may have kept out elements that would move a share. */
  readonly lacksDemand?: boolean;
  /** False if the demand that the share was worked out for may not be the current one. */
  readonly knowsDemand?: boolean;
  readonly bound?: Bound;
  readonly cutoff?: Cutoff;
}

export function statusOf(problem: Problem, value: number): Status {
  if (problem.target === undefined || value >= problem.target) return 'met';
  return reaches(value, guaranteedValue(problem)) ? 'approximate' : 'short';
}

/** True if the answer misses its target with all that any element could add. */
export const reachesAll = ({ status, limited }: Solution, { objective, mode, bound }: Problem): boolean =>
  status !== 'met' && objective.monotone && mode === 'target' && bound === undefined && !limited;

function noteOnCutoff({ timeLimit }: Problem, cutoff: Cutoff | undefined): string | undefined {
  if (cutoff === 'interrupted')
    return 'The search was interrupted, so this is the best answer that it had found so far.';
  if (cutoff === 'unstarted') return 'The time limit was over before the search began, so this answer is greedy alone.';
  const more = timeLimit === undefined ? 'A time limit (--time-limit 60s, or timeLimit)' : 'A longer time limit';
  return cutoff && `The search was still improving the answer when it stopped. ${more} may find a better one.`;
}

function notesOn(problem: Problem, status: Status, { answer, stats, pins, isReviewed }: Findings<unknown>): string[] {
  const { objective, bound, budget, maxStoredElements, maxGuesses, pinned = [] } = problem;
  const present = new Set(pins.map(({ id }) => id));
  const missing = pinned.filter((id) => !present.has(id));
  const chosen = [...pins, ...answer.elements];
  const ownLimit = maxStoredElements === AS_MANY_AS_FIT ? '' : `maxStoredElements (${maxStoredElements}), `;
  return [
    objective.mayBeNegative && `${objective.name} can go below zero, where the paper's guarantee does not apply.`,
    stats.limited &&
      `Guesses were dropped to stay within ${ownLimit}maxGuesses (${maxGuesses}) ` +
        'and the memory, so a better answer may have been missed.',
    bound !== undefined && status === 'short' && `The bound of ${bound} may be below the weight that the target needs.`,
    status !== 'met' && objective.shortfall?.(chosen),
    isReviewed && noteOnUnspent(problem, chosen),
    noteOnFewReferences(problem, chosen.length),
    missing.length > 0 &&
      `Pinned, but not seen${budget === undefined ? '' : ' or past the budget'}, and so not in the answer: ` +
        `${describeIds(missing)}.`,
  ].filter((note) => typeof note === 'string');
}

export function describeSolution<Payload>(problem: Problem<Payload>, findings: Findings<Payload>): Solution {
  const { bicriteria, pins, stats, isReviewed, lacksDemand = false, knowsDemand = true } = findings;
  const describe = (part: Answer<Payload>): Pick<Solution, 'value' | 'weight' | 'elements'> => {
    const whole = pins.length === 0 ? part : answerOf(problem, [...pins, ...part.elements]);
    return { value: whole.value, weight: whole.weight, elements: idsOf(whole) };
  };
  const answer = describe(findings.answer);
  const isTargetKnown = !lacksDemand || isTargetFixed(problem);
  const status = isTargetKnown ? statusOf(problem, answer.value) : 'short';
  const { note, ...proved } = describeBound(problem, answer, (isTargetKnown && findings.bound) || {});
  const ofShare = isTargetKnown ? noteOnShare(problem, answer.value) : UNKNOWN_TOTAL_NOTE;
  const ofSearch = proved.gap === 0 ? undefined : noteOnCutoff(problem, findings.cutoff);
  return {
    status,
    target: problem.target ?? null,
    budget: problem.budget ?? null,
    ...answer,
    ...describeDemand(problem, knowsDemand),
    estimate: null,
    bicriteria: bicriteria
      ? { guess: bicriteria.guess, gamma: gammaOf(problem), ...describe(bicriteria.answer) }
      : null,
    ...stats,
    settled: isReviewed && !stats.limited,
    ...proved,
    notes: [...notesOn(problem, status, findings), ofShare, note, ofSearch].filter((one) => one !== undefined),
  };
}
