import type { Demands, Selection, SelectionAccelerators } from '../../core/objective.js';

/** Adding and removing fractions leaves errors of up to this share of a need. */
const ROUNDING = 1e-12;

export class NeedSelection implements Selection, SelectionAccelerators {
  readonly queryCost: number;

  constructor(
    private readonly demands: Demands,
    /** Each item's need less its amount in S, which a surplus makes negative. */
    private readonly lacks = demands.needs.slice(),
  ) {
    this.queryCost = 1 + (2 * demands.items.length) / demands.starts.length;
  }

  get accelerators(): this {
    return this;
  }

  gain(index: number): number {
    return this.worthOf(index, 0);
  }

  loss(index: number): number {
    return this.worthOf(index, 1);
  }

  add(index: number): void {
    this.move(index, -1);
  }

  remove(index: number): void {
    this.move(index, 1);
  }

  clone(): NeedSelection {
    return new NeedSelection(this.demands, this.lacks.slice());
  }

  /** What the element adds to the others in S. `times` is 1 if it is in S itself. */
  private worthOf(index: number, times: 0 | 1): number {
    const { starts, items, amounts, needs, values } = this.demands;
    let sum = 0;
    for (let at = starts[index]!, end = starts[index + 1]!; at < end; at++) {
      const item = items[at]!;
      const lack = this.lacks[item]! + times * amounts[at]!;
      if (lack > 0 && lack > ROUNDING * needs[item]!) sum += values[item]! * Math.min(lack, amounts[at]!);
    }
    return sum;
  }

  private move(index: number, sign: 1 | -1): void {
    const { starts, items, amounts } = this.demands;
    for (let at = starts[index]!, end = starts[index + 1]!; at < end; at++)
      this.lacks[items[at]!]! += sign * amounts[at]!;
  }
}
