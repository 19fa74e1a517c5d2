import type { Element } from '../../core/element.js';
import { commonStart, type PoolSource, sourceOf } from '../../core/state/pool-source.js';
import type { Incidence } from '../../core/objective.js';
import { withRoom } from '../slots.js';
import { NameIndex } from './name-index.js';

type Pool = readonly Element<readonly string[]>[];

/** The codes start afresh once there are more than this, and several times what any one pool has had. */
const LEAST_NAMES_TO_FORGET = 100_000;

interface NumberedPool extends Incidence {
  readonly pool: Pool;
  /** By item. */
  readonly codes: readonly number[];
}

const NO_POOL: NumberedPool = {
  pool: [],
  codes: [],
  starts: new Int32Array(1),
  items: new Int32Array(0),
  values: new Float64Array(0),
};

/**
 * Turns pools into incidence lists. Each pool of a source is mostly the one before it, so only the names of its new
 * elements are looked up. The result does not depend on what is remembered.
 */
export class ItemNumbering {
  private codes = new NameIndex();
  /** By code, which counts from 1. */
  private worths = [0];
  private latest = new WeakMap<PoolSource, NumberedPool>();
  /** By code: one more than the item's number in the pool at hand. All zero between calls. */
  private numbers = new Int32Array(256);
  private largestPool = 0;

  constructor(
    private readonly table?: ReadonlyMap<string, number>,
    private readonly unlisted = 1,
  ) {}

  worthOf(elements: Pool): number {
    if (sourceOf(elements)) return this.incidenceOf(elements).values.reduce((sum, value) => sum + value, 0);
    const seen = this.begin();
    for (const { payload } of elements) for (const name of payload) this.numberOf(this.codeOf(name), seen);
    return this.end(seen).reduce((sum, value) => sum + value, 0);
  }

  /** Items are numbered by first appearance, leaving out those that are worth nothing. */
  incidenceOf(pool: Pool): Incidence {
    const source = sourceOf(pool);
    const seen = this.begin();
    const former = (source && this.latest.get(source)) ?? NO_POOL;
    const kept = commonStart(pool, former.pool);
    // A share is worked out on the pool that the search gets next.
    if (kept.length === pool.length && kept.length === former.pool.length)
      return { starts: former.starts, items: former.items, values: former.values };
    const starts = new Int32Array(pool.length + 1);
    let room = former.items.length;
    for (let index = kept.length; index < pool.length; index++) room += pool[index]!.payload.length;
    const items = new Int32Array(room);

    this.carryOver(former, kept, { starts, items }, seen);
    for (let index = kept.length; index < pool.length; index++) {
      starts[index + 1] = this.numberNames(pool[index]!.payload, items, starts[index]!, seen);
    }
    const numbered = {
      pool,
      codes: seen,
      starts,
      items: items.subarray(0, starts[pool.length]),
      values: this.end(seen),
    };
    if (source) this.latest.set(source, numbered);
    return { starts, items: numbered.items, values: numbered.values };
  }

  private carryOver(former: NumberedPool, kept: Int32Array, into: Omit<Incidence, 'values'>, seen: number[]): void {
    const { starts, items, codes } = former;
    // If no element has gone, the numbers stay as they are.
    if (kept.length === former.pool.length) {
      into.starts.set(starts);
      into.items.set(items);
      for (const code of codes) this.numberOf(code, seen);
      return;
    }
    for (let index = 0, end = 0; index < kept.length; into.starts[++index] = end) {
      for (let at = starts[kept[index]!]!, stop = starts[kept[index]! + 1]!; at < stop; at++) {
        into.items[end++] = this.numberOf(codes[items[at]!]!, seen);
      }
    }
  }

  /** Writes the names' numbers from `at` on, and returns where they end. */
  private numberNames(names: readonly string[], items: Int32Array, at: number, seen: number[]): number {
    for (const name of names) {
      const code = this.codeOf(name);
      if (this.worths[code] !== 0) items[at++] = this.numberOf(code, seen);
    }
    return at;
  }

  private numberOf(code: number, seen: number[]): number {
    return (this.numbers[code] ||= seen.push(code)) - 1;
  }

  private codeOf(name: string): number {
    return this.codes.find(name) || this.newCode(name);
  }

  private newCode(name: string): number {
    const code = this.worths.push(this.table?.get(name) ?? this.unlisted) - 1;
    this.codes.add(name, code);
    this.numbers = withRoom(this.numbers, code + 1);
    return code;
  }

  /** Returns the list that will hold the codes of a pool's items, by number. */
  private begin(): number[] {
    if (this.worths.length > Math.max(LEAST_NAMES_TO_FORGET, 4 * this.largestPool)) {
      this.codes = new NameIndex();
      this.worths = [0];
      this.latest = new WeakMap();
      this.largestPool = 0;
    }
    return [];
  }

  /** Returns what each of the pool's items is worth. */
  private end(seen: readonly number[]): Float64Array {
    const values = new Float64Array(seen.length);
    for (let item = 0; item < seen.length; item++) {
      values[item] = this.worths[seen[item]!]!;
      this.numbers[seen[item]!] = 0;
    }
    this.largestPool = Math.max(this.largestPool, seen.length);
    return values;
  }
}
