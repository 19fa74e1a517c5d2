import type { Enough, SetAccelerators } from '../../core/accelerators.js';
import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import type { Vector } from '../vectors/read-vector.js';
import { sumRows } from '../vectors/row-sums.js';
import { GainBounds } from './gain-bounds.js';
import type { References } from './references.js';

/** Looks only at these points. Returns how many it has raised, and lists them in `raised`. */
export function raise(best: Float64Array, similarities: Float64Array, points: Int32Array, raised?: Int32Array): number {
  let count = 0;
  for (let at = 0; at < points.length; at++) {
    const point = points[at]!;
    if (!(similarities[point]! > best[point]!)) continue;
    best[point] = similarities[point]!;
    if (raised) raised[count] = point;
    count++;
  }
  return count;
}

export function sumOf(terms: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < terms.length; at++) sum += terms[at]!;
  return sum;
}

interface Options {
  /** What every set starts from, in place of zeros. */
  readonly levels?: Float64Array;
  readonly onAdded?: (vector: Vector) => void;
}

/** Rough products tell which points an element may raise in a set, and only those get exact ones. */
export class FacilitySets implements SetFamily<Vector>, SetAccelerators<Vector> {
  /** For each set that is not empty: each reference point's best similarity to it. */
  private readonly bests: (Float64Array | undefined)[] = [];
  /** Undefined where there is no quick way. */
  private readonly bounds: GainBounds | undefined;
  private readonly none: Float64Array;
  private readonly raised: Int32Array;
  private current: Vector = [];
  /** Since `loadRoughly`, which leaves `current` as it is. */
  private isRough = false;
  /** It may be too high, unless `isSingletonExact`. */
  private singleton = 0;
  private isSingletonExact = false;
  private readonly lanes = new Float64Array(8);

  constructor(
    private readonly references: References,
    private readonly options: Options = {},
  ) {
    this.none = options.levels ?? new Float64Array(references.count);
    this.raised = new Int32Array(references.count);
    this.bounds = references.ceilings && new GainBounds(references.ceilings, this.bests, options.levels);
  }

  get accelerators(): this {
    return this;
  }

  lookAhead(elements: readonly Element<Vector>[]): void {
    this.references.expect(elements.map(({ payload }) => payload));
  }

  load({ payload }: Element<Vector>): number {
    this.take(payload);
    return this.exactSingleton();
  }

  loadLazily({ payload }: Element<Vector>): number {
    this.take(payload);
    const { bounds } = this;
    if (this.isSingletonExact || !bounds?.load(payload)) return this.exactSingleton();
    this.singleton = bounds.total();
    return bounds.isClose(this.singleton) ? this.singleton : this.exactSingleton();
  }

  loadRoughly({ payload }: Element<Vector>): number {
    this.isRough = true;
    this.isSingletonExact = false;
    return this.bounds?.load(this.references.check(payload)) ? (this.singleton = this.bounds.total()) : NaN;
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    if (this.isRough) return this.bounds!.bound(sets, 0, count, gains, this.singleton);
    for (let i = 0; i < count; i++) gains[sets[i]!] = this.gainOn(sets[i]!);
  }

  gainsReaching(sets: Int32Array, count: number, gains: Float64Array, least: Float64Array, enough?: Enough): void {
    if (!this.isRough && !this.bounds?.load(this.current)) return this.gains(sets, count, gains);
    this.bounds!.boundReaching(sets, count, gains, this.singleton, least);
    if (this.isRough) return;
    const runLength = enough?.runLength ?? count;
    for (let run = 0; run * runLength < count; run++) {
      let isSettled = false;
      for (let i = run * runLength; i < (run + 1) * runLength; i++) {
        const gain: number = isSettled || gains[sets[i]!]! < least[i]! ? 0 : this.gainOn(sets[i]!);
        gains[sets[i]!] = gain;
        isSettled ||= enough !== undefined && gain > enough.gains[run]!;
      }
    }
  }

  add(set: number): void {
    const { current, references, raised } = this;
    const points = this.hopefulIn(set);
    const count = raise((this.bests[set] ??= this.none.slice()), references.at(current, points), points, raised);
    this.bounds?.noteAdded(set, current, raised.subarray(0, count));
    this.options.onAdded?.(current);
  }

  /** With levels it includes them. */
  valueOfUnion(sets: readonly number[]): number {
    const best = this.none.slice();
    for (const set of sets) if (this.bests[set]) raise(best, this.bests[set], this.references.everyPoint);
    return sumOf(best);
  }

  copySets(from: number, to: number, count: number): void {
    for (let i = 0; i < count; i++) this.replace(to + i, this.bests[from + i]?.slice());
  }

  clear(sets: readonly number[]): void {
    for (const set of sets) this.replace(set, undefined);
  }

  /** Enough for `add`. */
  take(vector: Vector): void {
    this.isSingletonExact &&= vector === this.current;
    this.current = this.references.check(vector);
    this.isRough = false;
  }

  private exactSingleton(): number {
    if (!this.isSingletonExact) this.singleton = this.gainOver(this.none, this.hopefulIn(undefined));
    this.isSingletonExact = true;
    return this.singleton;
  }

  private hopefulIn(set: number | undefined): Int32Array {
    return this.bounds?.pointsRaisedBy(this.current, set) ?? this.references.everyPoint;
  }

  private gainOn(set: number): number {
    const best = this.bests[set];
    return best ? this.gainOver(best, this.hopefulIn(set)) : this.exactSingleton();
  }

  /** It adds in the order of `sumRows`, so that the points that it leaves out do not show in the last bit. */
  private gainOver(best: Float64Array, points: Int32Array): number {
    const { lanes } = this;
    const similarities = this.references.at(this.current, points);
    if (points.length === best.length) return (sumRows('excess', best, similarities, lanes), lanes[0]!);
    const inEights = best.length - (best.length % 8);
    lanes.fill(0);
    for (let at = 0; at < points.length; at++) {
      const point = points[at]!;
      lanes[point < inEights ? point & 7 : 0]! += Math.max(0, similarities[point]! - best[point]!);
    }
    return lanes[0]! + lanes[2]! + (lanes[4]! + lanes[6]!) + (lanes[1]! + lanes[3]! + (lanes[5]! + lanes[7]!));
  }

  private replace(set: number, best: Float64Array | undefined): void {
    this.bests[set] = best;
    this.bounds?.noteReplaced(set);
  }
}
