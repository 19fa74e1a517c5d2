import type { Solution } from '../core/solution.js';
import { amount, counted, listed, printable } from '../core/wording.js';
import { summaryOfParts } from './answer/parts.js';

export * from '../core/wording.js';

type Headline = Pick<Solution, 'status' | 'target' | 'budget' | 'value' | 'weight' | 'elements'>;

export function headline({ status, target, budget, value, weight, elements }: Headline): string {
  const chosen = counted(elements.length, 'element');
  if (target === null)
    return `${status === 'short' ? 'short: ' : ''}value ${amount(value)} with ${chosen}, weighing ${amount(weight)} of the budget ${amount(budget ?? 0)}`;
  return `${status}: value ${amount(value)} of the target ${amount(target)} with ${chosen}, weighing ${amount(weight)}`;
}

/** Rounded down, so that it never flatters. An older service's solutions have none. */
function describeEstimate({ estimate }: Solution): string[] {
  if (typeof estimate !== 'number') return [];
  return [
    `  estimate: ${amount(Math.floor(1000 * estimate) / 10)}% of the whole, by elements that the search never saw`,
  ];
}

/** The gap is rounded up, so that the sentence stays true. */
function describeProof({ lowerBound, upperBound, gap }: Solution): string[] {
  if (gap === null) return [];
  if (gap === 0) return ['optimal'];
  const steps = gap < 0.001 ? 100 : 10;
  const percent = `${amount(Math.ceil(gap * 100 * steps - 1e-9) / steps || 0.01)}%`;
  return lowerBound === null
    ? [`at most ${percent} below the optimum, which is worth at most ${amount(upperBound!)}`]
    : [`at most ${percent} above the optimum, which weighs at least ${amount(lowerBound)}`];
}

/** A solution in a few lines, for a person. `read` is how many elements it was chosen from, if known. */
export function describeSolution(solution: Solution & { passes?: number }, read?: number): string {
  const { elements, storedElements, guesses, passes } = solution;
  const stored =
    read === undefined
      ? counted(storedElements, 'element')
      : `${amount(storedElements)} of ${counted(read, 'element')}`;
  const work =
    passes === undefined
      ? `${amount(guesses)} ${guesses === 1 ? 'guess' : 'guesses'}`
      : `${amount(passes)} ${passes === 1 ? 'pass' : 'passes'}`;
  const limited = solution.limited ? '; a limit was hit, so the guarantee does not hold' : '';
  return [
    headline(solution),
    `  chosen: ${listed(elements, printable) || 'none'}`,
    ...summaryOfParts(solution.rules),
    ...describeEstimate(solution),
    ...describeProof(solution).map((sentence) => `  proved: ${sentence}`),
    `  stored: ${stored}, in ${work}${limited}`,
    ...solution.notes.map((note) => `  note:   ${note}`),
  ].join('\n');
}
