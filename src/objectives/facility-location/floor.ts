import type { Element } from '../../core/element.js';
import type { Vector } from '../vectors/read-vector.js';
import { GainBounds } from './gain-bounds.js';
import type { References } from './references.js';

/** A vector's similarities that are above their floors. */
export interface SparseRow {
  readonly points: Int32Array;
  readonly similarities: Float64Array;
}

/** A level of similarity for each reference point, which few vectors exceed. */
export class PointFloor {
  /** The sum of the levels. */
  readonly base: number;
  private readonly bounds: GainBounds | undefined;
  /** Weak, so that an element's row goes when it does. */
  private readonly rows = new WeakMap<Vector, SparseRow>();

  /** It comes from a sample of this size, which as an answer would be worth `rise` more than the levels. */
  constructor(
    readonly references: References,
    readonly levels: Float64Array,
    readonly sampleSize: number,
    readonly rise: number,
  ) {
    this.base = levels.reduce((sum, level) => sum + level, 0);
    this.bounds = references.ceilings && new GainBounds(references.ceilings, [], levels);
  }

  /** For a stored element: the result is kept for next time. */
  rowOf(vector: Vector): SparseRow {
    let row = this.rows.get(vector);
    if (!row) this.rows.set(vector, (row = this.measure(vector)));
    return row;
  }

  /** Each point's best similarity to these elements, or 0 where that is not above its level. */
  bestOf(elements: readonly Element<Vector>[]): Float64Array {
    const best = new Float64Array(this.levels.length);
    for (const { payload } of elements) {
      const { points, similarities } = this.rowOf(payload);
      for (let at = 0; at < points.length; at++) {
        if (similarities[at]! > best[points[at]!]!) best[points[at]!] = similarities[at]!;
      }
    }
    return best;
  }

  private measure(vector: Vector): SparseRow {
    const { references, levels } = this;
    const hopeful = this.bounds?.pointsRaisedBy(vector) ?? references.everyPoint;
    const all = references.at(vector, hopeful);
    const points = hopeful.slice();
    let count = 0;
    for (let at = 0; at < hopeful.length; at++) {
      if (all[hopeful[at]!]! > levels[hopeful[at]!]!) points[count++] = hopeful[at]!;
    }
    const similarities = new Float64Array(count);
    for (let at = 0; at < count; at++) similarities[at] = all[points[at]!]!;
    return { points: 2 * count < points.length ? points.slice(0, count) : points.subarray(0, count), similarities };
  }
}
