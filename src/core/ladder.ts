import type { Element } from './element.js';
import { type Guess, Homes } from './guess.js';
import type { ItemBytes, SetFamily } from './objective.js';
import { NOWHERE } from './places.js';
import type { Problem } from './problem.js';
import { lowestRung, Rungs } from './rungs.js';
import { SetRows } from './set-rows.js';
import { ROUNDING, Sieve } from './sieve.js';
import { BOTTOM_RUNG, TOP_RUNG, type Place, type StoredElement } from './state.js';

export interface LadderOptions<Payload> {
  rungs?: Rungs;
  rows?: SetRows<Payload>;
  /** The lowest rung. */
  floor?: number;
  /** The number that this ladder's first set goes by in places. */
  firstSet?: number;
  /** A ladder that only screens needs no set's value, nor its list of elements unless copies are made from that. */
  screensOnly?: boolean;
}

/** STREAM, run side by side on every rung up to a ceiling: lines 3 to 8 of Algorithm 3, and 3 to 9 of Algorithm 4. */
export class Ladder<Payload> {
  /** By rising rung, with no gaps. */
  readonly guesses: Guess<Payload>[];
  /** The paper's B, as a rung. */
  ceiling = TOP_RUNG;
  /** With a budget: f({x}) of the element last given to `placesFor` if that outgrows the lowest τ, and otherwise 0. */
  outgrowingValue = 0;
  readonly rungs: Rungs;
  protected readonly rows: SetRows<Payload>;
  private readonly firstSet: number;
  private readonly keepsValues: boolean;
  private readonly listsElements: boolean;
  private readonly family: SetFamily<Payload>;
  private sieve!: Sieve;
  private readonly homes = new Homes<Payload>();
  private outgrownAbove!: number;

  constructor(
    private readonly problem: Problem<Payload>,
    {
      rungs = new Rungs(problem),
      rows = new SetRows(problem.objective.createSets(), rungs.setsPerGuess),
      floor = BOTTOM_RUNG,
      firstSet = 0,
      screensOnly = false,
    }: LadderOptions<Payload> = {},
  ) {
    this.rungs = rungs;
    this.firstSet = firstSet;
    this.keepsValues = !screensOnly;
    this.listsElements = !screensOnly || !rows.family.copySets;
    this.rows = rows;
    this.family = rows.family;
    this.guesses = [rows.create(floor, TOP_RUNG)];
    this.rebuildSieve();
  }

  /** The number of guesses that `maxGuesses` limits. */
  get width(): number {
    return this.guesses.length;
  }

  /** The lowest rung whose κ is at least `weight`. */
  rungForWeight(weight: number): number {
    return lowestRung(BOTTOM_RUNG, TOP_RUNG, (rung) => this.rungs.guess(rung) >= weight);
  }

  /** With a budget: the highest rung still needed once OPT is known to be at least `value`. */
  rungForValue(value: number): number {
    return lowestRung(BOTTOM_RUNG, TOP_RUNG, (rung) => value > this.rungs.outgrownAbove(rung)) - 1;
  }

  guessAt(rung: number): Guess<Payload> | undefined {
    const guess = this.guesses[this.firstReaching(rung)];
    return guess && guess.from <= rung ? guess : undefined;
  }

  /** f of all the guess's elements, or undefined where only the objective's formula can tell. */
  valueOfUnion(guess: Guess<Payload>): number | undefined {
    return this.family.valueOfUnion?.(guess.sets.map((set) => set.slot));
  }

  /** Whether any live guess holds the element. */
  holds(element: StoredElement<Payload>): boolean {
    return this.lowestCeilingFor(element) <= this.ceiling;
  }

  /** Below this ceiling no guess holds the element. */
  lowestCeilingFor(element: StoredElement<Payload>): number {
    for (const place of element.places) if (this.owns(place)) return place.from;
    return Infinity;
  }

  /** Whether the element would be placed, or would lower the ceiling. */
  reactsTo(element: Element<Payload>): boolean {
    if (!this.mayReact(element.weight, Infinity)) return false;
    const singleton = this.family.load(element);
    return this.reactsToLoaded(element.weight, singleton, singleton * ROUNDING);
  }

  turnsDownItems(weight: number, items: ItemBytes): boolean {
    const { family } = this;
    if (family.loadItemBytes === undefined) return false;
    if (!this.mayReact(weight, items.count * (family.largestItemValue ?? Infinity))) return true;
    const singleton = family.loadItemBytes(items);
    // The singleton may be overstated, so it cannot set the level of noise.
    return !Number.isNaN(singleton) && !this.reactsToLoaded(weight, singleton, 0);
  }

  /** Where STREAM would put the element on each rung, by rising rung. It changes no set. */
  placesFor(element: Element<Payload>): readonly Place[] {
    const { weight } = element;
    this.outgrowingValue = 0;
    if (!this.mayReact(weight, Infinity)) return NOWHERE;
    const singleton = this.family.load(element);
    if (this.outgrows(weight, singleton)) this.outgrowingValue = singleton;
    return this.placesForLoaded(weight, singleton);
  }

  /** False if an element of this weight cannot matter, even with this gain. */
  mayReact(weight: number, gain: number): boolean {
    return this.sieve.admits(weight, gain) || this.outgrows(weight, gain);
  }

  /** `reactsTo` for the family's current element. Only gains above `noise` count. */
  reactsToLoaded(weight: number, singleton: number, noise: number): boolean {
    return this.outgrows(weight, singleton) || this.sieve.anyTakes(weight, singleton, noise);
  }

  /** `placesFor` for the family's current element. */
  placesForLoaded(weight: number, singleton: number): readonly Place[] {
    return this.sieve.placesFor(weight, singleton);
  }

  /**
   * Adds an element at its places. Restoring is the same as living through it, since no decision is made here.
   * `isJustPlaced` says that it is the last one given to `placesFor`, whose gains are then used again.
   */
  add(element: StoredElement<Payload>, isJustPlaced = false): void {
    const { guesses, family, homes } = this;
    const guessCount = guesses.length;
    homes.count = 0;
    for (const place of element.places) if (this.owns(place)) this.findHomes(place, element.weight);
    const { count, slots } = homes;
    if (count === 0) return;
    if (guesses.length !== guessCount) this.rebuildSieve();

    const { gains, hasGains } = this.sieve;
    family.load(element);
    if (this.keepsValues && !(isJustPlaced && hasGains)) family.gains(slots, count, gains);
    if (family.addToSets) family.addToSets(slots, count);
    else for (let at = 0; at < count; at++) family.add(slots[at]!);

    let hasClosed = false;
    for (let at = 0; at < count; at++) {
      const guess = homes.guesses[at]!;
      const set = guess.setAt(slots[at]!);
      if (this.keepsValues) set.value += gains[set.slot]!;
      if (this.listsElements) set.elements.push(element);
      set.weight += element.weight;
      guess.changed = true;
      if (set.weight > this.rungs.capacity(guess.to)) hasClosed = guess.closed = true;
    }
    if (hasClosed) this.rebuildSieve();
  }

  /** Drops every rung above `rung`: Algorithm 3, line 12. */
  lowerCeiling(rung: number): void {
    if (rung >= this.ceiling) return;
    this.ceiling = rung;
    const dropped = this.guesses.splice(this.guesses.findLastIndex((guess) => guess.from <= rung) + 1);
    const top = this.guesses.at(-1);
    if (top) top.to = rung;
    this.homes.guesses.length = 0;
    this.rows.release(dropped, this.guesses);
    this.rebuildSieve();
  }

  private owns({ set }: Place): boolean {
    return set >= this.firstSet && set < this.firstSet + this.rungs.setsPerGuess;
  }

  private outgrows(weight: number, singleton: number): boolean {
    return singleton > this.outgrownAbove && weight <= this.problem.budget!;
  }

  /** Collects the guesses that make up a place, split so that on each the element decides and closes alike. */
  private findHomes({ from, to, set }: Place, weight: number): void {
    const { guesses, rungs } = this;
    for (let at = this.firstReaching(from); at < guesses.length && guesses[at]!.from <= to; at++) {
      if (guesses[at]!.from < from) {
        this.split(at, from);
        continue;
      }
      if (guesses[at]!.to > to) this.split(at, to + 1);
      const whole = guesses[at]!;
      const filled = whole.sets[set - this.firstSet]!.weight + weight;
      if (whole.from < whole.to && filled > rungs.capacity(whole.from) && filled <= rungs.capacity(whole.to)) {
        this.split(at, rungs.lowestHolding(whole.from, whole.to, filled));
      }
      this.homes.add(guesses[at]!, set - this.firstSet);
    }
  }

  /** The position of the first guess that stands for this rung or a higher one. */
  private firstReaching(rung: number): number {
    const { guesses } = this;
    let low = 0;
    for (let high = guesses.length; low < high;) {
      const middle = (low + high) >> 1;
      if (guesses[middle]!.to < rung) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Puts a copy of the guess at `at` before it, to stand for its rungs below `rung`. */
  private split(at: number, rung: number): void {
    const upper = this.guesses[at]!;
    this.guesses.splice(at, 0, this.rows.copy(upper, upper.from, rung - 1));
    upper.from = rung;
  }

  private rebuildSieve(): void {
    this.sieve = new Sieve(this.guesses, this.rungs, this.family, this.firstSet);
    this.outgrownAbove = this.rungs.outgrownAbove(this.ceiling);
  }
}
