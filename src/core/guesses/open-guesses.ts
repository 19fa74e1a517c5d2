import { acceleratorsOf, type Enough, type SetAccelerators } from '../accelerators.js';
import type { Guess } from './guess.js';
import { gainsFor, type SetFamily } from '../objective.js';
import { NOWHERE, placeOf } from './places.js';
import type { GuessScale } from './guess-scale.js';
import { isWorthTaking, ROUNDING } from '../paper/stream.js';
import type { Place } from '../state/types.js';

/**
 * The open guesses as flat arrays, laxest first, for the question that nearly every element gets a no to:
 * would any guess take it? It holds until a guess is split, closed or dropped.
 */
export class OpenGuesses<Payload> {
  /** By slot: the gains at the places that `placesFor` last found, if `hasGains`. */
  readonly gains: Float64Array;
  hasGains = false;
  private readonly quick: SetAccelerators<Payload>;
  private readonly open: readonly Guess<Payload>[];
  private readonly slots: Int32Array;
  private readonly weightLimits: Float64Array;
  private readonly leastDensities: Float64Array;
  /** The first of each of those two. With no open guess, no weight is within the limit. */
  private readonly laxestLimit: number;
  private readonly laxestDensity: number;
  private readonly setsPerGuess: number;
  /** Beside `slots`, for a family that can use them. */
  private leastGains: Float64Array | undefined;
  /** By guess: a gain that even its lowest exponent takes. */
  private readonly enough: Enough;
  private readonly strictest: { readonly limit: number; readonly density: number }[];

  /** `firstSet` is the number that a guess's first set goes by in places. */
  constructor(
    guesses: readonly Guess<Payload>[],
    private readonly scale: GuessScale,
    private readonly family: SetFamily<Payload>,
    private readonly firstSet: number,
  ) {
    const open = (this.open = guesses.filter((guess) => !guess.closed).reverse());
    const rows = Math.max(0, ...guesses.map((guess) => guess.row)) + 1;
    this.quick = acceleratorsOf(family);
    this.setsPerGuess = scale.setsPerGuess;
    this.gains = gainsFor(rows * this.setsPerGuess);
    this.slots = Int32Array.from(open.flatMap((guess) => guess.sets.map((set) => set.slot)));
    this.weightLimits = Float64Array.from(open, (guess) => scale.weightLimit(guess.to));
    this.leastDensities = Float64Array.from(open, (guess) => scale.leastDensity(guess.to));
    this.enough = { runLength: this.setsPerGuess, gains: new Float64Array(open.length) };
    this.strictest = open.map(({ from }) => ({ limit: scale.weightLimit(from), density: scale.leastDensity(from) }));
    this.laxestLimit = this.weightLimits[0] ?? -Infinity;
    this.laxestDensity = this.leastDensities[0] ?? Infinity;
  }

  /** False if no guess would take an element of this weight, even with this gain. */
  admits(weight: number, gain: number): boolean {
    return weight <= this.laxestLimit && isWorthTaking(weight, gain, this.laxestLimit, this.laxestDensity);
  }

  /** Whether any guess would take the family's current element. Only gains above `noise` count. */
  anyTakes(weight: number, singleton: number, noise: number): boolean {
    const hopeful = this.countHopeful(weight, singleton);
    if (hopeful === 0) return false;
    if (this.quick.anyGainReaches) return this.askFamily(hopeful, weight);
    this.measure(hopeful, weight, noise);
    for (let guess = 0; guess < hopeful; guess++) if (this.firstTaking(guess, weight, noise) >= 0) return true;
    return false;
  }

  /** Where STREAM would put the family's current element on each exponent, by rising exponent. */
  placesFor(weight: number, singleton: number): readonly Place[] {
    const hopeful = this.countHopeful(weight, singleton);
    if (hopeful === 0 || (this.quick.anyGainReaches && !this.askFamily(hopeful, weight))) return NOWHERE;
    const noise = singleton * ROUNDING;
    this.measure(hopeful, weight, noise);
    let places: Place[] | undefined;
    for (let guess = 0; guess < hopeful; guess++) {
      const set = this.firstTaking(guess, weight, noise);
      if (set >= 0) this.placeIn(guess, set, weight, noise, (places ??= []));
    }
    this.hasGains = places !== undefined;
    return places?.toReversed() ?? NOWHERE;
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

  private leastGain(guess: number, weight: number): number {
    return weight === 0 ? 0 : weight * this.leastDensities[guess]!;
  }

  private askFamily(hopeful: number, weight: number): boolean {
    const { quick, slots, setsPerGuess } = this;
    for (let guess = 0; guess < hopeful; guess++) {
      const first = slots[guess * setsPerGuess]!;
      if (quick.anyGainReaches!(first, first + setsPerGuess, this.leastGain(guess, weight))) return true;
    }
    return false;
  }

  private measure(hopeful: number, weight: number, noise: number): void {
    const { family, quick, slots, gains, setsPerGuess } = this;
    this.hasGains = false;
    if (!quick.gainsReaching) return family.gains(slots, hopeful * setsPerGuess, gains);
    const least = (this.leastGains ??= new Float64Array(slots.length));
    for (let guess = 0, at = 0; guess < hopeful; guess++) {
      const needed = this.leastGain(guess, weight);
      for (let set = 0; set < setsPerGuess; set++) least[at++] = needed;
      const { limit, density } = this.strictest[guess]!;
      this.enough.gains[guess] = weight > 0 && weight <= limit ? Math.max(weight * density, noise) : Infinity;
    }
    quick.gainsReaching(slots, hopeful * setsPerGuess, gains, least, this.enough);
  }

  /** The first set that the guess's highest exponent finds good enough, or −1. */
  private firstTaking(guess: number, weight: number, noise: number): number {
    const { gains, setsPerGuess } = this;
    const needed = this.leastGain(guess, weight);
    const first = this.slots[guess * setsPerGuess]!;
    for (let set = 0; set < setsPerGuess; set++) {
      if (gains[first + set]! >= needed && gains[first + set]! > noise) return set;
    }
    return -1;
  }

  /** Each exponent uses the first set that it finds good enough, so later sets get what is left lower down. */
  private placeIn(guess: number, firstTaking: number, weight: number, noise: number, places: Place[]): void {
    const { scale, setsPerGuess } = this;
    const { from: lowest, to: highest } = this.open[guess]!;
    if (lowest === highest) return addBelow(places, lowest, highest, this.firstSet + firstTaking);
    for (let set = firstTaking, to = highest; set < setsPerGuess && to >= lowest; set++) {
      const gain = this.gains[this.slots[guess * setsPerGuess + set]!]!;
      if (!(gain > noise && scale.takes(to, weight, gain))) continue;
      const from = scale.lowestTaking(lowest, to, weight, gain);
      addBelow(places, from, to, this.firstSet + set);
      to = from - 1;
    }
  }
}

/** Adds to places that go by falling exponent, and joins neighbours that are in the same set. */
function addBelow(places: Place[], from: number, to: number, set: number): void {
  const last = places.length - 1;
  const above = last >= 0 ? places[last] : undefined;
  if (above?.set === set && above.from === to + 1) places[last] = placeOf(from, above.to, set);
  else places.push(placeOf(from, to, set));
}
