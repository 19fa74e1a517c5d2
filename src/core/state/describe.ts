import { describeBound, type Bound } from '../bounds/gap.js';
import { gammaOf } from '../paper/unconstrained-max/index.js';
import { AS_MANY_AS_FIT, type Problem } from '../problem.js';
import { paidOf } from '../rules/goal-parts.js';
import { judge, type Known } from '../rules/notes.js';
import { constraintOf, hasRules } from '../rules/options.js';
import { bonusIn } from '../rules/progress.js';
import { reaches } from '../search/goal.js';
import type { Cutoff } from '../search/search.js';
import type { Solution, Status } from '../solution.js';
import { guaranteedValue, idsOf, wholeAnswerOf, type Answer } from './answer.js';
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
  /** Only rules need these. */
  readonly known?: Omit<Known<Payload>, 'isReviewed'>;
  /** Every current element has been offered to guesses that are for the current target. */
  readonly isReviewed: boolean;
  /** A limit may have kept out elements that would move a share. */
  readonly lacksDemand?: boolean;
  /** False if the demand that the share was worked out for may not be the current one. */
  readonly knowsDemand?: boolean;
  readonly bound?: Bound;
  readonly cutoff?: Cutoff;
}

/** `obeys` if every rule is known to hold. The paper promises nothing under a rule, so no answer is then `approximate`. */
export function statusOf(problem: Problem, value: number, obeys = true): Status {
  if (!obeys) return 'short';
  if (problem.target === undefined || value >= problem.target) return 'met';
  return !constraintOf(problem) && reaches(value, guaranteedValue(problem)) ? 'approximate' : 'short';
}

/** True if the answer misses its target with all that any element could add. */
export const reachesAll = ({ status, limited }: Solution, problem: Problem): boolean =>
  status !== 'met' &&
  problem.objective.monotone &&
  problem.mode === 'target' &&
  problem.bound === undefined &&
  !limited &&
  !constraintOf(problem);

function noteOnCutoff({ timeLimit }: Problem, cutoff: Cutoff | undefined): string | undefined {
  if (cutoff === 'unstarted') return 'The time limit was over before the search began, so this answer is greedy alone.';
  const more = timeLimit === undefined ? 'A time limit (--time-limit 60s, or timeLimit)' : 'A longer time limit';
  return cutoff && `The search was still improving the answer when it stopped. ${more} may find a better one.`;
}

function notesOn(
  problem: Problem,
  status: Status,
  { answer, stats, pins, known, isReviewed }: Findings<unknown>,
): string[] {
  const { objective, bound, budget, maxStoredElements, maxGuesses, pinned = [] } = problem;
  const present = new Set((known?.stored ?? pins).map(({ id }) => id));
  const missing = pinned.filter((id) => !present.has(id));
  const chosen = [...pins, ...answer.elements];
  const ownLimit = maxStoredElements === AS_MANY_AS_FIT ? '' : `maxStoredElements (${maxStoredElements}), `;
  return [
    objective.mayBeNegative && `${objective.name} can go below zero, where the paper's guarantee does not apply.`,
    stats.limited &&
      `Guesses were dropped to stay within ${ownLimit}maxGuesses (${maxGuesses}) ` +
        'and the memory, so a better answer may have been missed.',
    bound !== undefined && status === 'short' && `The bound of ${bound} may be below the weight that the target needs.`,
    status !== 'met' && objective.shortfall?.(paidOf(problem, chosen)),
    isReviewed && noteOnUnspent(problem, chosen),
    noteOnFewReferences(problem, chosen.length),
    missing.length > 0 &&
      `Pinned, but not seen${budget === undefined ? '' : ' or past the budget'}, and so not in the answer: ` +
        `${describeIds(missing)}.`,
  ].filter((note) => typeof note === 'string');
}

export function describeSolution<Payload>(problem: Problem<Payload>, findings: Findings<Payload>): Solution {
  const { bicriteria, pins, stats, isReviewed, lacksDemand = false, knowsDemand = true } = findings;
  const wholeOf = (part: Answer<Payload>): Answer<Payload> =>
    pins.length === 0 && !problem.given ? part : wholeAnswerOf(problem, [...pins, ...part.elements]);
  const describe = (whole: Answer<Payload>): Pick<Solution, 'value' | 'weight' | 'elements'> => ({
    value: whole.value,
    weight: whole.weight,
    elements: idsOf(whole),
  });
  const whole = wholeOf(findings.answer);
  const answer = describe(whole);
  const verdict = hasRules(problem)
    ? judge(problem, whole, { stored: pins, hasAny: false, ...findings.known, isReviewed })
    : undefined;
  const isTargetKnown = !lacksDemand || isTargetFixed(problem);
  const status = isTargetKnown ? statusOf(problem, answer.value, verdict?.holds) : 'short';
  const { note, ...proved } = describeBound(
    problem,
    { ...answer, lack: verdict?.holds === false ? 1 : 0 },
    (isTargetKnown && findings.bound) || {},
  );
  const ofShare = isTargetKnown ? noteOnShare(problem, answer.value - bonusIn(verdict?.rules)) : UNKNOWN_TOTAL_NOTE;
  const ofSearch = proved.gap === 0 ? undefined : noteOnCutoff(problem, findings.cutoff);
  return {
    status,
    target: problem.target ?? null,
    budget: problem.budget ?? null,
    ...answer,
    ...describeDemand(problem, knowsDemand),
    estimate: null,
    bicriteria: bicriteria
      ? { guess: bicriteria.guess, gamma: gammaOf(problem), ...describe(wholeOf(bicriteria.answer)) }
      : null,
    ...stats,
    settled: isReviewed && !stats.limited,
    ...proved,
    ...(verdict && { rules: verdict.rules }),
    notes: [...(verdict?.notes ?? []), ...notesOn(problem, status, findings), ofShare, note, ofSearch].filter(
      (one) => one !== undefined,
    ),
  };
}
