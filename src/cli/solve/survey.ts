import { type CurveGoal, goalsOf, hasShares } from '../../core/curve/goals.js';
import type { Element } from '../../core/element.js';
import { UsageError } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import { Survey } from '../../core/state/survey.js';
import { groupsOf, problemOfGroup } from '../../objectives/by-group.js';
import type { CurveAsked } from '../answer/answer.js';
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
  /** The points of the curve, if one is wanted. */
  readonly goals: readonly CurveGoal[] | undefined;
}

export interface Wishes {
  readonly previous: PreviousAnswers | undefined;
  readonly curve: CurveAsked | undefined;
}

const needsBase = (problem: Problem, { curve }: Wishes): boolean =>
  problem.share !== undefined || hasShares(curve?.levels);

export function needsSurvey(problem: Problem, wishes: Wishes): boolean {
  return needsBase(problem, wishes) || problem.pinned !== undefined || wishes.previous !== undefined;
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
  wishes: Wishes & { maxGroups: number },
): Promise<(group: string) => Start> {
  const { maxGroups, previous, curve } = wishes;
  const share = needsBase(problem, wishes) ? (problem.share ?? 100) : undefined;
  const goalsFor = (own: Problem, base: number | undefined): Start['goals'] =>
    curve && goalsOf(own, curve.levels, { base });
  const groups = new Groups(maxGroups, (group) => ({
    survey: new Survey({ ...problemOfGroup(problem, group), share }),
    found: [] as Element[],
  }));
  const split = groupsOf(problem.objective);
  if (needsSurvey(problem, wishes)) {
    await input.pass(({ group, element }) => {
      const { survey, found } = groups.of(group);
      if (!survey.offer(element) && previous?.get(group)?.has(element.id)) found.push(element);
    });
  }
  for (const group of split?.keys() ?? []) groups.of(group);
  const wanted = share === undefined ? undefined : namedDemand(input, problem);
  const starts = new Map<string, Start>();
  for (const [group, { survey, found }] of groups) {
    const surveyed = survey.problemWanting(wanted);
    if (surveyed.target === 0 && problem.share !== undefined && !split) {
      const owner = groups.size > 1 ? `the group ${JSON.stringify(group)}` : 'the input';
      throw new UsageError(`${owner} has no items of any value, so --target ${problem.share}% asks for nothing`);
    }
    // A group with no references has a note. Its share comes to nothing, which is no target to give as a number.
    const own = problem.share === undefined || surveyed.target === 0 ? problemOfGroup(problem, group) : surveyed;
    starts.set(group, {
      problem: own,
      pins: survey.pins,
      previous: found,
      goals: goalsFor(own, surveyed.demand?.base),
    });
  }
  return (group) =>
    starts.get(group) ?? {
      problem: problemOfGroup(problem, group),
      pins: [],
      previous: [],
      goals: goalsFor(problem, 0),
    };
}
