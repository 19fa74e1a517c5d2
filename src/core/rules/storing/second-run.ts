import type { SetFamily } from '../../objective.js';
import type { Problem } from '../../problem.js';
import { restOfTarget } from '../../state/residual.js';
import { CappedSum } from './capped-sum.js';
import { limitedSets } from './limited-sets.js';

/**
 * What a second run of STREAM is for: the parts of `targetPer` in place of f, in sets that obey `atMost`. Undefined if
 * there is neither. No element can move a part's cap, so every screen has the same.
 */
export function secondRunOf<Payload>(problem: Problem<Payload>): Problem<Payload> | undefined {
  const { limits, shares } = problem.parts!;
  const open = shares
    .map(({ objective, cap, paid }) => ({ objective, cap: restOfTarget(cap, paid) }))
    .filter(({ cap }) => cap > 0);
  if (open.length === 0 && limits.length === 0) return undefined;
  const createSets = (): SetFamily<Payload> => {
    const terms = open.map(({ objective, cap }) => ({ family: objective.createSets(), cap }));
    const sets = terms.length > 0 ? new CappedSum(terms) : problem.objective.createSets();
    return limits.length > 0 ? limitedSets(sets, limits) : sets;
  };
  return { ...problem, objective: { ...problem.objective, createSets }, target: open.length || problem.target };
}
