import { acceleratorsOf, type Enough, type SetAccelerators } from '../../accelerators.js';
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
  /** The current element, unless it was loaded roughly. */
  private exact: Element<Payload> | undefined;
  private scratch = gainsFor(1);

  constructor(parts: readonly Omit<Term<Payload>, 'values'>[]) {
    const terms = (this.terms = parts.map((part) => ({ ...part, values: [] as number[] })));
    const allHave = (member: keyof SetAccelerators): boolean =>
      terms.every(({ family }) => acceleratorsOf(family)[member] !== undefined);
    this.accelerators = { addToSets: (sets, count) => this.addToAll(sets, count) };
    for (const load of ['loadRoughly', 'loadLazily'] as const)
      if (allHave(load)) this.accelerators[load] = (element) => this.loadBy(load, element);
    if (allHave('loadRoughly') && allHave('loadLazily')) this.accelerators.gainsReaching = this.reaching.bind(this);
    if (allHave('lookAhead'))
      this.accelerators.lookAhead = (next) => terms.forEach(({ family }) => acceleratorsOf(family).lookAhead!(next));
    if (!allHave('copySets')) return;
    this.accelerators.copySets = (from, to, count) => {
      for (const { family, values } of terms) {
        acceleratorsOf(family).copySets!(from, to, count);
        for (let at = 0; at < count; at++) values[to + at] = values[from + at] ?? 0;
      }
    };
  }

  load(element: Element<Payload>): number {
    return this.loadBy('load', element);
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

  /** No one part can tell whether the sum reaches its least, so their rough gains are added up first. */
  private reaching(sets: Int32Array, count: number, gains: Float64Array, least: Float64Array, enough?: Enough): void {
    const { exact } = this;
    if (!exact) return this.gains(sets, count, gains);
    const hasBounds = !Number.isNaN(this.loadBy('loadRoughly', exact));
    if (hasBounds) this.gains(sets, count, gains);
    this.loadBy('loadLazily', exact);
    for (let at = 0, settledRun = -1; at < count; at++) {
      const [set, run] = [sets[at]!, enough ? Math.floor(at / enough.runLength) : 0];
      if (run === settledRun || (hasBounds && gains[set]! < least[at]!)) gains[set] = 0;
      else this.gains(sets.subarray(at), 1, gains);
      if (enough && gains[set]! > enough.gains[run]!) settledRun = run;
    }
  }

  private loadBy(load: 'load' | 'loadRoughly' | 'loadLazily', element: Element<Payload>): number {
    let sum = 0;
    this.exact = load === 'loadRoughly' ? undefined : element;
    this.touched = [];
    for (const term of this.terms) {
      const singleton = load === 'load' ? term.family.load(element) : acceleratorsOf(term.family)[load]!(element);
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
