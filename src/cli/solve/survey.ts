import { type CurveGoal, goalsOf, hasShares } from '../../core/curve/goals.js';
import type { Element } from '../../core/element.js';
import { UsageError } from '../../core/errors.js';
import { percentIn, type Problem } from '../../core/problem.js';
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
  /** In per cent of each group's weight. The problem's budget only stands in for it. */
  readonly budgetShare: number | undefined;
}

const needsBase = (problem: Problem, { curve }: Wishes): boolean =>
  problem.share !== undefined || (problem.budget === undefined && hasShares(curve?.levels));

export function needsSurvey(problem: Problem, wishes: Wishes): boolean {
  return needsBase(problem, wishes) || (problem.pinned ?? wishes.previous ?? wishes.budgetShare) !== undefined;
}

/** Rounded, so that 7% of 100 rows of 0.1 has room for 7 of them. */
const partOf = (weight: number, percent: number): number => Number(((weight * percent) / 100).toPrecision(12));

/** Where the budget is a share of this weight, a curve's points may be too. */
export function levelsOf({ curve, budgetShare }: Wishes, weight: number): CurveAsked['levels'] {
  if (budgetShare === undefined) return curve?.levels;
  return curve?.levels?.map((level) => (typeof level === 'string' ? partOf(weight, percentIn(level)!) : level));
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
  const { maxGroups, previous, curve, budgetShare } = wishes;
  const share = needsBase(problem, wishes) ? (problem.share ?? 100) : undefined;
  const goalsFor = (own: Problem, base: number | undefined, weight = 0): Start['goals'] =>
    curve && goalsOf(own, levelsOf(wishes, weight || 1), { base });
  const groups = new Groups(maxGroups, (group) => ({
    survey: new Survey({ ...problemOfGroup(problem, group), share }),
    found: [] as Element[],
    weight: 0,
  }));
  const split = groupsOf(problem.objective);
  if (needsSurvey(problem, wishes)) {
    await input.pass(({ group, element }) => {
      const seen = groups.of(group);
      if (!seen.survey.offer(element) && previous?.get(group)?.has(element.id)) seen.found.push(element);
      seen.weight += element.weight;
    });
  }
  if (budgetShare !== undefined && input.description.records > input.description.elements) {
    // A copy of a record counts once.
    const counted = new Set<string>();
    for (const seen of groups.values()) seen.weight = 0;
    await input.pass(({ group, element }) => {
      if (counted.size < counted.add(JSON.stringify([group, element.id])).size)
        groups.of(group).weight += element.weight;
    });
  }
  for (const group of split?.keys() ?? []) groups.of(group);
  const wanted = share === undefined ? undefined : namedDemand(input, problem);
  const starts = new Map<string, Start>();
  for (const [group, { survey, found, weight }] of groups) {
    const surveyed = survey.problemWanting(wanted);
    if (surveyed.target === 0 && problem.share !== undefined && !split) {
      const owner = groups.size > 1 ? `the group ${JSON.stringify(group)}` : 'the input';
      throw new UsageError(`${owner} has no items of any value, so --target ${problem.share}% asks for nothing`);
    }
    // A group with no references has a note. Its share comes to nothing, which is no target to give as a number.
    let own = problem.share === undefined || surveyed.target === 0 ? problemOfGroup(problem, group) : surveyed;
    if (budgetShare !== undefined) own = { ...own, budget: partOf(weight || 1, budgetShare) };
    starts.set(group, {
      problem: own,
      pins: survey.pins,
      previous: found,
      goals: goalsFor(own, surveyed.demand?.base, weight),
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
