import { withDemand } from '../demand-table.js';
import type { DemandEntry } from '../demand.js';
import type { Objective } from '../objective.js';
import { DemandEntries } from './demand-entries.js';
import type { StoreView } from './element-store.js';
import { lazyObjective } from './lazy-objective.js';
import { type Elements, lackingOf, once, OpenDemand } from './open-demand.js';

/** A new epoch is overdue once this share of the demand has changed. For a large one, epochs are dear and repairs cheap. */
const DRIFT = { usual: 0.1, large: 0.5 };
/** From this size on, a refresh looks only at the part of the demand that is open. */
const LARGE_DEMAND = 2000;

/** The sets whose value a refresh needs. The answer leaves out the pins, and only a share needs the stored ones. */
interface Sets<Payload> {
  readonly pins: Elements<Payload>;
  readonly answer: Elements<Payload>;
  readonly stored?: Elements<Payload>;
}

/** A demand that changes: its entries, how they differ from those that the epoch began with, and their objective. */
export class DemandBook<Payload> {
  /** What the answer left open at the last refresh, if the demand is large and ahead of the epoch. */
  open: OpenDemand<Payload> | undefined;
  /** The same for all the stored elements. */
  private unreached: OpenDemand<Payload> | undefined;
  private readonly current: DemandEntries<Payload>;
  private ofEpoch: Objective<Payload>;
  /** The ids that have changed in this epoch, and since the last refresh. No record is kept once too many have. */
  private changed: { inEpoch: Set<string>; lately: Set<string> } | undefined;
  /** Makes the objective of the current entries, once. */
  private whole: (() => Objective<Payload>) | undefined;

  /** The shortcuts for a large demand know nothing of rules. */
  constructor(
    private readonly first: Objective<Payload>,
    private readonly hasRules: () => boolean,
  ) {
    this.current = new DemandEntries(first);
    this.ofEpoch = first;
    this.whole = () => first;
    this.changed = { inEpoch: new Set(), lately: new Set() };
  }

  get entries(): Omit<DemandEntries<Payload>, 'set' | 'delete'> {
    return this.current;
  }

  /** True if the epoch's guesses are for another demand. */
  get isAhead(): boolean {
    return this.changed?.inEpoch.size !== 0;
  }

  get isOverdue(): boolean {
    return this.changed === undefined;
  }

  /** Sets the entry of this id, or with none deletes it. True if that changed anything. */
  change(id: string, entry: DemandEntry | undefined, store: StoreView<Payload>): boolean {
    const { current, changed } = this;
    if (!(entry ? current.set(entry, store) : current.delete(id))) return false;
    this.whole = undefined;
    changed?.lately.add(id);
    const most = current.size * (this.isLarge ? DRIFT.large : DRIFT.usual);
    if (changed && changed.inEpoch.add(id).size > most) this.changed = undefined;
    return true;
  }

  /** The objective of the current demand. It never changes, and is quickest for these sets. */
  objectiveFor({ pins, answer, stored }: Sets<Payload>): Objective<Payload> {
    const { current, changed, first, open, unreached } = this;
    const now = current.now();
    const whole = (this.whole ??= once(() => withDemand(first, now.entries)));
    this.open = this.unreached = undefined;
    if (!changed?.inEpoch.size || !this.isLarge) return whole();

    const chosen = [...pins, ...answer];
    const { lately } = changed;
    const split = (this.open = open?.isWithin(chosen)
      ? open.next(now, chosen, { changed: lately, fresh: current.list(lately) })
      : new OpenDemand(now, chosen, lackingOf(now.entries, this.supplyOf(chosen))));
    if (stored) {
      this.unreached = unreached?.isWithin(stored)
        ? unreached.next(now, stored, { changed: lately, fresh: split.entries.filter(({ id }) => lately.has(id)) })
        : split.next(now, stored, { changed: new Set(), fresh: [] });
    }
    lately.clear();
    const splits = this.unreached ? [this.unreached, split] : [split];
    return lazyObjective(now, whole, { splits, pins, paid: this.valueFor(pins), isCount: current.isCount });
  }

  /** The objective of only these parts of the demand. */
  objectiveOver(ids: Iterable<string>): Objective<Payload> {
    return withDemand(this.first, this.current.list(ids));
  }

  /** The objective for a new epoch, from which changes count anew. */
  beginEpoch(): Objective<Payload> {
    this.changed = { inEpoch: new Set(), lately: new Set() };
    return (this.ofEpoch = this.objectiveFor({ pins: [], answer: [] }));
  }

  private get isLarge(): boolean {
    return this.current.size >= LARGE_DEMAND && this.first.demand!.supply !== undefined && !this.hasRules();
  }

  /** The epoch's objective answers for all that has not changed since. */
  private supplyOf(elements: Elements<Payload>): Map<string, number> {
    if (elements.length === 0) return new Map();
    const { inEpoch } = this.changed!;
    const supply = this.ofEpoch.demand!.supply!(elements);
    const toChanged = this.objectiveOver(inEpoch).demand!.supply!(elements);
    for (const id of inEpoch) supply.set(id, toChanged.get(id) ?? 0);
    return supply;
  }

  private valueFor(elements: Elements<Payload>): number {
    let sum = 0;
    for (const [id, amount] of this.supplyOf(elements)) {
      const { value = 0, need = 0 } = this.current.get(id) ?? {};
      sum += value * Math.min(need, amount);
    }
    return sum;
  }
}

/** A book, without the means to change it. */
export type DemandBookView<Payload> = Omit<DemandBook<Payload>, 'change' | 'objectiveFor' | 'beginEpoch'>;
