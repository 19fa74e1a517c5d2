import type { Element } from './element.js';
import { Ladder } from './ladder.js';
import type { ItemBytes } from './objective.js';
import type { Problem } from './problem.js';
import type { Place, StoredElement } from './state.js';

/** The reserve is kept for guesses up to B divided by this. */
const RESERVE_DEPTH = 3;

/** The parts of `places` on rungs where `taken` has none. Both are by rising rung. */
function outside(places: readonly Place[], taken: readonly Place[]): Place[] {
  const parts: Place[] = [];
  for (const place of places) {
    const { to, set } = place;
    let { from } = place;
    for (const other of taken) {
      if (other.to < from || other.from > to) continue;
      if (other.from > from) parts.push({ from, to: other.from - 1, set });
      from = other.to + 1;
    }
    if (from <= to) parts.push({ from, to, set });
  }
  return parts;
}

/**
 * A ladder whose low guesses each pass what they turn down to a second run of STREAM. The paper's sets stay as they
 * are. Where good elements are so plentiful that those sets fill up, the search gets more of them to combine, and
 * elsewhere the reserve stays nearly empty.
 */
class LadderWithReserve<Payload> extends Ladder<Payload> {
  private readonly reserve: Ladder<Payload>;
  private readonly rungsBelow: number;

  constructor(problem: Problem<Payload>) {
    super(problem);
    this.reserve = new Ladder(problem, { firstSet: this.rungs.setsPerGuess });
    this.rungsBelow = Math.ceil(Math.log(RESERVE_DEPTH) / Math.log1p(problem.epsilon));
    this.reserve.lowerCeiling(this.ceiling - this.rungsBelow);
  }

  override get width(): number {
    return Math.max(super.width, this.reserve.width);
  }

  override lowestCeilingFor(element: StoredElement<Payload>): number {
    return Math.min(super.lowestCeilingFor(element), this.reserve.lowestCeilingFor(element) + this.rungsBelow);
  }

  override reactsTo(element: Element<Payload>): boolean {
    return super.reactsTo(element) || this.reserve.reactsTo(element);
  }

  override turnsDownItems(weight: number, items: ItemBytes): boolean {
    return super.turnsDownItems(weight, items) && this.reserve.turnsDownItems(weight, items);
  }

  override placesFor(element: Element<Payload>): readonly Place[] {
    const places = super.placesFor(element);
    const spare = this.reserve.placesFor(element);
    return spare.length === 0 ? places : places.concat(outside(spare, places));
  }

  override add(element: StoredElement<Payload>): void {
    super.add(element);
    this.reserve.add(element);
  }

  override lowerCeiling(rung: number): void {
    super.lowerCeiling(rung);
    this.reserve.lowerCeiling(rung - this.rungsBelow);
  }
}

/** The ladder of a single pass. Only coverage gets a reserve: its sets cost a bit each, and its search can use them. */
export function createLadder<Payload>(problem: Problem<Payload>): Ladder<Payload> {
  const hasReserve = problem.objective.incidence && problem.mode === 'target' && problem.target !== undefined;
  const ladder = hasReserve ? new LadderWithReserve(problem) : new Ladder(problem);
  if (problem.bound !== undefined) ladder.lowerCeiling(ladder.rungForWeight(problem.bound));
  return ladder;
}
