// `references: self`: the elements are their own demand.
import type { DemandEntry } from '../demand.js';
import type { Element } from '../element.js';
import type { Objective } from '../objective.js';

export const SAMPLE_SIZE = { least: 30, usual: 12_000 } as const;

/** How many elements a sample holds at first. Undefined unless the references are the elements themselves. */
export const sampleSizeOf = (objective: Objective): number | undefined => objective.demand?.table?.sampleSize;

export const isSelf = (objective: Objective): boolean => sampleSizeOf(objective) !== undefined;

/** The point that an element is. It shares the payload, which is checked already. */
export function entryOfElement({ field, settings }: Objective, { id, payload, fields }: Element): DemandEntry {
  return { id, value: 1, need: Number(settings?.need ?? 1), [field]: payload, ...(fields && { fields }) };
}
