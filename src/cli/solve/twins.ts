// Rows that reach the same rows are twins. Each of a thousand would list all the others, so only one is offered.
import type { Objective } from '../../core/objective.js';
import { itemizationOf } from '../../objectives/itemized.js';
import type { GroupedElement } from '../../records/fields/mapping.js';
import type { Run } from './plan.js';

/** Leaves out each row that has a lighter twin, or an earlier one as light. No answer is any the worse for that. */
export function withoutTwins(
  rows: readonly GroupedElement[],
  objectives: ReadonlyMap<string, Objective>,
  { problem, settings, previous }: Run,
): readonly GroupedElement[] {
  // Under these rules, a twin may be wanted for its other fields.
  if ((problem.atLeast ?? problem.atMost ?? problem.bonus) || (settings.need ?? 1) !== 1) return rows;
  const listed = new Set([...(problem.pinned ?? []), ...(problem.excluded ?? [])]);
  for (const { id } of problem.given ?? []) listed.add(id);
  const best = new Map<string, GroupedElement>();
  const beaten = new Set<GroupedElement>();
  for (const row of rows) {
    const { group, element } = row;
    const { twinKeyOf } = itemizationOf(objectives.get(group)!) ?? {};
    if (!twinKeyOf || listed.has(element.id) || previous?.get(group)?.has(element.id)) continue;
    const key = `${twinKeyOf(element.payload)} ${group}`;
    const twin = best.get(key);
    const isBetter = !twin || element.weight < twin.element.weight;
    if (isBetter) best.set(key, row);
    if (twin) beaten.add(isBetter ? twin : row);
  }
  return rows.filter((row) => !beaten.has(row));
}
