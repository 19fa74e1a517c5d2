import { withRoom } from '../slots.js';
import { checkLength, type Vector } from '../vectors/read-vector.js';
import { sumRows } from '../vectors/row-sums.js';

export interface KernelSettings {
  readonly bandwidth: number | undefined;
  /** 1/σ². */
  readonly precision: number;
}

/** Past this exponent a similarity is taken as 0. It is below rounding error, and subnormal numbers are slow. */
const NEGLIGIBLE = 50;

/** From the `length` entries of an element's row in the Cholesky factor: its diagonal entry squared, less 1. */
export function noveltyOf({ precision }: KernelSettings, entries: Float64Array, length: number): number {
  let explained = 0;
  for (let i = 0; i < length; i++) explained += entries[i]! * entries[i]!;
  return Math.max(0, precision - explained);
}

const squaredLength = (vector: Vector): number => vector.reduce((sum, entry) => sum + entry * entry, 0);

/** Numbered vectors of one length, and the entries of K/σ² between them and another. */
export class KernelTable {
  private dimensions: number | undefined;
  private rows: Float64Array = new Float64Array(0);
  private squaredLengths: Float64Array = new Float64Array(0);

  constructor(
    private readonly settings: KernelSettings,
    vectors: readonly Vector[] = [],
  ) {
    vectors.forEach((vector, slot) => this.put(slot, vector));
  }

  check(vector: Vector): void {
    if (this.dimensions !== undefined) checkLength(vector, this.dimensions, 'the vectors before it have');
  }

  put(slot: number, vector: Vector): void {
    this.check(vector);
    this.dimensions = vector.length;
    this.rows = withRoom(this.rows, (slot + 1) * vector.length);
    this.rows.set(vector, slot * vector.length);
    this.squaredLengths = withRoom(this.squaredLengths, slot + 1);
    this.squaredLengths[slot] = squaredLength(vector);
  }

  /** Writes the entries for the slots below `count`. */
  compare(vector: Vector, count: number, entries: Float64Array): void {
    const { bandwidth, precision } = this.settings;
    const { squaredLengths } = this;
    const own = squaredLength(vector);
    sumRows('squaredDifference', this.rows.subarray(0, count * vector.length), vector, entries);
    for (let slot = 0; slot < count; slot++) {
      // 2h². The relative form is still a kernel: exp(x·y / (|x|² + |y|²)) is positive semidefinite.
      const spread = bandwidth === undefined ? (own + squaredLengths[slot]!) / 4 : 2 * bandwidth * bandwidth;
      const exponent = entries[slot] === 0 ? 0 : entries[slot]! / spread;
      entries[slot] = exponent < NEGLIGIBLE ? precision * Math.exp(-exponent) : 0;
    }
  }
}
