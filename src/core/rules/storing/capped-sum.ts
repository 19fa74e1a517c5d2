import { acceleratorsOf, type SetAccelerators } from '../../accelerators.js';
import type { Element } from '../../element.js';
import { gainsFor, type SetFamily } from '../../objective.js';

interface Term<Payload> {
  readonly family: SetFamily<Payload>;
  /** τ_g, which is above 0. */
  readonly cap: number;
  /** f_g of each set. */
  readonly values: number[];
}

/** Sets under F = Σ min(f_g, τ_g)/τ_g, which is monotone and submodular, and full only if each part is (Wolsey, 1982). */
export class CappedSum<Payload> implements SetFamily<Payload> {
  readonly accelerators: SetAccelerators<Payload>;
  private readonly terms: readonly Term<Payload>[];
  /** Those to which the current element gives anything. */
  private touched: Term<Payload>[] = [];
  private scratch = gainsFor(1);

  constructor(parts: readonly Omit<Term<Payload>, 'values'>[]) {
    const terms = (this.terms = parts.map((part) => ({ ...part, values: [] as number[] })));
    const allHave = (member: keyof SetAccelerators): boolean =>
      terms.every(({ family }) => acceleratorsOf(family)[member] !== undefined);
    this.accelerators = { addToSets: (sets, count) => this.addToAll(sets, count) };
    if (allHave('loadRoughly'))
      this.accelerators.loadRoughly = (one) => this.loadBy((family) => acceleratorsOf(family).loadRoughly!(one));
    if (!allHave('copySets')) return;
    this.accelerators.copySets = (from, to, count) => {
      for (const { family, values } of terms) {
        acceleratorsOf(family).copySets!(from, to, count);
        for (let at = 0; at < count; at++) values[to + at] = values[from + at] ?? 0;
      }
    };
  }

  load(element: Element<Payload>): number {
    return this.loadBy((family) => family.load(element));
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    for (let at = 0; at < count; at++) gains[sets[at]!] = 0;
    for (const { family, cap, values } of this.touched) {
      const own = this.gainsIn(family, sets, count);
      for (let at = 0; at < count; at++) {
        const set = sets[at]!;
        gains[set]! += Math.min(own[set]!, Math.max(0, cap - (values[set] ?? 0))) / cap;
      }
    }
  }

  add(set: number): void {
    this.addToAll(Int32Array.of(set), 1);
  }

  clear(sets: readonly number[]): void {
    for (const { family, values } of this.terms) {
      family.clear(sets);
      for (const set of sets) values[set] = 0;
    }
  }

  private loadBy(load: (family: SetFamily<Payload>) => number): number {
    let sum = 0;
    this.touched = [];
    for (const term of this.terms) {
      const singleton = load(term.family);
      if (singleton !== 0) this.touched.push(term);
      sum += Math.min(singleton, term.cap) / term.cap;
    }
    return sum;
  }

  private addToAll(sets: Int32Array, count: number): void {
    for (const { family, values } of this.touched) {
      const own = this.gainsIn(family, sets, count);
      for (const set of sets.subarray(0, count)) {
        values[set] = (values[set] ?? 0) + own[set]!;
        family.add(set);
      }
    }
  }

  private gainsIn(family: SetFamily<Payload>, sets: Int32Array, count: number): Float64Array {
    for (let at = 0; at < count; at++) if (sets[at]! >= this.scratch.length) this.scratch = gainsFor(2 * sets[at]!);
    family.gains(sets, count, this.scratch);
    return this.scratch;
  }
}
