import type { Every } from '../accelerators.js';
import { tableOf, withEntries } from '../demand-table.js';
import type { Objective, Shares } from '../objective.js';
import type { DemandNow, Elements, OpenDemand } from './open-demand.js';

/** What is known of a large demand without making its objective. */
interface Shortcuts<Payload> {
  /** By falling number of elements. */
  readonly splits: readonly OpenDemand<Payload>[];
  readonly pins: Elements<Payload>;
  /** f of the pins. */
  readonly paid: number;
  /** True if every entry is worth 1, and its need is a whole number. */
  readonly isCount: boolean;
}

/** The objective of a large demand. What the shortcuts cannot tell, it asks of `whole`, which is slow to make. */
export function lazyObjective<Payload>(
  { first, entries, total }: DemandNow<Payload>,
  whole: () => Objective<Payload>,
  { splits, pins, paid, isCount }: Shortcuts<Payload>,
): Every<Objective<Payload>> {
  const { name, field, payloadKind, monotone, mayBeNegative, maxStoredElements, settings } = first;
  const table = tableOf(first);
  const splitBy = (elements: Elements<Payload>) => splits.find((split) => split.isWithin(elements));
  const value = (elements: Elements<Payload>): number => {
    if (elements.length === pins.length && elements.every((element, at) => element === pins[at])) return paid;
    return splitBy(elements)?.valueFor(elements) ?? whole().value(elements);
  };
  const shares: Every<Shares<Payload>> = {
    total,
    hasCostlyReach: undefined,
    isWhole: isCount && table.givesWholes === true,
    totalOf: (elements) => (table.shareOf === 'all' ? total : value(elements)),
    demandOf: (elements) => ({ total, reachable: value(elements) }),
  };
  return {
    ...{ name, field, payloadKind, monotone, mayBeNegative, maxStoredElements, settings, value, shares },
    parse: (raw, id) => first.parse(raw, id),
    shortfall: (elements) => (splitBy(elements)?.part() ?? whole()).shortfall?.(elements),
    createSets: () => whole().createSets(),
    createSelection: (pool) => whole().createSelection(pool),
    incidence: (pool) => whole().incidence?.(pool),
    // Only the whole could tell whether it has any, and the search waits for the next epoch.
    demands: undefined,
    floor: undefined,
    get pricing() {
      return whole().pricing;
    },
    demand: {
      ...first.demand!,
      served: (...asked) => whole().demand!.served(...asked),
      dependents: (chosen) => whole().demand!.dependents(chosen),
      supply: (elements) => whole().demand!.supply!(elements),
      table: withEntries(table, entries),
    },
  };
}
