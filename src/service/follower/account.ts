// The account of a published solution, from a member's copy of its group.
import { Account } from '../../core/account.js';
import { type Element, totalWeight } from '../../core/element.js';
import type { Objective } from '../../core/objective.js';
import { payloadKindOf } from '../../core/payload-kind.js';
import type { Problem } from '../../core/problem.js';
import { problemOfGroup } from '../../objectives/by-group.js';
import type { NoAccount, PublishedSolution } from '../monitor.js';
import type { Follower } from './follower.js';

/** An account is worked out in one go, so it may take only about a second of multiplications. */
const MOST_STEPS = 1e9;

/** The state's goal, which counts whatever this member's own settings say, with the group's own demand. */
export function problemOfCopy({ state, agreement }: Follower, group: string): Problem | undefined {
  const partition = state.groups.get(group)?.partition;
  const problem = partition === undefined ? undefined : agreement.problemOf(partition);
  return problem && problemOfGroup(problem, group);
}

/** Each chosen vector is compared with every reference point, or with every other chosen one. */
function isTooLarge(objective: Objective, chosen: readonly Element[]): boolean {
  if (payloadKindOf(objective) !== 'vector' || chosen.length === 0) return false;
  const { length: dimensions } = chosen[0]!.payload as ArrayLike<number>;
  return chosen.length * dimensions * (chosen.length + 2 * objective.createSelection([]).queryCost) > MOST_STEPS;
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
  if (isTooLarge(objective, chosen)) return 'too-large';
  const isSame = isClose(totalWeight(chosen), solution.weight) && isClose(objective.value(chosen), solution.value);
  return isSame ? new Account(objective, chosen, copy.elements.list()) : 'behind';
}
