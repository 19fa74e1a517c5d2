import type { Steps, WorkMeter } from '../steps.js';

/** How much of each new subgradient goes into the running average. It falls after the first hundred. */
const AVERAGING = 0.1;
/** A step aims this share of the way to the known answer. The share grows with success and shrinks with failure. */
const STEP = { first: 0.03, most: 2, growth: 1.2 };

/** A concave function of multipliers ≥ 0 that bounds a problem over a pool of elements. Higher is tighter. */
export interface Dual {
  readonly elementCount: number;
  /** The most that each multiplier may be, if there is a limit. */
  readonly limits?: Float64Array;
  /** The bound. Also writes a subgradient, and the share of each element that the relaxed problem takes. */
  evaluate(multipliers: Float64Array, slope: Float64Array, taken: Float64Array): number;
}

/** The volume algorithm (Barahona and Anbil, 2000): subgradient ascent along an average of the recent subgradients. */
export class VolumeAscent {
  bound = -Infinity;
  /** By element: how much the recent relaxed answers took of it, which tends to the linear program's answer. */
  readonly usage: Float64Array;
  private readonly trial: Float64Array;
  private readonly slope: Float64Array;
  private readonly direction: Float64Array;
  private readonly taken: Float64Array;
  private iteration = 0;
  private stepScale: number = STEP.first;

  /** `multipliers` is where to start, and holds the best found from then on. */
  constructor(
    private readonly dual: Dual,
    readonly multipliers: Float64Array,
    private readonly meter: WorkMeter,
  ) {
    this.trial = multipliers.slice();
    this.slope = new Float64Array(multipliers.length);
    this.direction = new Float64Array(multipliers.length);
    this.taken = new Float64Array(dual.elementCount);
    this.usage = new Float64Array(dual.elementCount);
  }

  /** Raises the bound, and stops if it reaches `known`, which some real answer attains. */
  *climb(iterations: number, known: number): Steps {
    // A short climb must settle sooner.
    const shrinkage = Math.exp(-1.2 / Math.sqrt(iterations));
    for (let left = iterations; left > 0 && this.bound < known && this.step(known, shrinkage); left--) {
      if (this.meter.shouldPause()) yield;
    }
  }

  private step(known: number, shrinkage: number): boolean {
    const { multipliers, trial, direction, slope, taken, usage } = this;
    const { limits } = this.dual;
    const count = ++this.iteration;
    const blend = Math.max(AVERAGING * Math.min(1, 100 / count), 1 / count);
    const bound = this.dual.evaluate(trial, slope, taken);
    for (let element = 0; element < usage.length; element++)
      usage[element]! += blend * (taken[element]! - usage[element]!);
    let agreement = 0;
    for (let at = 0; at < slope.length; at++) {
      agreement += direction[at]! * slope[at]!;
      direction[at]! += blend * (slope[at]! - direction[at]!);
    }
    if (bound > this.bound) {
      this.bound = bound;
      multipliers.set(trial);
      if (agreement >= 0) this.stepScale = Math.min(STEP.most, this.stepScale * STEP.growth);
    } else this.stepScale *= shrinkage;

    let norm = 0;
    for (let at = 0; at < slope.length; at++) {
      const isFree = direction[at]! > 0 ? !limits || multipliers[at]! < limits[at]! : multipliers[at]! > 0;
      if (isFree) norm += direction[at]! ** 2;
    }
    const step = (this.stepScale * (known + 0.01 * Math.abs(known) - this.bound)) / norm;
    if (!Number.isFinite(step)) return false;
    for (let at = 0; at < slope.length; at++) {
      const moved = Math.max(0, multipliers[at]! + step * direction[at]!);
      trial[at] = limits ? Math.min(limits[at]!, moved) : moved;
    }
    this.meter.spent += 10 * slope.length + 2 * usage.length;
    return true;
  }
}
