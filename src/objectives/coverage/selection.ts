import type { Incidence, Selection, SelectionAccelerators } from '../../core/objective.js';

export class CoverageSelection implements Selection, SelectionAccelerators {
  readonly queryCost: number;

  constructor(
    private readonly incidence: Incidence,
    /** How many chosen elements cover each item. */
    private readonly covers = new Int32Array(incidence.values.length),
  ) {
    this.queryCost = (2 * incidence.items.length) / incidence.starts.length;
  }

  get accelerators(): this {
    return this;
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
    const { covers } = this;
    let sum = 0;
    for (let at = starts[index]!, end = starts[index + 1]!; at < end; at++) {
      const item = items[at]!;
      // Arithmetic, since a branch here could not be predicted.
      sum += +(covers[item] === times) * values[item]!;
    }
    return sum;
  }

  private count(index: number, change: number): void {
    const { starts, items } = this.incidence;
    for (let at = starts[index]!, end = starts[index + 1]!; at < end; at++) this.covers[items[at]!]! += change;
  }
}
