import { capacityOf, isWorthTaking, leastDensityOf, setCountOf } from '../paper/stream.js';
import type { Problem } from '../problem.js';

/** The lowest exponent in [from, to] where `holds` is true, or to + 1. Once true it must stay true higher up. */
export function lowestExponent(from: number, to: number, holds: (exponent: number) => boolean): number {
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

const REMEMBERED = 64;

/** What STREAM's parameters are on each exponent. Cover guesses κ and knows τ; knapsack knows κ and guesses τ. */
export class GuessScale {
  /** ⌈2/ε⌉ */
  readonly setsPerGuess: number;
  /** Recent exponents, each followed by its guess, since a power costs more than the rest of a decision. */
  private readonly powers = new Float64Array(2 * REMEMBERED).fill(NaN);

  /** With a budget: a guess of a higher τ takes nothing that has weight. */
  highestTarget = Infinity;

  constructor(private readonly problem: Problem) {
    this.setsPerGuess = setCountOf(problem.epsilon);
  }

  guess(exponent: number): number {
    const at = 2 * (exponent & (REMEMBERED - 1));
    if (this.powers[at] !== exponent) {
      this.powers[at] = exponent;
      this.powers[at + 1] = (1 + this.problem.epsilon) ** (this.problem.budget === undefined ? exponent : -exponent);
    }
    return this.powers[at + 1]!;
  }

  /** κ */
  weightLimit(exponent: number): number {
    return this.problem.budget ?? this.guess(exponent);
  }

  /** ετ / 2κ */
  leastDensity(exponent: number): number {
    const target = this.problem.target ?? this.guess(exponent);
    if (target > this.highestTarget) return Infinity;
    return leastDensityOf(this.problem.epsilon, target, this.weightLimit(exponent));
  }

  /** 2κ / ε: a guess closes once one of its sets weighs more. */
  capacity(exponent: number): number {
    return capacityOf(this.problem.epsilon, this.weightLimit(exponent));
  }

  takes(exponent: number, weight: number, gain: number): boolean {
    return isWorthTaking(weight, gain, this.weightLimit(exponent), this.leastDensity(exponent));
  }

  lowestTaking(from: number, to: number, weight: number, gain: number): number {
    return this.takes(from, weight, gain)
      ? from
      : lowestExponent(from, to, (exponent) => this.takes(exponent, weight, gain));
  }

  lowestHolding(from: number, to: number, setWeight: number): number {
    return lowestExponent(from, to, (exponent) => setWeight <= this.capacity(exponent));
  }

  /** With a budget, a set that fits and is worth more than this shows the exponent's τ to be too low (Algorithm 4, line 6). */
  outgrownAbove(exponent: number): number {
    return this.problem.budget === undefined ? Infinity : this.guess(exponent) * (1 + this.problem.epsilon);
  }
}
