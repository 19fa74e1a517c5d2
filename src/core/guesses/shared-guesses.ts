import type { GuessSets, ItemBytes, SetAccelerators } from '../accelerators.js';
import { type Element, unboxed } from '../element.js';
import { type Guess, ReceivingSets } from './guess.js';
import type { SetFamily } from '../objective.js';
import { NOWHERE, placeOf } from './places.js';
import type { Problem } from '../problem.js';
import { lowestExponent, GuessScale } from './guess-scale.js';
import { SetRows } from './set-rows.js';
import { Snapshots } from './snapshots.js';
import { OpenGuesses } from './open-guesses.js';
import { ROUNDING } from '../paper/stream.js';
import { LOWEST_EXPONENT, HIGHEST_EXPONENT, type Place, type StoredElement } from '../state/types.js';

export interface SharedGuessesOptions<Payload> {
  rows?: SetRows<Payload>;
  /** The number that a guess's first set goes by in places. */
  firstSet?: number;
  /** A screen needs no set's value, nor its list of elements unless copies are made from that. */
  screensOnly?: boolean;
  /** With a budget: no element's own value is to lower the ceiling. */
  isNeverOutgrown?: boolean;
  /** With a budget: no guess of a higher τ is needed. */
  mostValue?: number;
}

/** What an epoch and a screen ask of their guesses. */
export type Guesses<Payload> = Omit<
  SharedGuesses<Payload>,
  'listOpenSets' | 'mayReact' | 'reactsToLoaded' | 'placesForLoaded'
>;

/**
 * STREAM, run side by side on every exponent up to a ceiling. The paper opens low guesses as m rises (lines 4 and 5 of
 * Algorithms 3 and 4). Here they are open from the start as one empty guess, which is split when an element fits a part.
 */
export class SharedGuesses<Payload> {
  /** By rising exponent, with no gaps. */
  readonly live: Guess<Payload>[];
  /** The paper's B, as an exponent. */
  ceiling = HIGHEST_EXPONENT;
  /** With a budget: f({x}) of the element last given to `placesFor` if that outgrows the lowest τ, and otherwise 0. */
  outgrowingValue = 0;
  readonly scale: GuessScale;
  readonly lookAhead: SetAccelerators<Payload>['lookAhead'];
  protected readonly rows: SetRows<Payload>;
  private readonly firstSet: number;
  private readonly isNeverOutgrown: boolean;
  private readonly mostValue: number;
  private readonly keepsValues: boolean;
  private readonly listsElements: boolean;
  private readonly family: SetFamily<Payload>;
  private readonly quick: SetAccelerators<Payload>;
  private open!: OpenGuesses<Payload>;
  private readonly receiving = new ReceivingSets<Payload>();
  private outgrownAbove!: number;
  /** While elements are being taken, a rough look first would only repeat what a lazy load does. */
  private tookLast = false;
  private snapshots: Snapshots | undefined;

  constructor(
    private readonly problem: Problem<Payload>,
    {
      rows,
      firstSet = 0,
      screensOnly = false,
      isNeverOutgrown = false,
      mostValue = Infinity,
    }: SharedGuessesOptions<Payload> = {},
  ) {
    this.scale = new GuessScale(problem);
    rows ??= new SetRows(problem.objective.createSets(), this.scale.setsPerGuess);
    this.firstSet = firstSet;
    this.isNeverOutgrown = isNeverOutgrown;
    this.mostValue = mostValue;
    this.keepsValues = !screensOnly;
    this.listsElements = !screensOnly || !rows.quick.copySets;
    this.rows = rows;
    this.family = rows.family;
    this.quick = rows.quick;
    this.lookAhead = rows.quick.lookAhead?.bind(rows.quick);
    this.live = [rows.create(LOWEST_EXPONENT, HIGHEST_EXPONENT)];
    this.listOpenGuesses();
  }

  /** The number of guesses that `maxGuesses` limits. */
  get width(): number {
    return this.live.length;
  }

  /** The lowest exponent whose κ is at least `weight`. */
  exponentForWeight(weight: number): number {
    return lowestExponent(LOWEST_EXPONENT, HIGHEST_EXPONENT, (exponent) => this.scale.guess(exponent) >= weight);
  }

  /** With a budget: the highest exponent still needed once OPT is known to be at least `value`. */
  exponentForValue(value: number): number {
    return (
      lowestExponent(LOWEST_EXPONENT, HIGHEST_EXPONENT, (exponent) => value > this.scale.outgrownAbove(exponent)) - 1
    );
  }

  guessAt(exponent: number): Guess<Payload> | undefined {
    const guess = this.live[this.firstReaching(exponent)];
    return guess && guess.from <= exponent ? guess : undefined;
  }

  /** Throws a RecordError if the objective cannot take the element, such as a vector of another length. */
  check(element: Element<Payload>): void {
    this.family.load(element);
  }

  /** The parts of these places that are on live exponents. */
  livePartsOf(places: readonly Place[]): Place[] {
    const live = places.filter((place) => this.owns(place) && place.from <= this.ceiling);
    return live.map(({ from, to, set }) => placeOf(from, Math.min(to, this.ceiling), set));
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
    if (!this.mayReact(element.weight, Infinity) || this.turnsDownRoughly(element)) return false;
    const singleton = this.load(element);
    return this.reactsToLoaded(element.weight, singleton, singleton * ROUNDING);
  }

  turnsDownItems(weight: number, items: ItemBytes): boolean {
    const { quick } = this;
    if (quick.loadItemBytes === undefined) return false;
    const mostGain = items.count * (quick.largestItemValue ?? Infinity);
    if (!this.mayReact(weight, mostGain)) return true;
    const snapshots = (this.snapshots ??= new Snapshots(quick, this.listOpenSets.bind(this)));
    if (!this.outgrows(weight, mostGain) && snapshots.turnsDown(weight, items)) return true;
    const isTurnedDown = this.turnsDownOverstated(weight, quick.loadItemBytes(items));
    if (isTurnedDown) snapshots.noteMiss();
    return isTurnedDown;
  }

  /** Every set that can still take an element. */
  listOpenSets(): GuessSets[] {
    const { live, scale } = this;
    return live
      .filter(({ closed }) => !closed)
      .map(({ sets, to }) => ({ first: sets[0]!.slot, count: sets.length, leastDensity: scale.leastDensity(to) }));
  }

  /** Where STREAM would put the element on each exponent, by rising exponent. It changes no set. */
  placesFor(element: Element<Payload>): readonly Place[] {
    const { weight } = element;
    this.outgrowingValue = 0;
    if (!this.mayReact(weight, Infinity) || (!this.tookLast && this.turnsDownRoughly(element))) return NOWHERE;
    const singleton = this.load(element);
    if (this.outgrows(weight, singleton)) this.outgrowingValue = singleton;
    const places = this.placesForLoaded(weight, singleton);
    this.tookLast = places.length > 0 && this.quick.loadLazily !== undefined;
    return places;
  }

  /** False if an element of this weight cannot matter, even with this gain. */
  mayReact(weight: number, gain: number): boolean {
    return this.open.admits(weight, gain) || this.outgrows(weight, gain);
  }

  /** `reactsTo` for the family's current element. Only gains above `noise` count. */
  reactsToLoaded(weight: number, singleton: number, noise: number): boolean {
    return this.outgrows(weight, singleton) || this.open.anyTakes(weight, singleton, noise);
  }

  /** `placesFor` for the family's current element. */
  placesForLoaded(weight: number, singleton: number): readonly Place[] {
    return this.open.placesFor(weight, singleton);
  }

  /**
   * Adds an element at its places. Restoring is the same as living through it, since no decision is made here.
   * `isJustPlaced` says that it is the last one given to `placesFor`, whose gains are then used again.
   */
  add(element: StoredElement<Payload>, isJustPlaced = false): void {
    const { live: guesses, family, quick, receiving } = this;
    const guessCount = guesses.length;
    receiving.count = 0;
    for (const place of element.places) if (this.owns(place)) this.findReceivingSets(place, element.weight);
    const { count, slots } = receiving;
    if (count === 0) return;
    if (guesses.length !== guessCount) this.listOpenGuesses();

    const { gains, hasGains } = this.open;
    if (quick.loadLazily) quick.loadLazily(element);
    else family.load(element);
    if (this.keepsValues && !(isJustPlaced && hasGains)) family.gains(slots, count, gains);
    if (quick.addToSets) quick.addToSets(slots, count);
    else for (let at = 0; at < count; at++) family.add(slots[at]!);

    let hasClosed = false;
    for (let at = 0; at < count; at++) {
      const guess = receiving.guesses[at]!;
      const set = guess.setAt(slots[at]!);
      if (this.listsElements) set.elements.push(element);
      guess.grow(set, element.weight, this.keepsValues ? gains[set.slot]! : 0, this.scale.capacity(guess.to));
      guess.changed = true;
      hasClosed ||= guess.closed;
    }
    if (hasClosed) this.listOpenGuesses();
  }

  /** Drops every exponent above `exponent`: Algorithm 3, line 12. */
  lowerCeiling(exponent: number): void {
    if (exponent >= this.ceiling) return;
    // One that was decoded may be boxed, and would make V8 compile all that touches a guess again.
    this.ceiling = exponent = unboxed(exponent);
    const dropped = this.live.splice(this.live.findLastIndex((guess) => guess.from <= exponent) + 1);
    const top = this.live.at(-1);
    if (top) top.to = exponent;
    this.receiving.guesses.length = 0;
    this.rows.release(dropped, this.live);
    this.listOpenGuesses();
  }

  /** f({x}), which has to be exact only where it lowers the ceiling. */
  private load(element: Element<Payload>): number {
    const most = this.quick.loadLazily?.(element);
    return most === undefined || this.outgrows(element.weight, most) ? this.family.load(element) : most;
  }

  private turnsDownRoughly(element: Element<Payload>): boolean {
    const { quick } = this;
    return quick.loadRoughly !== undefined && this.turnsDownOverstated(element.weight, quick.loadRoughly(element));
  }

  /** The singleton may be too high, so it cannot set the level of noise. */
  private turnsDownOverstated(weight: number, singleton: number): boolean {
    return !Number.isNaN(singleton) && !this.reactsToLoaded(weight, singleton, 0);
  }

  private owns({ set }: Place): boolean {
    return set >= this.firstSet && set < this.firstSet + this.scale.setsPerGuess;
  }

  private outgrows(weight: number, singleton: number): boolean {
    return singleton > this.outgrownAbove && weight <= this.problem.budget!;
  }

  /** Collects the guesses that make up a place, split so that on each the element decides and closes alike. */
  private findReceivingSets({ from, to, set }: Place, weight: number): void {
    const { live: guesses, scale } = this;
    for (let at = this.firstReaching(from); at < guesses.length && guesses[at]!.from <= to; at++) {
      if (guesses[at]!.from < from) {
        this.split(at, from);
        continue;
      }
      if (guesses[at]!.to > to) this.split(at, to + 1);
      const whole = guesses[at]!;
      const filled = whole.sets[set - this.firstSet]!.weight + weight;
      if (whole.from < whole.to && filled > scale.capacity(whole.from) && filled <= scale.capacity(whole.to)) {
        this.split(at, scale.lowestHolding(whole.from, whole.to, filled));
      }
      this.receiving.add(guesses[at]!, set - this.firstSet);
    }
  }

  /** The position of the first guess that stands for this exponent or a higher one. */
  private firstReaching(exponent: number): number {
    const { live: guesses } = this;
    let low = 0;
    for (let high = guesses.length; low < high;) {
      const middle = (low + high) >> 1;
      if (guesses[middle]!.to < exponent) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Puts a copy of the guess at `at` before it, to stand for its exponents below `exponent`. */
  private split(at: number, exponent: number): void {
    const upper = this.live[at]!;
    this.live.splice(at, 0, this.rows.copy(upper, upper.from, exponent - 1));
    upper.from = exponent;
  }

  private listOpenGuesses(): void {
    // A limit may take the ceiling past that value, and then the guess there has to go on.
    this.scale.highestTarget = Math.max(this.mostValue, this.scale.guess(this.ceiling));
    this.open = new OpenGuesses(this.live, this.scale, this.family, this.firstSet);
    this.outgrownAbove = this.isNeverOutgrown ? Infinity : this.scale.outgrownAbove(this.ceiling);
  }
}
