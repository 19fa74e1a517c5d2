import type { Every } from '../accelerators.js';
import { tableOf, withEntries } from '../demand-table.js';
import type { DemandEntry } from '../demand.js';
import type { Element } from '../element.js';
import type { Objective, Shares } from '../objective.js';

type Elements<Payload> = readonly Element<Payload>[];

/**
 * A large demand, split by an answer into what that serves in full and the part that is still open. For any set that
 * includes the answer, f is a constant plus f of the open part, so a refresh need not look at the rest.
 */
export class OpenDemand<Payload> {
  /** The value of what is served in full. */
  readonly servedValue: number = 0;
  private readonly total: number = 0;
  private readonly hasWholeTerms: boolean = true;
  private readonly chosen: ReadonlyMap<string, Payload>;
  private readonly open: readonly DemandEntry[];

  /** `part` is the objective of those of the entries that `chosen` does not serve in full. */
  constructor(
    chosen: Elements<Payload>,
    private readonly entries: readonly DemandEntry[],
    readonly part: Objective<Payload>,
  ) {
    this.chosen = new Map(chosen.map(({ id, payload }) => [id, payload]));
    this.open = tableOf(part).entries();
    const open = new Set(this.open);
    for (const entry of entries) {
      const { value, need } = entry;
      this.total += value * need;
      this.hasWholeTerms &&= value === 1 && Number.isInteger(need);
      if (open.size === 0 || !open.has(entry)) this.servedValue += value * need;
    }
  }

  /** True if these elements include the answer that the demand was split by. */
  isWithin(elements: Elements<Payload>): boolean {
    const { chosen } = this;
    return elements.filter(({ id, payload }) => chosen.get(id) === payload).length === chosen.size;
  }

  hasEntries(open: readonly DemandEntry[]): boolean {
    return open.length === this.open.length && open.every((entry, at) => entry === this.open[at]);
  }

  /** The objective of the whole demand. What the open part cannot tell, it asks of `whole`, which is slow to make. */
  objectiveOfAll(first: Objective<Payload>, whole: () => Objective<Payload>): Objective<Payload> {
    const { part, servedValue, total, open } = this;
    const { name, field, payloadKind, monotone, mayBeNegative, maxStoredElements, settings } = first;
    const table = tableOf(first);
    const value = (elements: Elements<Payload>): number => {
      if (!this.isWithin(elements)) return whole().value(elements);
      return open.length === 0 ? servedValue : servedValue + part.value(elements);
    };
    const shares: Every<Shares<Payload>> = {
      total,
      isWhole: this.hasWholeTerms && table.givesWholes === true,
      totalOf: (elements) => (table.shareOf === 'all' ? total : value(elements)),
      demandOf: (elements) => ({ total, reachable: value(elements) }),
    };
    const objective: Every<Objective<Payload>> = {
      ...{ name, field, payloadKind, monotone, mayBeNegative, maxStoredElements, settings, value, shares },
      parse: (raw, id) => first.parse(raw, id),
      shortfall: (elements) => (this.isWithin(elements) ? part : whole()).shortfall?.(elements),
      createSets: () => whole().createSets(),
      createSelection: (pool) => whole().createSelection(pool),
      incidence: (pool) => whole().incidence?.(pool),
      get demands() {
        return whole().demands;
      },
      get pricing() {
        return whole().pricing;
      },
      demand: {
        ...first.demand!,
        served: (chosen, known) => whole().demand!.served(chosen, known),
        dependents: (chosen) => whole().demand!.dependents(chosen),
        unmet: (chosen) => whole().demand!.unmet!(chosen),
        table: withEntries(table, this.entries),
      },
    };
    return objective;
  }
}
