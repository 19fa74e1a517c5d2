import { Account } from '../../core/account.js';
import type { Element } from '../../core/element.js';
import type { Problem } from '../../core/problem.js';
import { constraintOf } from '../../core/rules/options.js';
import type { Solution } from '../../core/solution.js';
import { reachesAll } from '../../core/state/describe.js';
import { notesOnGroup, problemOfGroup } from '../../objectives/by-group.js';
import type { Answer } from '../answer/answer.js';
import type { Census } from '../../records/census/census.js';
import { absentItems } from '../../records/census/notes.js';
import { amount } from '../summary.js';
import type { Outcome } from './algorithms.js';

/** What was within reach, for a solution that misses its target. */
function notesOnReach(solution: Solution, problem: Problem): string[] {
  const { status, value, target, budget, elements } = solution;
  // Its own notes name the rule that is in the way.
  if (status === 'short' && constraintOf(problem) && value >= (target ?? 0)) return [];
  if (budget !== null && elements.length === 0)
    return [`Nothing is chosen: no element was found that fits in the budget of ${amount(budget)} and adds value.`];
  if (status === 'met' || (problem.mode === 'bicriteria' && status !== 'short')) return [];
  const reach = reachesAll(solution, problem)
    ? `The whole input reaches only ${amount(value)}`
    : `The most that was reached is ${amount(value)}`;
  return [reach + (value > 0 ? '; lower the target to get the cheapest subset for it.' : '.')];
}

/** An element with every item that the input has shown or named. Points need none, since the settings list them all. */
function itemsSeen(census: Census | undefined, group: string): Element[] {
  if (census?.itemization.noun !== 'item') return [];
  return [{ id: '', weight: 0, payload: census.tally.namesIn(group).concat(absentItems(census)) }];
}

export function answerOf(
  { group, solution, chosen, curve }: Outcome,
  { problem: whole, census, isGrouped }: { problem: Problem; census: Census | undefined; isGrouped: boolean },
): Answer {
  const problem = { ...problemOfGroup(whole, group), budget: solution.budget ?? undefined };
  const notes = [...solution.notes, ...notesOnGroup(whole.objective, group), ...notesOnReach(solution, whole)];
  let account: Account | undefined;
  return {
    group: isGrouped ? group : undefined,
    problem,
    solution: { ...solution, notes },
    get account() {
      return (account ??= new Account(problem.objective, chosen, itemsSeen(census, group), problem));
    },
    isWhole: census?.itemization.noun !== 'item' || census.isWhole,
    curve,
  };
}
