import { acceleratorsOf, type Every } from '../../core/accelerators.js';
import type { Element } from '../../core/element.js';
import type { Selection, SelectionAccelerators } from '../../core/objective.js';
import type { Items } from '../coverage.js';
import { JaccardIndex } from './jaccard-index.js';

/** What the copies of a selection share. */
interface Setting {
  readonly pool: readonly Element<Items>[];
  readonly index: JaccardIndex;
  readonly lambda: number;
  readonly updateCost: number;
}

/** A move updates the elements that share an item with the one moved, so no table of pairs is kept. */
export class DiverseSelection implements Selection {
  readonly accelerators: Every<SelectionAccelerators> = { clone: () => this.clone(), gainAtMost: undefined };
  readonly queryCost: number;
  readonly updateCost: number;

  private constructor(
    private readonly setting: Setting,
    private readonly covered: Selection,
    /** For each element, the sum of its similarities to the members other than itself. */
    private readonly similarities: Float64Array,
  ) {
    this.queryCost = covered.queryCost + 2;
    this.updateCost = setting.updateCost;
  }

  static over(pool: readonly Element<Items>[], covered: Selection, lambda: number): DiverseSelection {
    const index = new JaccardIndex();
    pool.forEach(({ payload }, slot) => index.add(slot, payload));
    const steps = pool.reduce((sum, { payload }) => sum + 4 * index.cost(payload) + 20 * payload.length, 0);
    const setting = { pool, index, lambda, updateCost: steps / Math.max(1, pool.length) };
    return new DiverseSelection(setting, covered, new Float64Array(pool.length));
  }

  gain(index: number): number {
    return this.covered.gain(index) - this.setting.lambda * this.similarities[index]!;
  }

  loss(index: number): number {
    return this.covered.loss(index) - this.setting.lambda * this.similarities[index]!;
  }

  add(index: number): void {
    this.covered.add(index);
    this.spread(index, 1);
  }

  remove(index: number): void {
    this.covered.remove(index);
    this.spread(index, -1);
  }

  clone(): DiverseSelection {
    return new DiverseSelection(this.setting, acceleratorsOf(this.covered).clone!(), this.similarities.slice());
  }

  private spread(moved: number, sign: 1 | -1): void {
    const { similarities } = this;
    const { index, pool } = this.setting;
    const own = similarities[moved]!;
    const count = index.findSimilar(pool[moved]!.payload);
    const { found, similarities: jaccards } = index;
    for (let at = 0; at < count; at++) {
      const sum = similarities[found[at]!]! + sign * jaccards[at]!;
      // No similarity is this small, so it is what rounding left of a sum that is back at 0.
      similarities[found[at]!] = sum < 1e-9 ? 0 : sum;
    }
    similarities[moved] = own;
  }
}
