import { withDemand } from '../demand-table.js';
import type { DemandEntry } from '../demand.js';
import type { Element } from '../element.js';
import type { Objective } from '../objective.js';

export type Elements<Payload> = readonly Element<Payload>[];

/** A demand as it stands at one refresh. */
export interface DemandNow<Payload> {
  /** The objective that the demand started with. */
  readonly first: Objective<Payload>;
  readonly entries: readonly DemandEntry[];
  readonly total: number;
  /** True if no sum of the entries' values is rounded. */
  readonly isExact: boolean;
}

/** An entry to which more elements could add, and the amount that it has. */
interface Lacking {
  readonly entry: DemandEntry;
  readonly amount: number;
}

export const totalOf = (entries: readonly DemandEntry[]): number =>
  entries.reduce((sum, { value, need }) => sum + value * need, 0);

export function once<Value>(make: () => Value): () => Value {
  let made: Value | undefined;
  return () => (made ??= make());
}

export function lackingOf(entries: readonly DemandEntry[], supply: ReadonlyMap<string, number>): Lacking[] {
  const lacking: Lacking[] = [];
  for (const entry of entries) {
    const amount = supply.get(entry.id) ?? 0;
    if (amount < entry.need && entry.value > 0) lacking.push({ entry, amount });
  }
  return lacking;
}

/**
 * A large demand, split by a set of elements into what that serves in full and the part that is still open. For any
 * larger set, f is a constant plus f of the open part, so a refresh need not look at the rest.
 */
export class OpenDemand<Payload> {
  /** The value of what is served in full. */
  readonly servedValue: number;
  readonly entries: readonly DemandEntry[];
  /** The objective of those open entries. */
  readonly part = once(() => withDemand(this.demand.first, this.entries));

  constructor(
    private readonly demand: DemandNow<Payload>,
    private readonly elements: Elements<Payload>,
    private readonly lacking: readonly Lacking[],
  ) {
    this.entries = lacking.map(({ entry }) => entry);
    // Subtracting is much quicker, but a rounded total may have lost the small values.
    const open = demand.isExact ? undefined : new Set(this.entries);
    this.servedValue = open
      ? totalOf(demand.entries.filter((entry) => !open.has(entry)))
      : demand.total - totalOf(this.entries);
  }

  /** True if these elements include those that the demand was split by. */
  isWithin(elements: Elements<Payload>): boolean {
    if (elements.length < this.elements.length) return false;
    if (this.elements.every((element, at) => element === elements[at])) return true;
    const given = new Set(elements);
    return this.elements.every((element) => given.has(element));
  }

  /** f of the whole demand, for elements that it is within. */
  valueFor(elements: Elements<Payload>): number {
    const { lacking, servedValue } = this;
    if (this.mayAdd(elements)) return servedValue + this.part().value(elements);
    return lacking.reduce((sum, { entry, amount }) => sum + entry.value * amount, servedValue);
  }

  /** The split by elements that it is within, once these ids have changed. Of those, only `fresh` can be open. */
  next(
    demand: DemandNow<Payload>,
    elements: Elements<Payload>,
    { changed, fresh }: { changed: ReadonlySet<string>; fresh: readonly DemandEntry[] },
  ): OpenDemand<Payload> {
    const supplyOf = (objective: Objective<Payload>): Map<string, number> => objective.demand!.supply!(elements);
    const former = this.mayAdd(elements) ? lackingOf(this.entries, supplyOf(this.part())) : this.lacking;
    const added = fresh.length > 0 ? lackingOf(fresh, supplyOf(withDemand(demand.first, fresh))) : [];
    return new OpenDemand(demand, elements, former.filter(({ entry }) => !changed.has(entry.id)).concat(added));
  }

  private mayAdd(elements: Elements<Payload>): boolean {
    return elements.length > this.elements.length && this.lacking.length > 0;
  }
}
