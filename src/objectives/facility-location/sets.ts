import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import type { Vector } from '../vectors/read-vector.js';
import { sumRows } from '../vectors/row-sums.js';
import type { References } from './references.js';

export function raise(best: Float64Array, similarities: Float64Array): void {
  for (let point = 0; point < best.length; point++) {
    if (similarities[point]! > best[point]!) best[point] = similarities[point]!;
  }
}

interface Served {
  /** Each reference point's best similarity to the set. */
  readonly best: Float64Array;
  /** The same rounded down, made when it is first needed. */
  floors: Int16Array | undefined;
}

export class FacilitySets implements SetFamily<Vector> {
  /** For each set that is not empty. */
  private readonly sets: (Served | undefined)[] = [];
  private readonly none: Float64Array;
  private readonly scratch: Float64Array;
  private readonly sum = new Float64Array(1);
  private current: Vector = [];
  private similarities: Float64Array;
  /** Since `loadRoughly`, which leaves those two as they are. */
  private isRough = false;
  /** What the floors are scaled to. It follows the stored elements, so that a stray long vector costs no precision. */
  private range = 0;
  private singleton = 0;

  constructor(private readonly references: References) {
    this.none = new Float64Array(references.count);
    this.similarities = this.scratch = new Float64Array(references.count);
  }

  load({ payload }: Element<Vector>): number {
    if (payload !== this.current) this.similarities = this.references.peek(payload, this.scratch);
    this.current = payload;
    this.isRough = false;
    return (this.singleton = this.gainOver(this.none));
  }

  loadRoughly({ payload }: Element<Vector>): number {
    this.isRough = true;
    return this.loadCeilings(payload) ? (this.singleton = this.references.ceilings!.seats.total()) : NaN;
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    if (this.isRough) return this.bound(sets, count, gains);
    for (let i = 0; i < count; i++) gains[sets[i]!] = this.gainOn(sets[i]!);
  }

  gainsReaching(sets: Int32Array, count: number, gains: Float64Array, least: Float64Array): void {
    if (this.isRough || !this.loadCeilings(this.current)) return this.gains(sets, count, gains);
    this.bound(sets, count, gains);
    for (let i = 0; i < count; i++) gains[sets[i]!] = gains[sets[i]!]! < least[i]! ? 0 : this.gainOn(sets[i]!);
  }

  private loadCeilings(vector: Vector): boolean {
    return this.range > 0 && this.references.ceilings!.load(vector, this.range);
  }

  /** Gains that are never too low. */
  private bound(sets: Int32Array, count: number, gains: Float64Array): void {
    const ceilings = this.references.ceilings!;
    for (let i = 0; i < count; i++) {
      const set = this.sets[sets[i]!];
      if (set) ceilings.seats.ask(sets[i]!, (set.floors ??= ceilings.floorsOf(set.best)), gains);
      else gains[sets[i]!] = this.singleton;
    }
    ceilings.seats.flush(gains);
  }

  private gainOn(number: number): number {
    const set = this.sets[number];
    return set ? this.gainOver(set.best) : this.singleton;
  }

  private gainOver(best: Float64Array): number {
    sumRows('excess', best, this.similarities, this.sum);
    return this.sum[0]!;
  }

  add(number: number): void {
    if (this.similarities === this.scratch) {
      this.similarities = this.references.remember(this.current, this.scratch.slice());
    }
    const set = (this.sets[number] ??= { best: this.none.slice(), floors: undefined });
    raise(set.best, this.similarities);
    set.floors = undefined;
    this.widenRange(this.references.ceilings?.rangeFor(this.current) ?? 0);
  }

  private widenRange(range: number): void {
    if (range <= this.range) return;
    this.range = range;
    for (const set of this.sets) if (set) set.floors = undefined;
  }

  copySets(from: number, to: number, count: number): void {
    for (let i = 0; i < count; i++) {
      const set = this.sets[from + i];
      this.sets[to + i] = set && { best: set.best.slice(), floors: set.floors };
    }
  }

  clear(sets: readonly number[]): void {
    for (const set of sets) this.sets[set] = undefined;
  }
}
