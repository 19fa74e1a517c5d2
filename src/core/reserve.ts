import { Ladder, type LadderOptions } from './ladder.js';
import { withFreeParts } from './places.js';
import type { Problem } from './problem.js';
import type { Place, StoredElement } from './state.js';

/** The reserve is kept for guesses up to B divided by this. */
const RESERVE_DEPTH = 3;

type Options = Pick<LadderOptions<unknown>, 'screensOnly'>;

/**
 * A ladder whose low guesses each pass what they turn down to a second run of STREAM. The paper's sets stay as they
 * are. Where good elements are so plentiful that those sets fill up, the search gets more of them to combine, and
 * elsewhere the reserve stays nearly empty.
 */
class LadderWithReserve<Payload> extends Ladder<Payload> {
  private readonly reserve: Ladder<Payload>;
  private readonly rungsBelow: number;

  constructor(problem: Problem<Payload>, options: Options) {
    super(problem, options);
    this.reserve = new Ladder(problem, { ...options, rows: this.rows, firstSet: this.rungs.setsPerGuess });
    this.rungsBelow = Math.ceil(Math.log(RESERVE_DEPTH) / Math.log1p(problem.epsilon));
    this.reserve.lowerCeiling(this.ceiling - this.rungsBelow);
  }

  override get width(): number {
    return Math.max(super.width, this.reserve.width);
  }

  override lowestCeilingFor(element: StoredElement<Payload>): number {
    return Math.min(super.lowestCeilingFor(element), this.reserve.lowestCeilingFor(element) + this.rungsBelow);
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

  override lowerCeiling(rung: number): void {
    super.lowerCeiling(rung);
    this.reserve.lowerCeiling(rung - this.rungsBelow);
  }
}

/** The ladder of a single pass. Only coverage gets a reserve: its sets cost a bit each, and its search can use them. */
export function createLadder<Payload>(problem: Problem<Payload>, options: Options = {}): Ladder<Payload> {
  const hasReserve = problem.objective.incidence && problem.mode === 'target' && problem.target !== undefined;
  const ladder = hasReserve ? new LadderWithReserve(problem, options) : new Ladder(problem, options);
  if (problem.bound !== undefined) ladder.lowerCeiling(ladder.rungForWeight(problem.bound));
  return ladder;
}
