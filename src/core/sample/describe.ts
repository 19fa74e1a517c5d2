import { describeValue } from '../errors.js';
import type { Problem } from '../problem.js';
import { constraintOf } from '../rules/options.js';
import type { Solution } from '../solution.js';
import { type Estimate, holds } from './estimator.js';

const LARGE_PICK_NOTE =
  'So few references say little about so many chosen elements. For a better answer, raise sampleSize.';

const noteOnParts = (field: string): string =>
  `The share for each ${field} is estimated too, and more roughly, so a part may truly be some points below it. A rare ` +
  `${field} may not be in the sample at all. For more certainty, raise sampleSize.`;

const counted = (count: number): string => count.toLocaleString('en');

function noteOnShortfall({ share, targetPer }: Problem, { least, weakest, canGrow }: Estimate): string {
  const whole = weakest === undefined ? 'the whole' : `the ${targetPer} ${describeValue(weakest)}`;
  // Rounded down, so that it never flatters.
  const short = `The answer reaches about ${Math.floor(1000 * least) / 10}% of ${whole}, and not the ${share}% asked for.`;
  return canGrow
    ? `${short} A review may find more, and otherwise the sample grows.`
    : `${short} The sample cannot grow within the memory's limit, so ask for less, split the elements into groups, or give references.`;
}

/** What differs in a solution whose references are a sample. A bound or a reach would hold only for that. */
export function describeSampled(problem: Problem, solution: Solution, estimate: Estimate): Solution {
  const { served, error, references, population } = estimate;
  const isShort = !holds(problem, estimate);
  const lesser = problem.mode === 'bicriteria' && solution.status !== 'short' ? 'approximate' : 'short';
  const note =
    `The references are a sample of ${counted(references)} of about ${counted(Number(population.toPrecision(2)))} ` +
    'elements. The value, the target and the total count only those, as do the assignments of a service. The ' +
    `estimate is for all, give or take ${Math.ceil(1000 * error) / 10} percentage points.`;
  // The estimate takes the place of the sample's own target, and of no rule.
  const breaksRule = solution.status === 'short' && constraintOf(problem) !== undefined;
  const isLarge = solution.elements.length >= references / 2;
  return {
    ...solution,
    status: problem.share === undefined || breaksRule ? solution.status : isShort ? lesser : 'met',
    unreachable: null,
    estimate: served,
    notes: [
      ...solution.notes,
      note,
      ...(problem.targetPer === undefined ? [] : [noteOnParts(problem.targetPer)]),
      ...(isLarge ? [LARGE_PICK_NOTE] : []),
      ...(isShort ? [noteOnShortfall(problem, estimate)] : []),
    ],
  };
}
