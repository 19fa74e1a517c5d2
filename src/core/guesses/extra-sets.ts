import type { GuessSets } from '../accelerators.js';
import type { Problem } from '../problem.js';
import type { Place, StoredElement } from '../state/types.js';
import { withFreeParts } from './places.js';
import { SharedGuesses, type SharedGuessesOptions } from './shared-guesses.js';
import { UniverseSet } from './universe-set.js';

/** The reserve is kept for guesses up to B divided by this. */
const RESERVE_DEPTH = 3;

export type Options = Pick<SharedGuessesOptions<unknown>, 'screensOnly' | 'mostValue'>;

/** Only coverage gets a reserve: its sets are cheap, and its search can use them. */
export function hasReserve({ objective, mode, target }: Problem): boolean {
  return (objective.incidence ?? objective.demands) !== undefined && mode === 'target' && target !== undefined;
}

export const hasUniverse = ({ share, ignoresReach }: Problem): boolean => share !== undefined && !ignoresReach;

/**
 * The paper's guesses, unchanged, with sets of our own beside them.
 *
 * Each low guess passes what it turns down to a second run of STREAM, the reserve. Where good elements are so plentiful
 * that the paper's sets fill up, the search gets more of them to combine, and elsewhere the reserve stays nearly empty.
 * With a share as the target, one more set is worth as much as all elements together.
 */
export class GuessesWithExtraSets<Payload> extends SharedGuesses<Payload> {
  private readonly reserve: SharedGuesses<Payload> | undefined;
  private readonly universe: UniverseSet<Payload> | undefined;
  private readonly exponentsBelow: number;

  constructor(problem: Problem<Payload>, options: Options) {
    super(problem, options);
    const { rows, scale } = this;
    this.exponentsBelow = Math.ceil(Math.log(RESERVE_DEPTH) / Math.log1p(problem.epsilon));
    if (hasReserve(problem))
      this.reserve = new SharedGuesses(problem, { ...options, rows, firstSet: scale.setsPerGuess });
    this.reserve?.lowerCeiling(this.ceiling - this.exponentsBelow);
    if (hasUniverse(problem)) this.universe = new UniverseSet(rows);
  }

  override get width(): number {
    return Math.max(super.width, this.reserve?.width ?? 0);
  }

  override lowestCeilingFor(element: StoredElement<Payload>): number {
    if (this.universe?.holds(element.places)) return -Infinity;
    const inReserve = this.reserve?.lowestCeilingFor(element) ?? Infinity;
    return Math.min(super.lowestCeilingFor(element), inReserve + this.exponentsBelow);
  }

  override livePartsOf(places: readonly Place[]): Place[] {
    const inUniverse = this.universe?.holds(places) ? [this.universe.place] : [];
    return [...super.livePartsOf(places), ...(this.reserve?.livePartsOf(places) ?? []), ...inUniverse];
  }

  // The reserve's guesses are among the paper's, but stay open when those have closed.
  override mayReact(weight: number, gain: number): boolean {
    return super.mayReact(weight, gain) || this.universe !== undefined || this.reserve?.mayReact(weight, gain) === true;
  }

  override listOpenSets(): GuessSets[] {
    const { reserve, universe } = this;
    return [...super.listOpenSets(), ...(reserve?.listOpenSets() ?? []), ...(universe ? [universe.sets] : [])];
  }

  override reactsToLoaded(weight: number, singleton: number, noise: number): boolean {
    return (
      super.reactsToLoaded(weight, singleton, noise) ||
      this.reserve?.reactsToLoaded(weight, singleton, noise) === true ||
      this.universe?.takesLoaded(singleton, noise) === true
    );
  }

  override placesForLoaded(weight: number, singleton: number): readonly Place[] {
    const { reserve, universe } = this;
    const papers = super.placesForLoaded(weight, singleton);
    const places = reserve ? withFreeParts(papers, reserve.placesForLoaded(weight, singleton)) : papers;
    return universe?.takesLoaded(singleton) ? [...places, universe.place] : places;
  }

  override add(element: StoredElement<Payload>, isJustPlaced = false): void {
    super.add(element, isJustPlaced);
    this.reserve?.add(element, isJustPlaced);
    this.universe?.add(element);
  }

  override lowerCeiling(exponent: number): void {
    super.lowerCeiling(exponent);
    this.reserve?.lowerCeiling(exponent - this.exponentsBelow);
  }
}
