import type { Problem } from '../problem.js';
import type { Score } from '../search/goal.js';
import type { Solution } from '../solution.js';

/** The least weight that reaches the target or the most value within the budget, or else why neither is known. */
export interface Bound {
  readonly limit?: number;
  readonly reason?: string;
}

type Proved = Pick<Solution, 'lowerBound' | 'upperBound' | 'gap'> & { readonly note?: string };

const NOTHING = { lowerBound: null, upperBound: null, gap: null };
/** A bound gives way a little for rounding, so an optimal answer shows a gap of up to this. */
const NO_GAP = 1e-8;

function whyNone({ prove, objective }: Problem, isMet: boolean): string | undefined {
  if (!prove) return undefined;
  if (objective.mayBeNegative) return `There is no bound, since ${objective.name} can go below zero.`;
  return isMet ? undefined : 'There is no bound until the target is met.';
}

/** A solution's fields, for an answer with its pins. */
export function describeBound(problem: Problem, { value, weight, lack }: Score, { limit, reason }: Bound): Proved {
  const { target, objective } = problem;
  if (lack) return { ...NOTHING, note: problem.prove ? 'There is no bound until every rule is met.' : undefined };
  const isMet = target === undefined || value >= target;
  if (limit === undefined) return { ...NOTHING, note: reason ?? whyNone(problem, isMet) };
  if (!isMet) return { ...NOTHING, lowerBound: limit };

  const ratio = target === undefined ? 1 - value / limit : weight / limit - 1;
  const gap = (target === undefined ? value : weight) === limit ? 0 : ratio;
  if (!(gap > -NO_GAP)) {
    const causes = `${objective.name} is not submodular, or a pass left elements out`;
    return { ...NOTHING, note: `There is no bound, since the answer beats the one found: ${causes}.` };
  }
  const bound = target === undefined ? { upperBound: Math.max(limit, value) } : { lowerBound: Math.min(limit, weight) };
  return { ...NOTHING, ...bound, gap: gap < NO_GAP ? 0 : gap < Infinity ? gap : null };
}
