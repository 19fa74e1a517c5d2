import type { Element } from '../../core/element.js';
import type { Incidence, Selection } from '../../core/objective.js';

/** Numbers the pool's items, leaving out those that are worth nothing. */
export function incidenceOf(
  pool: readonly Element<readonly string[]>[],
  table?: ReadonlyMap<string, number>,
): Incidence {
  const starts = new Int32Array(pool.length + 1);
  const items = new Int32Array(pool.reduce((sum, { payload }) => sum + payload.length, 0));
  const numbers = new Map<string, number>();
  const values: number[] = [];
  let end = 0;
  pool.forEach(({ payload }, index) => {
    for (const name of payload) {
      let item = numbers.get(name);
      if (item === undefined) {
        const value = table?.get(name) ?? 1;
        if (value === 0) continue;
        item = values.push(value) - 1;
        numbers.set(name, item);
      }
      items[end++] = item;
    }
    starts[index + 1] = end;
  });
  return { starts, items: items.subarray(0, end), values: Float64Array.from(values) };
}

export class CoverageSelection implements Selection {
  readonly queryCost: number;

  constructor(
    private readonly incidence: Incidence,
    /** How many chosen elements cover each item. */
    private readonly covers = new Int32Array(incidence.values.length),
  ) {
    this.queryCost = (2 * incidence.items.length) / incidence.starts.length;
  }

  gain(index: number): number {
    return this.valueCovered(index, 0);
  }

  loss(index: number): number {
    return this.valueCovered(index, 1);
  }

  add(index: number): void {
    this.count(index, 1);
  }

  remove(index: number): void {
    this.count(index, -1);
  }

  clone(): CoverageSelection {
    return new CoverageSelection(this.incidence, this.covers.slice());
  }

  private valueCovered(index: number, times: number): number {
    const { starts, items, values } = this.incidence;
    let sum = 0;
    for (let at = starts[index]!, end = starts[index + 1]!; at < end; at++) {
      const item = items[at]!;
      if (this.covers[item] === times) sum += values[item]!;
    }
    return sum;
  }

  private count(index: number, change: number): void {
    const { starts, items } = this.incidence;
    for (let at = starts[index]!, end = starts[index + 1]!; at < end; at++) this.covers[items[at]!]! += change;
  }
}
