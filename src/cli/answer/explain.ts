// What is printed of an answer after its summary: what it leaves uncovered, its ranking and its curve.
import type { Ranked } from '../../core/account.js';
import type { CurvePoint } from '../../core/curve.js';
import type { Served } from '../../core/demand.js';
import { constraintOf } from '../../core/rules/options.js';
import { itemizationOf } from '../../objectives/itemized.js';
import type { AnswerFlags } from '../flags/answer.js';
import { amount, counted, headline, listed, printable } from '../summary.js';
import type { Answer } from './answer.js';
import { explanationOfParts } from './parts.js';

/** Undefined unless the objective counts what is covered. */
const uncoveredBy = ({ account }: Answer): Served[] | undefined =>
  itemizationOf(account.objective) && account.uncovered();

/** Rounded, since it is worked out by a subtraction. */
const supplyOf = ({ need, missing }: Served): number => Number((need - missing).toPrecision(12));

/** In the order of the solution's elements. */
function explanationOf({ account, solution }: Answer): object[] {
  const byId = new Map(account.ranking().map((ranked, at) => [ranked.id, { ...ranked, rank: at + 1 }]));
  return solution.elements.map((id) => {
    const { weight, loss, items, rank, gain } = byId.get(id)!;
    return { id, weight, value: loss, items, rank, gain };
  });
}

/** The fields that the flags add to a solution's JSON. */
export function explainedFields(answer: Answer, { explain, curve }: AnswerFlags): object {
  return {
    explanation: explain && explanationOf(answer),
    uncovered:
      explain && uncoveredBy(answer)?.map((part) => ({ item: part.item, has: supplyOf(part), needs: part.need })),
    curve: curve && answer.curve,
  };
}

/** An amount of value, and the items or points that it comes from. */
export const withItems = (value: number, items: readonly string[] = []): string =>
  amount(value) + (items.length > 0 ? `: ${listed(items, printable)}` : '');

function describeUncovered(answer: Answer): string[] {
  const uncovered = uncoveredBy(answer) ?? [];
  if (uncovered.length === 0) return [];
  const show = (part: Served): string =>
    printable(part.item) +
    (part.need === 1 && part.missing === 1 ? '' : ` (${amount(supplyOf(part))} of ${amount(part.need)})`);
  const count = counted(uncovered.length, answer.account.objective.demand!.noun);
  return [`  uncovered: ${answer.isWhole ? '' : 'at least '}${count}: ${listed(uncovered, show)}`];
}

function describeRanked({ id, weight, gain, value, loss, items }: Ranked, at: number): string {
  const adds = `adds ${amount(gain)} to make ${amount(value)}`;
  return `  ${at + 1}. ${printable(id)} weighs ${amount(weight)}, ${adds}, and alone provides ${withItems(loss, items)}`;
}

function describePoint({ target, budget, ...point }: CurvePoint, { problem }: Answer): string {
  const isPastPins = budget !== undefined && point.status === 'short' && !constraintOf(problem);
  if (isPastPins) return `    the pins weigh more than the budget ${amount(budget)}`;
  return `    ${headline({ ...point, target: target ?? null, budget: budget ?? null })}`;
}

export function explainedLines(answer: Answer, { explain, curve }: AnswerFlags): string[] {
  return [
    ...describeUncovered(answer),
    ...(explain ? explanationOfParts(answer.solution.rules) : []),
    ...(explain ? answer.account.ranking().map(describeRanked) : []),
    ...(curve ? ['  curve:', ...answer.curve!.map((point) => describePoint(point, answer))] : []),
  ];
}
