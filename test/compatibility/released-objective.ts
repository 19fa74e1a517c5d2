// An objective as one was written for release 8c16965, with its accelerators beside its other methods. Do not update it.
import type { Element, GuessSets, ItemBytes, Objective, Selection, SetFamily, SetsSnapshot } from '../../src/index.js';

type Items = string[];

/** The optional members that have been called. */
export const used = new Set<string>();

const countOf = (lists: readonly Iterable<string>[]): number => new Set(lists.flatMap((list) => [...list])).size;

class Sets implements SetFamily<Items> {
  readonly largestItemValue = 1;
  readonly snapshotCost = 1;
  private readonly sets: Set<string>[] = [];
  private current: Items = [];

  load({ payload }: Element<Items>): number {
    return (this.current = payload).length;
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    for (const set of sets.subarray(0, count)) gains[set] = this.gainOn(set);
  }

  add(set: number): void {
    for (const item of this.current) (this.sets[set] ??= new Set()).add(item);
  }

  clear(sets: readonly number[]): void {
    for (const set of sets) this.sets[set] = new Set();
  }

  gainsReaching(sets: Int32Array, count: number, gains: Float64Array): void {
    used.add('gainsReaching');
    this.gains(sets, count, gains);
  }

  anyGainReaches(first: number, end: number, least: number): boolean {
    used.add('anyGainReaches');
    for (let set = first; set < end; set++) if (this.gainOn(set) >= Math.max(1, least)) return true;
    return false;
  }

  addToSets(sets: Int32Array, count: number): void {
    used.add('addToSets');
    for (const set of sets.subarray(0, count)) this.add(set);
  }

  copySets(from: number, to: number, count: number): void {
    used.add('copySets');
    for (let at = 0; at < count; at++) this.sets[to + at] = new Set(this.sets[from + at]);
  }

  valueOfUnion(sets: readonly number[]): number {
    used.add('valueOfUnion');
    return countOf(sets.map((set) => this.sets[set] ?? []));
  }

  loadRoughly(element: Element<Items>): number {
    used.add('loadRoughly');
    return this.load(element);
  }

  loadItemBytes({ bytes, spans, count }: ItemBytes): number {
    used.add('loadItemBytes');
    const itemAt = (at: number) => Buffer.from(bytes.subarray(spans[2 * at], spans[2 * at + 1])).toString();
    return (this.current = Array.from({ length: count }, (_, at) => itemAt(at))).length;
  }

  snapshot(guesses: readonly GuessSets[]): SetsSnapshot | undefined {
    used.add('snapshot');
    return { turnsDown: () => guesses.length === 0 };
  }

  private gainOn(set: number): number {
    return this.current.filter((item) => !this.sets[set]?.has(item)).length;
  }
}

function selectionOf(pool: readonly Element<Items>[], members = new Set<number>()): Selection {
  const gain = (index: number): number => {
    const others = [...members].filter((member) => member !== index).map((member) => pool[member]!.payload);
    return countOf([...others, pool[index]!.payload]) - countOf(others);
  };
  return {
    queryCost: 10,
    updateCost: 1,
    gain,
    loss: gain,
    add: (index) => void members.add(index),
    remove: (index) => void members.delete(index),
    gainAtMost(index) {
      used.add('gainAtMost');
      return gain(index);
    },
    clone() {
      used.add('clone');
      return selectionOf(pool, new Set(members));
    },
  };
}

export const released: Objective<Items> = {
  name: 'released',
  field: 'items',
  monotone: true,
  parse: (raw) => [...new Set((raw as unknown[]).map(String))],
  value: (elements) => countOf(elements.map(({ payload }) => payload)),
  createSets: () => new Sets(),
  createSelection: (pool) => selectionOf(pool),
  incidence: () => undefined,
  shortfall: () => 'Some items are missing.',
  shares: { totalOf: (elements) => released.value(elements), isWhole: true },
};

/** A wrapper reads the members too, and its type for them must still hold. */
export function copierOf<Payload>(sets: SetFamily<Payload>): SetFamily<Payload>['copySets'] {
  return sets.copySets?.bind(sets);
}
