import type { GuessSets } from '../accelerators.js';
import { gainsFor } from '../objective.js';
import { ROUNDING } from '../paper/stream.js';
import { HIGHEST_EXPONENT, LOWEST_EXPONENT, type Place, type StoredElement } from '../state/types.js';
import type { SetRows } from './set-rows.js';

/** The first set of the guess κ = ∞, kept whatever the ceiling. It takes every gain, so it has the universe's value. */
export class UniverseSet<Payload> {
  /** Its number comes after STREAM's sets and the reserve's. */
  readonly place: Place;
  private readonly slots: Int32Array;
  private readonly gains: Float64Array;

  constructor(private readonly rows: SetRows<Payload>) {
    const { slot } = rows.create(HIGHEST_EXPONENT, HIGHEST_EXPONENT).sets[0]!;
    this.place = { from: LOWEST_EXPONENT, to: HIGHEST_EXPONENT, set: 2 * rows.setsPerGuess };
    this.slots = Int32Array.of(slot);
    this.gains = gainsFor(slot + 1);
  }

  get sets(): GuessSets {
    return { first: this.slots[0]!, count: 1, leastDensity: 0 };
  }

  holds(places: readonly Place[]): boolean {
    return places.at(-1)?.set === this.place.set;
  }

  /** Whether the family's current element adds more than `noise`. */
  takesLoaded(singleton: number, noise = singleton * ROUNDING): boolean {
    const { slots, gains } = this;
    const { family, quick } = this.rows;
    const slot = slots[0]!;
    if (!(singleton > 0) || quick.anyGainReaches?.(slot, slot + 1, 0) === false) return false;
    family.gains(slots, 1, gains);
    return gains[slot]! > noise;
  }

  add(element: StoredElement<Payload>): void {
    if (!this.holds(element.places)) return;
    this.rows.family.load(element);
    this.rows.family.add(this.slots[0]!);
  }
}
