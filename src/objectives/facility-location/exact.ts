import type { Vector } from '../vectors/read-vector.js';
import { type FixedRowSums, fixRows } from '../vectors/row-sums.js';
import type { Table } from './ceilings.js';
import { toUnitLength } from './points.js';

/** Exact similarities to the points. Those of the last vector are worked out only as they are asked for. */
export class ExactSimilarities {
  readonly everyPoint: Int32Array;
  private readonly sumRows: FixedRowSums;
  private vector: Vector | undefined;
  /** The vector as it is multiplied. */
  private readonly scaled: Float64Array;
  private readonly found: Float64Array;
  /** By point: the turn of the vector that `found` is for. */
  private readonly turns: Float64Array;
  private turn = 0;
  private own: number | undefined;
  private readonly unknown: Int32Array;

  /** `ownPointOf` names the point, if any, to which a vector is to have no similarity. */
  constructor(
    private readonly table: Table,
    private readonly ownPointOf?: (vector: Vector) => number | undefined,
  ) {
    const { rows, width, bandwidth } = table;
    const count = rows.length / width;
    this.sumRows = fixRows(bandwidth === undefined ? 'product' : 'squaredDifference', rows, width);
    this.scaled = new Float64Array(width);
    this.everyPoint = Int32Array.from({ length: count }, (_, point) => point);
    this.unknown = new Int32Array(count);
    this.found = new Float64Array(count);
    this.turns = new Float64Array(count);
  }

  /** Times the values. The result is right at these points, until another vector comes. */
  at(vector: Vector, points: Int32Array): Float64Array {
    const { turns, unknown, found } = this;
    this.load(vector);
    const { turn } = this;
    let count = 0;
    for (let at = 0; at < points.length; at++) {
      const point = points[at]!;
      if (turns[point] !== turn) unknown[count++] = point;
      turns[point] = turn;
    }
    if (count === 0) return found;
    this.measure(found, unknown.subarray(0, count));
    const { values } = this.table;
    if (values) for (let at = 0; at < count; at++) found[unknown[at]!]! *= values[unknown[at]!]!;
    return found;
  }

  /** Fills in the similarities as they are, not multiplied by the values. */
  unweighted(vector: Vector, similarities: Float64Array): Float64Array {
    this.load(vector);
    this.measure(similarities, this.everyPoint);
    return similarities;
  }

  private load(vector: Vector): void {
    if (vector === this.vector) return;
    this.scaled.set((this.vector = vector));
    if (this.table.isCosine) toUnitLength(this.scaled);
    this.own = this.ownPointOf?.(vector);
    this.turn++;
  }

  private measure(similarities: Float64Array, points: Int32Array): void {
    this.sumRows(this.scaled, similarities, points.length < similarities.length ? points : undefined);
    const { bandwidth } = this.table;
    if (bandwidth !== undefined) {
      const scale = -1 / (2 * bandwidth ** 2);
      for (const point of points) similarities[point] = Math.exp(similarities[point]! * scale);
    }
    if (this.own !== undefined) similarities[this.own] = 0;
  }
}
