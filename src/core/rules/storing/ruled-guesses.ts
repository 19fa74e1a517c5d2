import type { Element } from '../../element.js';
import { hasUniverse, type Options } from '../../guesses/extra-sets.js';
import type { GuessScale } from '../../guesses/guess-scale.js';
import type { Guess } from '../../guesses/guess.js';
import { placeOf } from '../../guesses/places.js';
import { SetRows } from '../../guesses/set-rows.js';
import { SharedGuesses, type Guesses } from '../../guesses/shared-guesses.js';
import { UniverseSet } from '../../guesses/universe-set.js';
import type { Problem } from '../../problem.js';
import { isPinned } from '../../state/id-lists.js';
import { HIGHEST_EXPONENT, LOWEST_EXPONENT, type Place, type StoredElement } from '../../state/types.js';
import { unreadFieldOf } from '../fields.js';
import { secondRunOf } from './second-run.js';
import { Shelves } from './shelves.js';

/**
 * What a pass stores under rules. The guesses of a run with no rules go on unchanged, and so keep their guarantee.
 * Beside them, under the same ceiling, are a second run of STREAM that knows the rules, and the shelves.
 */
export class RuledGuesses<Payload> implements Guesses<Payload> {
  readonly lookAhead: Guesses<Payload>['lookAhead'];
  private readonly plain: Guesses<Payload>;
  private readonly second: SharedGuesses<Payload> | undefined;
  private readonly shelves: Shelves<Payload>;
  /** It says that the shelves wanted the element when it came. A better one may have taken its place since. */
  private readonly shelved: Place;
  /** Under a bonus every element adds something, so a share's reach is counted apart. */
  private readonly reach: { rows: SetRows<Payload>; set: UniverseSet<Payload> } | undefined;

  constructor(
    private readonly problem: Problem<Payload>,
    options: Options,
    createPlain: (problem: Problem<Payload>, options: Options) => Guesses<Payload>,
  ) {
    this.plain = createPlain(problem.bonus ? { ...problem, ignoresReach: true } : problem, options);
    const { setsPerGuess } = this.scale;
    const run = secondRunOf(problem);
    this.second = run && new SharedGuesses(run, { ...options, firstSet: 2 * setsPerGuess + 1, isNeverOutgrown: true });
    this.second?.lowerCeiling(this.ceiling);
    const runs = [this.plain, this.second];
    this.lookAhead = this.plain.lookAhead && ((elements) => runs.forEach((one) => one?.lookAhead?.(elements)));
    this.shelves = new Shelves(problem);
    this.shelved = placeOf(LOWEST_EXPONENT, HIGHEST_EXPONENT, 3 * setsPerGuess + 1);
    if (!problem.bonus || !hasUniverse(problem)) return;
    const rows = new SetRows(problem.parts!.plain.createSets(), setsPerGuess);
    this.reach = { rows, set: new UniverseSet(rows) };
  }

  get live(): Guess<Payload>[] {
    return this.plain.live;
  }

  get scale(): GuessScale {
    return this.plain.scale;
  }

  get ceiling(): number {
    return this.plain.ceiling;
  }

  get outgrowingValue(): number {
    return this.plain.outgrowingValue;
  }

  set outgrowingValue(value: number) {
    this.plain.outgrowingValue = value;
  }

  get width(): number {
    return Math.max(this.plain.width, this.second?.width ?? 0);
  }

  readonly exponentForWeight = (weight: number): number => this.plain.exponentForWeight(weight);
  readonly exponentForValue = (value: number): number => this.plain.exponentForValue(value);
  readonly guessAt = (exponent: number): Guess<Payload> | undefined => this.plain.guessAt(exponent);
  readonly check = (element: Element<Payload>): void => this.plain.check(element);
  /** A record's items say nothing of its other fields. */
  readonly turnsDownItems = (): boolean => false;

  livePartsOf(places: readonly Place[]): Place[] {
    const { second, plain, reach, shelved } = this;
    return [
      ...(places[0]?.set === shelved.set ? [shelved] : []),
      ...(second?.livePartsOf(places) ?? []),
      ...plain.livePartsOf(places),
      ...(reach?.set.holds(places) ? [reach.set.place] : []),
    ];
  }

  holds(element: StoredElement<Payload>): boolean {
    const { shelves } = this;
    if (this.lowestCeilingFor(element) <= this.ceiling || shelves.has(element.id)) return true;
    return element.places[0]?.set === this.shelved.set && shelves.wants(element);
  }

  lowestCeilingFor(element: StoredElement<Payload>): number {
    if (this.reach?.set.holds(element.places)) return -Infinity;
    return Math.min(this.plain.lowestCeilingFor(element), this.second?.lowestCeilingFor(element) ?? Infinity);
  }

  reactsTo(element: Element<Payload>): boolean {
    return (
      // It was read under other rules, so only the engine can tell what to do with it.
      unreadFieldOf(this.problem, element) !== undefined ||
      this.shelves.wants(element) ||
      this.plain.reactsTo(element) ||
      this.second?.reactsTo(element) === true ||
      this.reachesMore(element)
    );
  }

  placesFor(element: Element<Payload>): readonly Place[] {
    return [
      ...(this.shelves.wants(element) ? [this.shelved] : []),
      ...(this.second?.placesFor(element) ?? []),
      ...this.plain.placesFor(element),
      ...(this.reachesMore(element) ? [this.reach!.set.place] : []),
    ];
  }

  add(element: StoredElement<Payload>, isJustPlaced = false): void {
    if (unreadFieldOf(this.problem, element) !== undefined) return;
    this.plain.add(element, isJustPlaced);
    this.second?.add(element, isJustPlaced);
    this.reach?.set.add(element);
    if (!isPinned(this.problem, element.id)) this.shelves.add(element);
  }

  lowerCeiling(exponent: number): void {
    this.plain.lowerCeiling(exponent);
    this.second?.lowerCeiling(exponent);
  }

  private reachesMore(element: Element<Payload>): boolean {
    return this.reach?.set.takesLoaded(this.reach.rows.family.load(element)) ?? false;
  }
}
