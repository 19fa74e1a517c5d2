import type { Element } from '../core/element.js';
import type { Objective, SetFamily } from '../core/objective.js';
import { References, type ReferenceOptions, SIMILARITIES } from './facility-location/references.js';
import { FacilitySelection } from './facility-location/selection.js';
import { checkLength, readVector, type Vector } from './vectors/read-vector.js';
import { sumRows } from './vectors/row-sums.js';

export { SIMILARITIES };
export type FacilityLocationOptions = ReferenceOptions;

function raise(best: Float64Array, similarities: Float64Array): void {
  for (let point = 0; point < best.length; point++) best[point] = Math.max(best[point]!, similarities[point]!);
}

class FacilitySets implements SetFamily<Vector> {
  /** For each set that is not empty, each reference point's best similarity to it. */
  private readonly bests: (Float64Array | undefined)[] = [];
  private readonly none: Float64Array;
  private readonly scratch: Float64Array;
  private readonly sum = new Float64Array(1);
  private current: Vector = [];
  private similarities: Float64Array;
  private singleton = 0;

  constructor(private readonly references: References) {
    this.none = new Float64Array(references.count);
    this.similarities = this.scratch = new Float64Array(references.count);
  }

  load({ payload }: Element<Vector>): number {
    this.current = payload;
    this.similarities = this.references.peek(payload, this.scratch);
    return (this.singleton = this.gainOver(this.none));
  }

  private gainOver(best: Float64Array): number {
    sumRows('excess', best, this.similarities, this.sum);
    return this.sum[0]!;
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    for (let i = 0; i < count; i++) {
      const best = this.bests[sets[i]!];
      gains[sets[i]!] = best ? this.gainOver(best) : this.singleton;
    }
  }

  add(set: number): void {
    if (this.similarities === this.scratch) {
      this.similarities = this.references.remember(this.current, this.scratch.slice());
    }
    raise((this.bests[set] ??= this.none.slice()), this.similarities);
  }

  clear(sets: readonly number[]): void {
    for (const set of sets) this.bests[set] = undefined;
  }
}

/**
 * Rewards having something close to every reference point: f(S) = Σ over the points of their best similarity to S,
 * or 0 if that is more. The payload is a vector as long as the points.
 */
export function facilityLocation(options: FacilityLocationOptions): Objective<Vector> {
  const references = new References(options);
  return {
    name: 'facility-location',
    field: 'vector',
    monotone: true,
    settings: references.settings,
    parse(raw) {
      const vector = readVector(raw);
      checkLength(vector, references.dimensions, 'the reference points have');
      return vector;
    },
    value(elements) {
      const best = new Float64Array(references.count);
      for (const { payload } of elements) raise(best, references.similarities(payload));
      return best.reduce((sum, similarity) => sum + similarity, 0);
    },
    createSets: () => new FacilitySets(references),
    createSelection: (pool) => new FacilitySelection(references, pool),
  };
}
