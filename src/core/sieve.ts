import type { Guess } from './guess.js';
import type { SetFamily } from './objective.js';
import { isWorthTaking, type Rungs } from './rungs.js';

/** A gain below this share of f({x}) is rounding error. */
export const ROUNDING = 1e-11;

/**
 * The open guesses as flat arrays, laxest first, for the question that nearly every element gets a no to:
 * would any guess take it?
 */
export class Sieve {
  /** By slot. After `measure` says yes, it holds the gains against every guess that might take the element. */
  readonly gains: Float64Array;
  /** Room for one slot of each guess. */
  readonly scratch: Int32Array;
  private readonly slots: Int32Array;
  private readonly weightLimits: Float64Array;
  private readonly leastDensities: Float64Array;
  private readonly setsPerGuess: number;

  constructor(guesses: readonly Guess<unknown>[], rungs: Rungs) {
    const open = guesses.filter((guess) => !guess.closed).reverse();
    const rows = Math.max(0, ...guesses.map((guess) => guess.row)) + 1;
    this.setsPerGuess = rungs.setsPerGuess;
    // Whole 32-bit words, so that a family with bit masks may write a word's gains at once.
    this.gains = new Float64Array(Math.ceil((rows * this.setsPerGuess) / 32) * 32);
    this.scratch = new Int32Array(guesses.length);
    this.slots = Int32Array.from(open.flatMap((guess) => guess.sets.map((set) => set.slot)));
    this.weightLimits = Float64Array.from(open, (guess) => rungs.weightLimit(guess.to));
    this.leastDensities = Float64Array.from(open, (guess) => rungs.leastDensity(guess.to));
  }

  /** False if no guess would take an element of this weight, even with this gain. */
  admits(weight: number, gain: number): boolean {
    return this.slots.length > 0 && isWorthTaking(weight, gain, this.weightLimits[0]!, this.leastDensities[0]!);
  }

  /** Whether any guess would take the family's current element. Only gains above `noise` count. */
  anyTakes(family: SetFamily<unknown>, weight: number, singleton: number, noise: number): boolean {
    const hopeful = this.countHopeful(weight, singleton);
    if (hopeful === 0) return false;
    return family.anyGainReaches
      ? this.askFamily(family, hopeful, weight)
      : this.compareGains(family, hopeful, weight, noise);
  }

  /** Like `anyTakes`, and after a yes the element's gains are in `gains`. */
  measure(family: SetFamily<unknown>, weight: number, singleton: number): boolean {
    const hopeful = this.countHopeful(weight, singleton);
    if (hopeful === 0 || (family.anyGainReaches && !this.askFamily(family, hopeful, weight))) return false;
    return this.compareGains(family, hopeful, weight, singleton * ROUNDING);
  }

  /** No gain exceeds f({x}), so the guesses that ask for more need no look at their sets. */
  private countHopeful(weight: number, singleton: number): number {
    const { weightLimits, leastDensities } = this;
    if (!(singleton > 0)) return 0;
    let hopeful = 0;
    while (
      hopeful < weightLimits.length &&
      isWorthTaking(weight, singleton, weightLimits[hopeful]!, leastDensities[hopeful]!)
    ) {
      hopeful++;
    }
    return hopeful;
  }

  private askFamily(family: SetFamily<unknown>, count: number, weight: number): boolean {
    const { slots, leastDensities, setsPerGuess } = this;
    for (let guess = 0; guess < count; guess++) {
      const first = slots[guess * setsPerGuess]!;
      if (family.anyGainReaches!(first, first + setsPerGuess, weight === 0 ? 0 : weight * leastDensities[guess]!))
        return true;
    }
    return false;
  }

  /** Whether one of the `count` laxest guesses takes the element. */
  private compareGains(family: SetFamily<unknown>, count: number, weight: number, noise: number): boolean {
    const { gains, slots, leastDensities, setsPerGuess } = this;
    family.gains(slots, count * setsPerGuess, gains);
    for (let guess = 0; guess < count; guess++) {
      const needed = weight === 0 ? 0 : weight * leastDensities[guess]!;
      const first = slots[guess * setsPerGuess]!;
      for (let slot = first; slot < first + setsPerGuess; slot++) {
        if (gains[slot]! >= needed && gains[slot]! > noise) return true;
      }
    }
    return false;
  }
}
