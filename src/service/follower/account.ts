// The account of a published solution, from a member's copy of its group.
import { Account } from '../../core/account.js';
import { totalWeight } from '../../core/element.js';
import type { Problem } from '../../core/problem.js';
import type { NoAccount, PublishedSolution } from '../monitor.js';
import { isTooLarge } from './account-size.js';
import type { Follower } from './follower.js';

/** The state's goal, which counts whatever this member's own settings say, with the group's own demand. */
export function problemOfCopy({ state, agreement }: Follower, group: string): Problem | undefined {
  const copy = state.groups.get(group);
  const problem = copy && agreement.problemOf(copy.partition);
  return problem && state.problemOf(copy, problem);
}

const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-6 * Math.max(1, Math.abs(b));

/** The solutions and the changelog are read apart, so the copy is used only if it gives this solution's figures. */
export function accountOfCopy(follower: Follower, solution: PublishedSolution): Account | NoAccount {
  const copy = follower.state.groups.get(solution.group);
  if (copy?.isDropped) return 'dropped';
  const objective = problemOfCopy(follower, solution.group)?.objective;
  if (!objective || copy?.header?.sequence !== solution.sequence) return 'behind';
  const chosen = solution.elements.flatMap((id) => copy.elements.get(id) ?? []);
  if (chosen.length < solution.elements.length) return copy.cut?.size ? 'dropped' : 'behind';
  const known = copy.elements.list();
  if (isTooLarge(objective, chosen, known)) return 'too-large';
  const isSame = isClose(totalWeight(chosen), solution.weight) && isClose(objective.value(chosen), solution.value);
  return isSame ? new Account(objective, chosen, known) : 'behind';
}
