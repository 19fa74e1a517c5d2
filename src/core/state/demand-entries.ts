import { MAX_DEMAND, tableOf } from '../demand-table.js';
import type { DemandEntry } from '../demand.js';
import { isSameFields } from '../element.js';
import { RecordError } from '../errors.js';
import type { Objective } from '../objective.js';
import type { StoreView } from './element-store.js';
import { type DemandNow, totalOf } from './open-demand.js';

const coordinatesOf = ({ point, vector }: DemandEntry): readonly number[] | undefined => point ?? vector;

export function isSameEntry(a: DemandEntry, b: DemandEntry): boolean {
  const others = coordinatesOf(b);
  return (
    a.value === b.value &&
    a.isSampled === b.isSampled &&
    a.need === b.need &&
    isSameFields(a.fields, b.fields) &&
    (coordinatesOf(a)?.every((one, at) => one === others![at]) ?? true)
  );
}

/** The current entries of a demand, within its limits. */
export class DemandEntries<Payload> {
  private readonly byId = new Map<string, DemandEntry>();
  /** The total of all entries but the `inexact` ones, which could round it. */
  private sum = 0;
  private inexact = 0;
  /** How many have a value other than 1, or a need that is a fraction. */
  private uneven = 0;
  /** Of every point or vector, once there has been one. */
  private length: number | undefined;

  constructor(private readonly first: Objective<Payload>) {
    for (const entry of tableOf(first).entries()) this.put(entry);
  }

  get size(): number {
    return this.byId.size;
  }

  get isCount(): boolean {
    return this.uneven === 0;
  }

  get(id: string): DemandEntry | undefined {
    return this.byId.get(id);
  }

  /** All of them, or those of these ids that there are. */
  list(ids?: Iterable<string>): DemandEntry[] {
    return ids ? [...ids].flatMap((id) => this.get(id) ?? []) : [...this.byId.values()];
  }

  now(): DemandNow<Payload> {
    const [entries, isExact] = [this.list(), this.inexact === 0];
    return { first: this.first, entries, total: isExact ? this.sum : totalOf(entries), isExact };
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
    const former = this.get(entry.id);
    if (former && isSameEntry(former, entry)) return false;
    const most = Math.min(MAX_DEMAND.entries, Math.floor(MAX_DEMAND.numbers / (coordinates?.length ?? 1)));
    if (!former && this.size >= most) {
      const nouns = `${this.first.demand!.noun}s${most < MAX_DEMAND.entries ? ' of this length' : ''}`;
      const advice = 'merge some and add up their values, or split the problem into groups';
      throw new RecordError('limit-exceeded', `the demand has reached its limit of ${most} ${nouns}; ${advice}`);
    }
    if (former) this.count(former, -1);
    this.put(entry);
    return true;
  }

  /** True if there was such an entry. */
  delete(id: string): boolean {
    const former = this.get(id);
    if (former) this.count(former, -1);
    return this.byId.delete(id);
  }

  private put(entry: DemandEntry): void {
    this.byId.set(entry.id, entry);
    this.length = coordinatesOf(entry)?.length;
    this.count(entry, 1);
  }

  private count({ value, need }: DemandEntry, times: 1 | -1): void {
    const worth = value * need;
    if (Number.isInteger(worth) && worth < 2 ** 32) this.sum += times * worth;
    else this.inexact += times;
    if (value !== 1 || !Number.isInteger(need)) this.uneven += times;
  }
}
