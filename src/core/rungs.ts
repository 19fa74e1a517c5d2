import type { Problem } from './problem.js';

/** The lowest rung in [from, to] where `holds` is true, or to + 1. Once true it must stay true higher up. */
export function lowestRung(from: number, to: number, holds: (rung: number) => boolean): number {
  if (holds(from)) return from;
  let fails = from;
  let passes = to + 1;
  while (passes - fails > 1) {
    const middle = Math.floor((fails + passes) / 2) | 0;
    if (holds(middle)) passes = middle;
    else fails = middle;
  }
  return passes;
}

/** STREAM's test, line 4, but for the demand that the gain be positive. */
export function isWorthTaking(weight: number, gain: number, weightLimit: number, leastDensity: number): boolean {
  return weight === 0 || (weight <= weightLimit && gain >= weight * leastDensity);
}

const REMEMBERED = 64;

/** What STREAM's parameters are on each rung. Cover guesses κ and knows τ; knapsack knows κ and guesses τ. */
export class Rungs {
  /** ⌈2/ε⌉ */
  readonly setsPerGuess: number;
  /** Recent rungs, each followed by its guess, since a power costs more than the rest of a decision. */
  private readonly powers = new Float64Array(2 * REMEMBERED).fill(NaN);

  /** `unit` is the guess on rung 0. */
  constructor(
    private readonly problem: Problem,
    private readonly unit = 1,
  ) {
    this.setsPerGuess = Math.ceil(2 / problem.epsilon);
  }

  guess(rung: number): number {
    const at = 2 * (rung & (REMEMBERED - 1));
    if (this.powers[at] !== rung) {
      this.powers[at] = rung;
      this.powers[at + 1] =
        this.unit * (1 + this.problem.epsilon) ** (this.problem.budget === undefined ? rung : -rung);
    }
    return this.powers[at + 1]!;
  }

  /** κ */
  weightLimit(rung: number): number {
    return this.problem.budget ?? this.guess(rung);
  }

  /** ετ / 2κ */
  leastDensity(rung: number): number {
    return (this.problem.epsilon * (this.problem.target ?? this.guess(rung))) / (2 * this.weightLimit(rung));
  }

  /** 2κ / ε: a guess closes once one of its sets weighs more. */
  capacity(rung: number): number {
    return (2 * this.weightLimit(rung)) / this.problem.epsilon;
  }

  takes(rung: number, weight: number, gain: number): boolean {
    return isWorthTaking(weight, gain, this.weightLimit(rung), this.leastDensity(rung));
  }

  lowestTaking(from: number, to: number, weight: number, gain: number): number {
    return this.takes(from, weight, gain) ? from : lowestRung(from, to, (rung) => this.takes(rung, weight, gain));
  }

  lowestHolding(from: number, to: number, setWeight: number): number {
    return lowestRung(from, to, (rung) => setWeight <= this.capacity(rung));
  }

  /** With a budget, a set that fits and is worth more than this shows the rung's τ to be too low (Algorithm 4, line 6). */
  outgrownAbove(rung: number): number {
    return this.problem.budget === undefined ? Infinity : this.guess(rung) * (1 + this.problem.epsilon);
  }
}
