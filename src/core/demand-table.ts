// The demand as rows of data, from which an objective can be made again.
import type { DemandEntry } from './demand.js';
import { UsageError } from './errors.js';
import type { DemandTable, Objective } from './objective.js';

/** The most that one engine's demand may grow to. `numbers` counts the coordinates of all points or vectors. */
export const MAX_DEMAND = { entries: 1_000_000, numbers: 20_000_000 } as const;

/** Throws a UsageError if the objective's demand cannot change. */
export function tableOf<Payload>({ name, demand }: Objective<Payload>): DemandTable<Payload> {
  if (demand?.table) return demand.table;
  throw new UsageError(
    name === 'coverage'
      ? 'coverage with no needs wants every item already; for a demand that changes, start from coverage({ needs: [] })'
      : `the demand of ${name} cannot change; that of coverage with needs, radius and facility-location can`,
  );
}

/** The same objective, with the same settings, for these entries in place of its own. */
export function withDemand<Payload>(
  objective: Objective<Payload>,
  entries: readonly DemandEntry[],
): Objective<Payload> {
  const table = tableOf(objective);
  const counting = table.over(entries);
  return { ...objective, ...counting, demand: { ...counting.demand, table: withEntries(table, entries) } };
}

export function withEntries<Payload>(
  table: DemandTable<Payload>,
  entries: readonly DemandEntry[],
): DemandTable<Payload> {
  return { ...table, entries: () => entries, isChanging: true };
}
