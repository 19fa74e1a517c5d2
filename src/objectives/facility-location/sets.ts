import type { SetAccelerators } from '../../core/accelerators.js';
import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import type { Vector } from '../vectors/read-vector.js';
import { sumRows } from '../vectors/row-sums.js';
import { GainBounds } from './gain-bounds.js';
import type { References } from './references.js';

/** Returns how many points it has raised, and lists them in `raised`. */
export function raise(best: Float64Array, similarities: Float64Array, raised?: Int32Array): number {
  let count = 0;
  for (let point = 0; point < best.length; point++) {
    if (!(similarities[point]! > best[point]!)) continue;
    best[point] = similarities[point]!;
    if (raised) raised[count] = point;
    count++;
  }
  return count;
}

export class FacilitySets implements SetFamily<Vector>, SetAccelerators<Vector> {
  /** For each set that is not empty: each reference point's best similarity to it. */
  private readonly bests: (Float64Array | undefined)[] = [];
  /** Undefined where there is no quick way. */
  private readonly bounds: GainBounds | undefined;
  private readonly none: Float64Array;
  private readonly scratch: Float64Array;
  private readonly raised: Int32Array;
  private current: Vector = [];
  private similarities: Float64Array;
  /** Since `loadRoughly`, which leaves those two as they are. */
  private isRough = false;
  private singleton = 0;
  private readonly sum = new Float64Array(1);

  constructor(private readonly references: References) {
    this.none = new Float64Array(references.count);
    this.similarities = this.scratch = new Float64Array(references.count);
    this.raised = new Int32Array(references.count);
    this.bounds = references.ceilings && new GainBounds(references.ceilings, this.bests);
  }

  get accelerators(): this {
    return this;
  }

  load({ payload }: Element<Vector>): number {
    if (payload !== this.current)
      this.similarities = this.references.peek(this.references.check(payload), this.scratch);
    this.current = payload;
    this.isRough = false;
    return (this.singleton = this.gainOver(this.none));
  }

  loadRoughly({ payload }: Element<Vector>): number {
    this.isRough = true;
    return this.bounds?.load(this.references.check(payload)) ? (this.singleton = this.bounds.total()) : NaN;
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    if (this.isRough) return this.bounds!.bound(sets, 0, count, gains, this.singleton);
    for (let i = 0; i < count; i++) gains[sets[i]!] = this.gainOn(sets[i]!);
  }

  gainsReaching(sets: Int32Array, count: number, gains: Float64Array, least: Float64Array): void {
    if (!this.isRough && !this.bounds?.load(this.current)) return this.gains(sets, count, gains);
    this.bounds!.boundReaching(sets, count, gains, this.singleton, least);
    if (this.isRough) return;
    for (let i = 0; i < count; i++) gains[sets[i]!] = gains[sets[i]!]! < least[i]! ? 0 : this.gainOn(sets[i]!);
  }

  private gainOn(set: number): number {
    const best = this.bests[set];
    return best ? this.gainOver(best) : this.singleton;
  }

  private gainOver(best: Float64Array): number {
    sumRows('excess', best, this.similarities, this.sum);
    return this.sum[0]!;
  }

  add(set: number): void {
    if (this.similarities === this.scratch) {
      this.similarities = this.references.remember(this.current, this.scratch.slice());
    }
    const count = raise((this.bests[set] ??= this.none.slice()), this.similarities, this.raised);
    this.bounds?.noteAdded(set, this.current, this.raised.subarray(0, count));
  }

  copySets(from: number, to: number, count: number): void {
    for (let i = 0; i < count; i++) this.replace(to + i, this.bests[from + i]?.slice());
  }

  clear(sets: readonly number[]): void {
    for (const set of sets) this.replace(set, undefined);
  }

  private replace(set: number, best: Float64Array | undefined): void {
    this.bests[set] = best;
    this.bounds?.noteReplaced(set);
  }
}
