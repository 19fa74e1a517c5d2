import type { Element } from '../element.js';
import type { Floor } from '../objective.js';
import type { Problem } from '../problem.js';
import { HIGHEST_EXPONENT, LOWEST_EXPONENT, type Place, type StoredElement } from '../state/types.js';
import { GuessesWithExtraSets, type Options } from './extra-sets.js';
import { SharedGuesses } from './shared-guesses.js';

/**
 * The second run's high guesses take most of its time. They improve a small answer, and are what is left at a limit.
 * So only an answer of many elements, with this much room for each, does without them.
 */
const THRIFT = { leastCount: 64, roomPerElement: 50 };

/**
 * The paper's guesses, and a second run of STREAM on what elements give above a floor. Where all are alike, the first
 * one takes most of f, and the paper's thresholds then turn down nearly all that come later. The guarantee rests on a
 * guess of τ ≤ OPT, so with a budget those for more than f can be stay empty.
 *
 * The second run follows the ceiling of the first, which is all that a saved state has. With a target both guess the
 * same weights. With a budget its ceiling is fixed, until a limit lowers the other past any value that f can have.
 */
export class GuessesWithFloor<Payload> extends GuessesWithExtraSets<Payload> {
  private readonly above: SharedGuesses<Payload>;
  /** How far its exponents lie above the paper's. */
  private readonly shift: number = 0;

  constructor(problem: Problem<Payload>, floor: Floor<Payload>, options: Options) {
    super(problem, { ...options, mostValue: problem.budget !== undefined && floor.isTopProved ? floor.top : Infinity });
    const target = problem.target && problem.target - floor.base;
    const hasRoom = problem.maxStoredElements >= THRIFT.roomPerElement * floor.count;
    const isThrifty = target === undefined && floor.count >= THRIFT.leastCount && hasRoom;
    // A guess takes over when those below it fill up, and one for half of all that is above the floor hardly ever does.
    const mostValue = isThrifty ? (floor.top - floor.base) / 2 : Infinity;
    const own = { ...options, firstSet: this.scale.setsPerGuess, isNeverOutgrown: true, mostValue };
    this.above = new SharedGuesses({ ...problem, objective: floor.objective, target }, own);
    if (target !== undefined) return;
    this.above.lowerCeiling(this.exponentForValue(floor.expected) - Number(isThrifty));
    this.shift = this.above.ceiling - this.exponentForValue(floor.top);
  }

  override get width(): number {
    return Math.max(super.width, this.above.width);
  }

  override lowestCeilingFor(element: StoredElement<Payload>): number {
    const { above, shift } = this;
    const lowest = above.holds(element) ? above.lowestCeilingFor(element) : Infinity;
    return Math.min(super.lowestCeilingFor(element), Math.max(LOWEST_EXPONENT, lowest - shift));
  }

  override livePartsOf(places: readonly Place[]): Place[] {
    return [...this.above.livePartsOf(places), ...super.livePartsOf(places)];
  }

  override reactsTo(element: Element<Payload>): boolean {
    return super.reactsTo(element) || this.above.reactsTo(element);
  }

  override placesFor(element: Element<Payload>): readonly Place[] {
    const others = super.placesFor(element);
    const own = this.above.placesFor(element);
    return own.length === 0 ? others : [...own, ...others];
  }

  override add(element: StoredElement<Payload>, isJustPlaced = false): void {
    super.add(element, isJustPlaced);
    this.above.add(element, isJustPlaced);
  }

  override lowerCeiling(exponent: number): void {
    super.lowerCeiling(exponent);
    this.above.lowerCeiling(exponent < LOWEST_EXPONENT ? exponent : Math.min(HIGHEST_EXPONENT, exponent + this.shift));
  }
}
