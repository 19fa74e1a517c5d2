import type { Element } from '../../core/element.js';
import type { Incidence } from '../../core/objective.js';
import { NameIndex } from './name-index.js';

/** The cache starts afresh once it knows more names than this, and several times what any one pool has had. */
const LEAST_NAMES_TO_FORGET = 100_000;

/**
 * Turns pools into incidence lists. Successive pools share most elements, so each payload's names are looked up
 * once and remembered as numbers. The result does not depend on what is remembered.
 */
export class ItemNumbering {
  private codes = new NameIndex();
  /** By code, which counts from 1. */
  private worths = [0];
  private coded = new WeakMap<readonly string[], readonly number[]>();
  /** By code: one more than the item's number in the pool at hand. All zero between calls. */
  private numbers = new Int32Array(0);
  private largestPool = 0;

  constructor(private readonly table?: ReadonlyMap<string, number>) {}

  /** Items are numbered by first appearance, leaving out those that are worth nothing. */
  incidenceOf(pool: readonly Element<readonly string[]>[]): Incidence {
    if (this.worths.length > Math.max(LEAST_NAMES_TO_FORGET, 4 * this.largestPool)) this.forget();
    const lists = pool.map(({ payload }) => this.codesOf(payload));
    if (this.numbers.length < this.worths.length) this.numbers = new Int32Array(2 * this.worths.length);

    const { numbers } = this;
    const starts = new Int32Array(pool.length + 1);
    const items = new Int32Array(lists.reduce((sum, list) => sum + list.length, 0));
    const seen: number[] = [];
    for (let index = 0, end = 0; index < lists.length; starts[++index] = end) {
      for (const code of lists[index]!) items[end++] = (numbers[code] ||= seen.push(code)) - 1;
    }

    const values = new Float64Array(seen.length);
    seen.forEach((code, item) => {
      values[item] = this.worths[code]!;
      numbers[code] = 0;
    });
    this.largestPool = Math.max(this.largestPool, seen.length);
    return { starts, items, values };
  }

  private codesOf(names: readonly string[]): readonly number[] {
    let codes = this.coded.get(names);
    if (codes === undefined) {
      const { table } = this;
      codes = (table ? names.filter((name) => table.get(name) !== 0) : names).map((name) => this.codeOf(name));
      this.coded.set(names, codes);
    }
    return codes;
  }

  private codeOf(name: string): number {
    let code = this.codes.find(name);
    if (code === 0) this.codes.add(name, (code = this.worths.push(this.table?.get(name) ?? 1) - 1));
    return code;
  }

  private forget(): void {
    this.codes = new NameIndex();
    this.worths = [0];
    this.coded = new WeakMap();
    this.largestPool = 0;
  }
}
