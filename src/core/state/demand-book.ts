import { MAX_DEMAND, tableOf, withDemand } from '../demand-table.js';
import type { DemandEntry } from '../demand.js';
import type { Element } from '../element.js';
import { RecordError } from '../errors.js';
import type { Objective } from '../objective.js';
import type { StoreView } from './element-store.js';
import { OpenDemand } from './open-demand.js';

/** A new epoch is overdue once this share of the demand has changed. */
const DRIFT = 0.1;
/** From this size on, a refresh looks only at the part of the demand that is open. */
const LARGE_DEMAND = 2000;

const coordinatesOf = ({ point, vector }: DemandEntry): readonly number[] | undefined => point ?? vector;

function isSame(a: DemandEntry, b: DemandEntry): boolean {
  const others = coordinatesOf(b);
  return (
    a.value === b.value && a.need === b.need && (coordinatesOf(a)?.every((one, at) => one === others![at]) ?? true)
  );
}

/** A demand that changes: its current entries, and how they differ from those that the epoch began with. */
export class DemandBook<Payload> {
  /** How the current demand was last split, if it is large. */
  open: OpenDemand<Payload> | undefined;
  private readonly entries = new Map<string, DemandEntry>();
  private ofEpoch: Objective<Payload>;
  /** The ids that have changed since the epoch began, and since the last split. No record is kept once too many have. */
  private changed: { inEpoch: Set<string>; sinceSplit: Set<string> } | undefined;
  /** Makes the objective of the current entries, once. */
  private whole: (() => Objective<Payload>) | undefined;
  /** Of every point or vector, once there has been one. */
  private length: number | undefined;

  constructor(private readonly first: Objective<Payload>) {
    for (const entry of tableOf(first).entries()) {
      this.entries.set(entry.id, entry);
      this.length ??= coordinatesOf(entry)?.length;
    }
    this.ofEpoch = first;
    this.whole = () => first;
    this.changed = { inEpoch: new Set(), sinceSplit: new Set() };
  }

  get size(): number {
    return this.entries.size;
  }

  /** True if the epoch's guesses are for another demand. */
  get isAhead(): boolean {
    return this.changed?.inEpoch.size !== 0;
  }

  get isOverdue(): boolean {
    return this.changed === undefined;
  }

  get(id: string): DemandEntry | undefined {
    return this.entries.get(id);
  }

  list(): DemandEntry[] {
    return [...this.entries.values()];
  }

  /** Throws a RecordError if a point or a vector has another length than the demand's, or else the stored elements'. */
  checkLength(numbers: unknown, store: StoreView<Payload>): void {
    const { field, demand } = this.first;
    if (demand!.noun !== 'point') return;
    const { length } = numbers as number[];
    const expected = this.length ?? (store.oldest?.payload as number[] | undefined)?.length ?? length;
    if (length === expected) return;
    const others = this.length === undefined ? 'the stored elements have' : "the demand's points have";
    throw new RecordError('invalid-payload', `${field} has length ${length}, but ${others} length ${expected}`);
  }

  /** True if that changed anything. */
  set(entry: DemandEntry, store: StoreView<Payload>): boolean {
    const coordinates = coordinatesOf(entry);
    this.checkLength(coordinates, store);
    const former = this.entries.get(entry.id);
    if (former && isSame(former, entry)) return false;
    const most = Math.min(MAX_DEMAND.entries, Math.floor(MAX_DEMAND.numbers / (coordinates?.length ?? 1)));
    if (!former && this.size >= most) {
      const nouns = `${this.first.demand!.noun}s${most < MAX_DEMAND.entries ? ' of this length' : ''}`;
      const advice = 'merge near ones and add up their values, or split the problem into groups';
      throw new RecordError('limit-exceeded', `the demand has reached its limit of ${most} ${nouns}; ${advice}`);
    }
    this.length = coordinates?.length;
    this.entries.set(entry.id, entry);
    return this.noteChange(entry.id);
  }

  /** True if there was such an entry. */
  delete(id: string): boolean {
    return this.entries.delete(id) && this.noteChange(id);
  }

  /** The objective of the current demand. It never changes, and is quickest for sets that include `chosen`. */
  objectiveFor(chosen: readonly Element<Payload>[]): Objective<Payload> {
    const { changed, first, ofEpoch, open: former } = this;
    const entries = this.list();
    let built: Objective<Payload> | undefined;
    const whole = (this.whole ??= () => (built ??= withDemand(first, entries)));
    this.open = undefined;
    if (!changed?.inEpoch.size || this.size < LARGE_DEMAND || !first.demand!.unmet) return whole();

    // What a set has served in full, a larger one serves too.
    const [known, fresh] = former?.isWithin(chosen) ? [former.part, changed.sinceSplit] : [ofEpoch, changed.inEpoch];
    const unmetOf = (objective: Objective<Payload>): string[] => objective.demand!.unmet!(chosen);
    const ids = [...unmetOf(known).filter((id) => !fresh.has(id)), ...unmetOf(this.objectiveOver(fresh))];
    const open = ids.map((id) => this.entries.get(id)!);
    changed.sinceSplit.clear();
    const part = former?.hasEntries(open) ? former.part : withDemand(first, open);
    this.open = new OpenDemand(chosen, entries, part);
    return this.open.objectiveOfAll(first, whole);
  }

  /** The objective of only these parts of the demand. */
  objectiveOver(ids: Iterable<string>): Objective<Payload> {
    const entries = [...ids].flatMap((id) => this.entries.get(id) ?? []);
    return withDemand(this.first, entries);
  }

  /** The objective for a new epoch, from which changes count anew. */
  beginEpoch(): Objective<Payload> {
    this.changed = { inEpoch: new Set(), sinceSplit: new Set() };
    return (this.ofEpoch = this.objectiveFor([]));
  }

  private noteChange(id: string): true {
    const { changed } = this;
    this.whole = undefined;
    changed?.sinceSplit.add(id);
    if (changed && changed.inEpoch.add(id).size > DRIFT * this.size) this.changed = undefined;
    return true;
  }
}

/** A book, without the means to change it. */
export type DemandBookView<Payload> = Omit<DemandBook<Payload>, 'set' | 'delete' | 'objectiveFor' | 'beginEpoch'>;
