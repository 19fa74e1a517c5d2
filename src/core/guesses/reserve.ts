import { SharedGuesses, type SharedGuessesOptions } from './shared-guesses.js';
import { withFreeParts } from './places.js';
import type { Problem } from '../problem.js';
import type { Place, StoredElement } from '../state/types.js';

/** The reserve is kept for guesses up to B divided by this. */
const RESERVE_DEPTH = 3;

type Options = Pick<SharedGuessesOptions<unknown>, 'screensOnly'>;

/**
 * A ladder whose low guesses each pass what they turn down to a second run of STREAM. The paper's sets stay as they
 * are. Where good elements are so plentiful that those sets fill up, the search gets more of them to combine, and
 * elsewhere the reserve stays nearly empty.
 */
class GuessesWithReserve<Payload> extends SharedGuesses<Payload> {
  private readonly reserve: SharedGuesses<Payload>;
  private readonly exponentsBelow: number;

  constructor(problem: Problem<Payload>, options: Options) {
    super(problem, options);
    this.reserve = new SharedGuesses(problem, { ...options, rows: this.rows, firstSet: this.scale.setsPerGuess });
    this.exponentsBelow = Math.ceil(Math.log(RESERVE_DEPTH) / Math.log1p(problem.epsilon));
    this.reserve.lowerCeiling(this.ceiling - this.exponentsBelow);
  }

  override get width(): number {
    return Math.max(super.width, this.reserve.width);
  }

  override lowestCeilingFor(element: StoredElement<Payload>): number {
    return Math.min(super.lowestCeilingFor(element), this.reserve.lowestCeilingFor(element) + this.exponentsBelow);
  }

  // The reserve's guesses are among the ladder's, but stay open when those have closed.
  override mayReact(weight: number, gain: number): boolean {
    return super.mayReact(weight, gain) || this.reserve.mayReact(weight, gain);
  }

  override reactsToLoaded(weight: number, singleton: number, noise: number): boolean {
    return super.reactsToLoaded(weight, singleton, noise) || this.reserve.reactsToLoaded(weight, singleton, noise);
  }

  override placesForLoaded(weight: number, singleton: number): readonly Place[] {
    return withFreeParts(super.placesForLoaded(weight, singleton), this.reserve.placesForLoaded(weight, singleton));
  }

  override add(element: StoredElement<Payload>, isJustPlaced = false): void {
    super.add(element, isJustPlaced);
    this.reserve.add(element, isJustPlaced);
  }

  override lowerCeiling(exponent: number): void {
    super.lowerCeiling(exponent);
    this.reserve.lowerCeiling(exponent - this.exponentsBelow);
  }
}

/** The ladder of a single pass. Only coverage gets a reserve: its sets cost a bit each, and its search can use them. */
export function createGuesses<Payload>(problem: Problem<Payload>, options: Options = {}): SharedGuesses<Payload> {
  const hasReserve = problem.objective.incidence && problem.mode === 'target' && problem.target !== undefined;
  const ladder = hasReserve ? new GuessesWithReserve(problem, options) : new SharedGuesses(problem, options);
  if (problem.bound !== undefined) ladder.lowerCeiling(ladder.exponentForWeight(problem.bound));
  return ladder;
}
