import type { Element } from '../../core/element.js';
import { UsageError } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import { Survey } from '../../core/state/survey.js';
import { groupsOf, problemOfGroup } from '../../objectives/by-group.js';
import type { Input } from '../input.js';
import { Groups } from './groups.js';
import type { PreviousAnswers } from './previous.js';

/** What a group's run starts from. */
export interface Start {
  /** With a number for its target. */
  readonly problem: Problem;
  readonly pins: readonly Element[];
  /** Those of the previous answer that still exist. */
  readonly previous: readonly Element[];
}

export function needsSurvey(problem: Problem, previous: PreviousAnswers | undefined): boolean {
  return problem.share !== undefined || problem.pinned !== undefined || previous !== undefined;
}

/** An element with every item that the input names, as a matrix does with its columns, whether or not any has it. */
function namedDemand({ description }: Input, { objective }: Problem): Element | undefined {
  const items = [...(description.layout.items ?? [])];
  return items.length > 0 && objective.name === 'coverage' ? { id: '', weight: 0, payload: items } : undefined;
}

/** Reads the input once if it must, for what each group's share comes to, its pins and its previous answer. */
export async function surveyInput(
  input: Input,
  problem: Problem,
  { maxGroups, previous }: { maxGroups: number; previous: PreviousAnswers | undefined },
): Promise<(group: string) => Start> {
  const groups = new Groups(maxGroups, (group) => ({
    survey: new Survey(problemOfGroup(problem, group)),
    found: [] as Element[],
  }));
  const split = groupsOf(problem.objective);
  if (needsSurvey(problem, previous)) {
    await input.pass(({ group, element }) => {
      const { survey, found } = groups.of(group);
      if (!survey.offer(element) && previous?.get(group)?.has(element.id)) found.push(element);
    });
  }
  for (const group of split?.keys() ?? []) groups.of(group);
  const wanted = problem.share === undefined ? undefined : namedDemand(input, problem);
  const starts = new Map<string, Start>();
  for (const [group, { survey, found }] of groups) {
    const start = { problem: survey.problemWanting(wanted), pins: survey.pins, previous: found };
    // A group with no references has a note. Its share comes to nothing, which is no target to give as a number.
    if (start.problem.target === 0 && split) start.problem = problemOfGroup(problem, group);
    else if (start.problem.target === 0) {
      const owner = groups.size > 1 ? `the group ${JSON.stringify(group)}` : 'the input';
      throw new UsageError(`${owner} has no items of any value, so --target ${problem.share}% asks for nothing`);
    }
    starts.set(group, start);
  }
  return (group) => starts.get(group) ?? { problem: problemOfGroup(problem, group), pins: [], previous: [] };
}
