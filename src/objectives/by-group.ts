// References that name their groups give each group an objective of its own.
import type { Objective } from '../core/objective.js';
import type { Problem } from '../core/problem.js';

/** By itself it is the objective of a group that no reference names, where nothing has any value. */
export interface SplitObjective extends Objective {
  readonly groups: ReadonlyMap<string, Objective>;
}

/** Undefined unless the references are split. */
export const groupsOf = (objective: Objective): SplitObjective['groups'] | undefined =>
  (objective as Partial<SplitObjective>).groups;

export const objectiveOfGroup = (objective: Objective, group: string): Objective =>
  groupsOf(objective)?.get(group) ?? objective;

export function withGivenOf(problem: Problem, group: string): Problem {
  return problem.givenByGroup ? { ...problem, given: problem.givenByGroup.get(group) } : problem;
}

export function problemOfGroup(whole: Problem, group: string): Problem {
  const problem = withGivenOf(whole, group);
  const objective = groupsOf(problem.objective)?.get(group);
  return objective ? { ...problem, objective } : problem;
}

export function notesOnGroup(objective: Objective, group: string): string[] {
  if (groupsOf(objective)?.has(group) !== false) return [];
  // Rows that name no group are shared by all.
  if (objective.demand?.table?.entries().some(({ value }) => value > 0)) return [];
  return ['No reference that counts is in this group, so it has nothing to serve. Check how the two spell its name.'];
}
