// The account of a published solution, from a member's copy of its group.
import { Account } from '../../core/account.js';
import { type Element, totalWeight } from '../../core/element.js';
import type { Problem } from '../../core/problem.js';
import { valueOf } from '../../core/rules/progress.js';
import type { NoAccount, PublishedSolution } from '../monitor.js';
import { isTooLarge } from './account-size.js';
import type { Follower } from './follower.js';

/** The state's goal, which counts whatever this member's own settings say. */
export function goalOfCopy({ state, agreement }: Follower, group: string): Problem | undefined {
  const copy = state.groups.get(group);
  return copy && agreement.problemOf(copy.partition);
}

const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-6 * Math.max(Math.abs(a), Math.abs(b));

/** True if these are all the solution's elements, and give its figures. */
export const addsUp = (problem: Problem, chosen: readonly Element[], solution: PublishedSolution): boolean =>
  chosen.length === solution.elements.length &&
  isClose(totalWeight(chosen), solution.weight) &&
  isClose(valueOf(problem, chosen), solution.value);

/** The solutions and the changelog are read apart, so the copy is used only if it gives this solution's figures. */
export function accountOfCopy(follower: Follower, solution: PublishedSolution): Account | NoAccount {
  const { state } = follower;
  const [copy, goal] = [state.groups.get(solution.group), goalOfCopy(follower, solution.group)];
  if (copy?.isDropped) return 'dropped';
  if (!goal || copy?.header?.sequence !== solution.sequence || state.midTransaction.has(copy.partition))
    return 'behind';
  const chosen = solution.elements.flatMap((id) => copy.elements.get(id) ?? []);
  if (chosen.length < solution.elements.length) return copy.cut?.size ? 'dropped' : 'behind';
  // This is the group's own objective, over the demand that is stored.
  const problem = state.problemOf(copy, goal);
  const { objective } = problem;
  const known = copy.elements.list();
  if (isTooLarge(objective, chosen, known)) return 'too-large';
  return addsUp(problem, chosen, solution) ? new Account(objective, chosen, known, problem) : 'behind';
}
