// What a user who gave a budget would not expect of the answer.
import { type Element, totalWeight } from '../element.js';
import type { DemandTable } from '../objective.js';
import type { Problem } from '../problem.js';
import { amount } from './share.js';

/** Fewer points than this are hardly a sample of anything. */
const FEWEST_REFERENCES = 10;

const counts = new WeakMap<DemandTable, number>();

/** Only where even the heaviest chosen element would fit once more, since some room is always left over. */
export function noteOnUnspent(problem: Problem, chosen: readonly Element[]): string | undefined {
  const { objective, budget, mode } = problem;
  if (budget === undefined || !objective.monotone || mode !== 'target' || chosen.length === 0) return undefined;
  const weight = totalWeight(chosen);
  if (chosen.some((element) => weight + element.weight > budget)) return undefined;
  return `Only ${amount(weight)} of the budget of ${amount(budget)} is spent: no other element was found that fits and adds value.`;
}

/** A demand from a topic, or of all the elements, is the whole of what is to be served. Other references may be a sample. */
export function noteOnFewReferences({ objective }: Problem, chosen: number): string | undefined {
  const table = objective.name === 'facility-location' ? objective.demand?.table : undefined;
  if (!table || table.isChanging || 2 * chosen < FEWEST_REFERENCES) return undefined;
  if (!counts.has(table)) counts.set(table, table.entries().length);
  const references = counts.get(table)!;
  if (references < FEWEST_REFERENCES || 2 * chosen < references) return undefined;
  return (
    `The answer has ${chosen} elements for only ${references} references, so it mostly repeats them. If they are a ` +
    'sample, it says little about the rest: give more references, or leave them out so that the input represents itself.'
  );
}
