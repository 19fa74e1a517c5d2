import type { Every, SetAccelerators } from '../../core/accelerators.js';
import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import type { Items } from '../coverage.js';
import { Slots, withRoom } from '../slots.js';
import { JaccardIndex } from './jaccard-index.js';

/** Coverage's accelerators know nothing of what likeness costs, so none is kept. */
const DECLINED: Every<SetAccelerators> = {
  gainsReaching: undefined,
  anyGainReaches: undefined,
  addToSets: undefined,
  copySets: undefined,
  valueOfUnion: undefined,
  loadRoughly: undefined,
  loadLazily: undefined,
  lookAhead: undefined,
  loadItemBytes: undefined,
  largestItemValue: undefined,
  snapshot: undefined,
  snapshotCost: undefined,
};

export class DiverseSets implements SetFamily<Items> {
  readonly accelerators = DECLINED;
  private readonly slots = new Slots<Items>();
  private readonly index = new JaccardIndex();
  /** Each set's slots, in the order of their adding. */
  private readonly members: (number[] | undefined)[] = [];
  /** The current element's similarity to each slot, during `gains`. */
  private similarities: Float64Array = new Float64Array(0);
  private current: Items = [];

  constructor(
    private readonly covered: SetFamily<Items>,
    private readonly lambda: number,
  ) {}

  load(element: Element<Items>): number {
    this.current = element.payload;
    return this.covered.load(element);
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    this.covered.gains(sets, count, gains);
    const similarities = (this.similarities = withRoom(this.similarities, this.slots.end)).fill(0);
    const { index } = this;
    for (let at = index.findSimilar(this.current) - 1; at >= 0; at--)
      similarities[index.found[at]!] = index.similarities[at]!;
    for (let i = 0; i < count; i++) {
      const members = this.members[sets[i]!];
      if (members === undefined) continue;
      // Summing in the set's own order keeps the rounding free of slot numbers.
      let sum = 0;
      for (let at = 0; at < members.length; at++) sum += similarities[members[at]!]!;
      gains[sets[i]!]! -= this.lambda * sum;
    }
  }

  add(set: number): void {
    this.covered.add(set);
    const isNew = this.slots.find(this.current) === undefined;
    const slot = this.slots.hold(this.current);
    if (isNew) this.index.add(slot, this.current);
    (this.members[set] ??= []).push(slot);
  }

  clear(sets: readonly number[]): void {
    this.covered.clear(sets);
    const freed = new Map<number, Items>();
    for (const set of sets) {
      for (const slot of this.members[set] ?? []) {
        const items = this.slots.release(slot);
        if (items) freed.set(slot, items);
      }
      this.members[set] = undefined;
    }
    this.index.remove(freed);
  }
}
