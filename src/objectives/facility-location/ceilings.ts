import { type Factor, LookAhead } from '../vectors/look-ahead.js';
import type { Vector } from '../vectors/read-vector.js';
import { LEAST_LENGTH, LENGTH, RoughRows, squaredLengthOf } from '../vectors/rough-rows.js';
import { createRoutines, reserve, type Routines } from '../vectors/simd.js';
import { FloorSeats, strideFor } from './seats.js';
import { topOf } from './values.js';

/** Similarities from 0 to a range go in this many steps. With the error on top they stay below 2¹⁴. */
export const STEPS = LENGTH ** 2 / 2 ** 16;
/** With more points, a sum of steps could overflow. */
const MOST_POINTS = 250_000;

/** exp(−t) is looked up at this many values for each unit of t, until it is below one step. */
const DECAY = { density: 1024, end: 10 };
/** Takes in what float64 loses where squared lengths cancel. */
const SHRINK = 1 - 1e-9;

export interface Table {
  readonly rows: Float64Array;
  readonly width: number;
  /** The rows have length 1, and the vector's length does not count. */
  readonly isCosine: boolean;
  /** Set for `rbf`. */
  readonly bandwidth: number | undefined;
  /** Unset if all are 1. */
  readonly values: Float64Array | undefined;
}

/** For `rbf`. Lengths are taken from the points' mean, which keeps them short and the error small. */
interface Radial {
  readonly mean: Float64Array;
  readonly centred: Float64Array;
  readonly decay: Int16Array;
}

/**
 * A vector's similarities, rounded up to whole steps. Against a set's best ones rounded down, its floors, they give
 * a bound on the gain that is never too low, for a tenth of the work.
 */
export class Ceilings {
  readonly seats: FloorSeats;
  readonly ahead: LookAhead;
  private readonly rows: RoughRows;
  readonly count: number;
  private readonly stride: number;
  private readonly radial: Radial | undefined;
  private readonly top: number;
  /** The vector whose ceilings are at hand. */
  private loaded: Vector | undefined;
  private range = 0;

  static create(table: Table): Ceilings | undefined {
    const routines = table.rows.length / table.width <= MOST_POINTS ? createRoutines() : undefined;
    return routines && new Ceilings(routines, table);
  }

  private constructor(
    private readonly routines: Routines,
    private readonly table: Table,
  ) {
    const { width, bandwidth } = table;
    let { rows } = table;
    this.top = topOf(table.values);
    this.count = rows.length / width;
    if (bandwidth !== undefined) {
      const mean = new Float64Array(width);
      rows.forEach((entry, at) => (mean[at % width]! += entry / this.count));
      rows = rows.map((entry, at) => entry - mean[at % width]!);
      const stepsAt = (_: unknown, at: number): number => (STEPS / SHRINK) * Math.exp(-at / DECAY.density) + 1;
      const decay = Int16Array.from({ length: DECAY.density * DECAY.end + 1 }, stepsAt);
      this.radial = { mean, centred: new Float64Array(width), decay };
    }
    const stride = (this.stride = strideFor(this.count));
    const start = RoughRows.bytesFor(this.count, width);
    reserve(routines, start + FloorSeats.bytesFor(stride));
    this.seats = new FloorSeats(routines, start, stride);
    this.rows = new RoughRows(routines, rows, width);
    this.ahead = new LookAhead(this.rows, this.factorOf.bind(this));
  }

  /** True if one range holds every vector's similarities. */
  get hasOneRange(): boolean {
    return this.table.isCosine || this.radial !== undefined;
  }

  /** A range that holds this vector's similarities. A power of two, so that it seldom has to grow. */
  rangeFor(vector: Vector): number {
    if (this.hasOneRange) return this.top;
    const length = Math.max(LEAST_LENGTH, Math.sqrt(squaredLengthOf(vector)));
    return this.top * 2 ** Math.ceil(Math.log2(this.rows.longest * length));
  }

  /** A range that holds the points' similarities to each other. */
  get usualRange(): number {
    return this.rangeFor([this.rows.longest]);
  }

  /** Every point where the vector's similarity is above the level, and a few more. Undefined if it cannot tell. */
  pointsAbove(vector: Vector, levels: Float64Array): Int32Array | undefined {
    return this.load(vector, this.usualRange) ? this.seats.above(-1, this.floorsOf(levels)) : undefined;
  }

  /** False if it cannot tell, because the vector is too long for the range or too short to scale. */
  load(vector: Vector, range: number): boolean {
    if (vector === this.loaded && range === this.range) return true;
    const length = this.ahead.multiply(vector, range);
    if (length === 0) return false;
    if (this.radial) this.loadRadial(length, this.radial);
    else this.loadLinear();
    if (this.table.values) this.weigh(this.table.values);
    this.loaded = vector;
    this.range = range;
    this.seats.step = range / STEPS;
    return true;
  }

  /** The seats, to be compared with other steps than a loaded vector's. */
  seatsFacing(steps: Int16Array, step: number): FloorSeats {
    this.loaded = undefined;
    this.seats.ceilings.set(steps);
    this.seats.step = step;
    return this.seats;
  }

  /** The steps were worked out as if each point had the top value. */
  private weigh(values: Float64Array): void {
    const steps = this.seats.ceilings;
    const scale = 1 / this.top;
    for (let point = 0; point < values.length; point++)
      steps[point] = Math.ceil(steps[point]! * values[point]! * scale);
  }

  /** Unless for `rbf`, the vector is scaled so that a product of Q² stands for the range. */
  private factorOf(vector: Vector, range: number): Factor | undefined {
    const { radial } = this;
    if (radial) for (let i = 0; i < vector.length; i++) radial.centred[i] = vector[i]! - radial.mean[i]!;
    const exact = radial?.centred ?? vector;
    const own = Math.sqrt(squaredLengthOf(exact));
    const length = radial || this.table.isCosine ? own : range / this.top / this.rows.longest;
    return length < own || length < LEAST_LENGTH ? undefined : { exact, length };
  }

  /** A step is 2¹⁶. */
  private loadLinear(): void {
    const { rows } = this;
    const bias = Math.ceil(rows.error) + 2 ** 16;
    this.routines.roughSteps(rows.products.byteOffset, rows.panelCount, bias, this.seats.ceilings.byteOffset);
  }

  /** distance² = |x|² + |r|² − 2 x·r, so the largest possible product gives the least distance. */
  private loadRadial(length: number, { decay }: Radial): void {
    const { rows, count } = this;
    const steps = this.seats.ceilings;
    const { products, squaredLengths } = rows;
    const unit = (2 * length * rows.longest) / LENGTH ** 2;
    const own = SHRINK * length * length - unit * rows.error;
    const scale = DECAY.density / (2 * this.table.bandwidth! ** 2);
    const last = decay.length - 1;
    for (let point = 0; point < count; point++) {
      const at = (own + SHRINK * squaredLengths[point]! - unit * products[point]!) * scale;
      steps[point] = decay[at >= last ? last : at > 0 ? at | 0 : 0]!;
    }
  }

  /** In the steps of the loaded range. Any above it count as its end. */
  floorsOf(best: Float64Array): Int16Array {
    // Past the last point, floors that nothing exceeds.
    const floors = new Int16Array(this.stride).fill(2 ** 14, best.length);
    const scale = STEPS / this.range;
    for (let point = 0; point < best.length; point++) floors[point] = Math.min(STEPS, best[point]! * scale) | 0;
    return floors;
  }

  /** Brings floors up to date at these points, and their copy in this seat too. */
  raiseFloors(seat: number, floors: Int16Array, best: Float64Array, points: Int32Array, range: number): void {
    const scale = STEPS / range;
    for (let at = 0; at < points.length; at++) floors[points[at]!] = Math.min(STEPS, best[points[at]!]! * scale) | 0;
    this.seats.follow(seat, floors, points);
  }
}
