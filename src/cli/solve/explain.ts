import type { Element } from '../../core/element.js';
import type { Objective } from '../../core/objective.js';
import { objectiveOfGroup } from '../../objectives/by-group.js';
import { itemizationOf, type Itemization, supplyOf } from '../../objectives/itemized.js';
import type { Census } from '../census/census.js';
import { absentItems } from '../census/notes.js';
import { amount, counted, listed, printable } from '../summary.js';

/** Sums of fractions miss a need by this much. */
const ROUNDING = 1e-9;

/** What an answer would lose without one of its elements. */
export interface Contribution {
  readonly id: string;
  readonly weight: number;
  /** f(S) − f(S − x). */
  readonly value: number;
  /** The items that would then fall short, if the objective has items. */
  readonly items?: string[];
}

export interface Uncovered {
  readonly item: string;
  readonly has: number;
  readonly needs: number;
}

const fallsShort = (itemization: Itemization, item: string, has: number): boolean =>
  has < itemization.needOf(item) * (1 - ROUNDING) && itemization.worthOf(item) > 0;

export function contributionsOf(objective: Objective, chosen: readonly Element[]): Contribution[] {
  const selection = objective.createSelection(chosen);
  for (const index of chosen.keys()) selection.add(index);
  const itemization = itemizationOf(objective);
  const supply = itemization && supplyOf(itemization, chosen);
  return chosen.map(({ id, weight, payload }, index) => {
    const items: string[] = [];
    itemization?.forEachItem(
      payload,
      (item, given) => fallsShort(itemization, item, supply!.get(item)! - given) && items.push(item),
    );
    return { id, weight, value: selection.loss(index), items: itemization && items };
  });
}

/** Undefined if the objective does not cover items. */
export function uncoveredBy(
  census: Census | undefined,
  group: string,
  chosen: readonly Element[],
): Uncovered[] | undefined {
  const itemization = census && itemizationOf(objectiveOfGroup(census.objective, group));
  if (!itemization) return undefined;
  const supply = supplyOf(itemization, chosen);
  const items = new Set([...itemization.listed, ...census.tally.namesIn(group), ...absentItems(census)]);
  return [...items]
    .filter((item) => fallsShort(itemization, item, supply.get(item) ?? 0))
    .map((item) => ({ item, has: supply.get(item) ?? 0, needs: itemization.needOf(item) }));
}

export function describeUncovered(uncovered: readonly Uncovered[], { isWhole, itemization }: Census): string[] {
  if (uncovered.length === 0) return [];
  const show = ({ item, has, needs }: Uncovered): string =>
    needs === 1 && has === 0 ? printable(item) : `${printable(item)} (${amount(has)} of ${amount(needs)})`;
  return [
    `  uncovered: ${isWhole ? '' : 'at least '}${counted(uncovered.length, itemization.noun)}: ${listed(uncovered, show)}`,
  ];
}

export function describeContribution({ id, weight, value, items }: Contribution): string {
  const which = items?.length ? `: ${listed(items, printable)}` : '';
  return `  ${printable(id)} weighs ${amount(weight)}, and alone provides ${amount(value)}${which}`;
}
