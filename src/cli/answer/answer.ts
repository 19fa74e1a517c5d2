import type { Account } from '../../core/account.js';
import type { CurvePoint } from '../../core/curve.js';
import type { Level } from '../../core/curve/goals.js';
import type { Assignment } from '../../core/demand.js';
import type { Problem } from '../../core/problem.js';
import type { Solution } from '../../core/solution.js';
import type { AnswerFlags } from '../flags/answer.js';

/** One group's answer, whether `solve` has just found it or the service has published it. */
export interface Answer<Shown extends Solution = Solution> {
  /** Undefined if there are no groups. */
  readonly group: string | undefined;
  /** The group's own. */
  readonly problem: Problem;
  readonly solution: Shown;
  readonly account: Account;
  /** False if the demand may have items that the account does not know of. */
  isWhole: boolean;
  /** In place of the account's, whose demand may be a sample. */
  assignments?: readonly Assignment[];
  /** What those have beside the element, if the objective does not say. */
  measure?: 'distance' | 'similarity';
  readonly curve?: readonly CurvePoint[];
}

export interface CurveAsked {
  /** Undefined for the usual ten points. */
  readonly levels: readonly Level[] | undefined;
}

/** Undefined if no curve is wanted. A report has one wherever the run can give one. */
export function curveAsked(
  { curve, report, algorithm }: AnswerFlags & { algorithm?: string },
  { mode }: Problem,
): CurveAsked | undefined {
  const isImplied = report !== undefined && mode === 'target' && algorithm !== 'multi-pass';
  return curve || isImplied ? { levels: Array.isArray(curve) ? curve : undefined } : undefined;
}
