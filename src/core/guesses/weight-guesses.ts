import type { Element } from '../element.js';
import type { SetFamily } from '../objective.js';
import type { Problem } from '../problem.js';
import { HIGHEST_EXPONENT } from '../state/types.js';
import { lowestExponent } from './guess-scale.js';

/** The guesses of MULTI-PASS-COVER: 0, then w_min·(1+ε)^i for rising i, and at last ∞. */
export class WeightGuesses<Payload> {
  /** κ */
  guess = 0;
  private exponent = 0;
  /** w(U) and the least positive weight, from the first pass. */
  private totalWeight = 0;
  private leastWeight = Infinity;
  /** Guesses below this would store what κ = 0 does, so they need no pass. */
  private leastUseful = Infinity;
  private readonly singles: SetFamily<Payload>;

  constructor(private readonly problem: Problem<Payload>) {
    this.singles = problem.objective.createSets();
  }

  get isLast(): boolean {
    const { bound, mode } = this.problem;
    const highest = bound ?? (mode === 'bicriteria' ? this.totalWeight : Infinity);
    return this.leastUseful === Infinity || this.guess >= highest;
  }

  notice(element: Element<Payload>): void {
    const { weight } = element;
    if (this.guess > 0 || weight === 0) return;
    this.totalWeight += weight;
    this.leastWeight = Math.min(this.leastWeight, weight);
    if (weight >= this.leastUseful) return;
    const { epsilon, target } = this.problem;
    const singleton = this.singles.load(element);
    const needed = singleton > 0 ? (epsilon * target! * weight) / (2 * singleton) : Infinity;
    this.leastUseful = Math.min(this.leastUseful, Math.max(weight, needed * (1 - 1e-9)));
  }

  raise(): void {
    const guessAt = (exponent: number): number => this.leastWeight * (1 + this.problem.epsilon) ** exponent;
    if (this.guess === 0) this.exponent = lowestExponent(0, HIGHEST_EXPONENT, (at) => guessAt(at) >= this.leastUseful);
    // κ = w(U) still turns small gains down, which the whole target may need.
    else this.exponent = this.guess >= this.totalWeight ? HIGHEST_EXPONENT : this.exponent + 1;
    this.guess = guessAt(this.exponent);
  }
}
