import { acceleratorsOf, type Every, type GuessSets, type SetAccelerators } from '../accelerators.js';
import type { Element } from '../element.js';
import { gainsFor, type SetFamily } from '../objective.js';
import { ROUNDING } from '../paper/stream.js';

/** The inner set that holds the pins and nothing else. */
const PINS = 0;
const PINS_ALONE = Int32Array.of(PINS);

/** Sets that each start with the pins. Set i is the inner family's i + 1, and until it is added to, its set `PINS`. */
export class PinnedSets<Payload> implements SetFamily<Payload> {
  readonly accelerators: Every<SetAccelerators<Payload>>;
  private readonly quick: SetAccelerators<Payload>;
  /** By set: the inner set that stands for it. */
  private readonly slots: number[] = [];
  private current: Element<Payload> | undefined;
  private asked = new Int32Array(32);
  private leastAsked = new Float64Array(32);
  private answers = gainsFor(1);

  constructor(
    private readonly inner: SetFamily<Payload>,
    private readonly pins: readonly Element<Payload>[],
    paidValue: number,
  ) {
    const quick = (this.quick = acceleratorsOf(inner));
    this.addPinsTo(PINS);
    this.accelerators = {
      gainsReaching: quick.gainsReaching && this.measure.bind(this),
      anyGainReaches: quick.anyGainReaches && this.anyReaches.bind(this),
      addToSets: quick.addToSets && this.addToAll.bind(this),
      copySets: quick.copySets && this.copy.bind(this),
      valueOfUnion: quick.valueOfUnion && ((sets) => quick.valueOfUnion!([PINS, ...this.ownSlots(sets)]) - paidValue),
      loadRoughly: quick.loadRoughly?.bind(quick),
      loadLazily: quick.loadLazily && ((element) => this.afterPins(quick.loadLazily!((this.current = element)))),
      lookAhead: quick.lookAhead?.bind(quick),
      loadItemBytes: quick.loadItemBytes?.bind(quick),
      largestItemValue: quick.largestItemValue,
      snapshot: quick.snapshot && ((guesses) => quick.snapshot!(guesses.flatMap((guess) => this.innerSetsOf(guess)))),
      get snapshotCost() {
        return quick.snapshotCost;
      },
    };
  }

  load(element: Element<Payload>): number {
    return this.afterPins(this.inner.load((this.current = element)));
  }

  private afterPins(singleton: number): number {
    if (!(singleton > 0)) return singleton;
    this.inner.gains(PINS_ALONE, 1, this.answers);
    return this.answers[PINS]! > singleton * ROUNDING ? this.answers[PINS]! : 0;
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    this.measure(sets, count, gains);
  }

  add(set: number): void {
    if (this.giveOwnSlot(set)) this.inner.load(this.current!);
    this.inner.add(set + 1);
  }

  clear(sets: readonly number[]): void {
    this.inner.clear(this.ownSlots(sets));
    for (const set of sets) if (set < this.slots.length) this.slots[set] = PINS;
  }

  private measure(sets: Int32Array, count: number, gains: Float64Array, least?: Float64Array): void {
    if (this.asked.length < count) [this.asked, this.leastAsked] = [new Int32Array(count), new Float64Array(count)];
    const { asked, leastAsked, answers } = this;
    let askedCount = 0;
    let leastOfPins = Infinity;
    for (let at = 0; at < count; at++) {
      const slot = this.slotOf(sets[at]!);
      const needed = least ? least[at]! : 0;
      if (slot === PINS) {
        leastOfPins = Math.min(leastOfPins, needed);
        continue;
      }
      leastAsked[askedCount] = needed;
      asked[askedCount++] = slot;
    }
    if (askedCount < count) {
      leastAsked[askedCount] = leastOfPins;
      asked[askedCount++] = PINS;
    }
    if (least) this.quick.gainsReaching!(asked, askedCount, answers, leastAsked);
    else this.inner.gains(asked, askedCount, answers);
    for (let at = 0; at < count; at++) gains[sets[at]!] = answers[this.slotOf(sets[at]!)]!;
  }

  private anyReaches(first: number, end: number, least: number): boolean {
    for (let set = first; set < end; set++) {
      // No gain is higher than that over the pins alone, so such a set answers for all.
      if (this.slotOf(set) === PINS) return this.quick.anyGainReaches!(PINS, PINS + 1, least);
    }
    return this.quick.anyGainReaches!(first + 1, end + 1, least);
  }

  private innerSetsOf(guess: GuessSets): GuessSets[] {
    const { first, count } = guess;
    for (let set = first; set < first + count; set++) {
      if (this.slotOf(set) === PINS) return [{ ...guess, first: PINS, count: 1 }];
    }
    return [{ ...guess, first: first + 1 }];
  }

  private addToAll(sets: Int32Array, count: number): void {
    let isAnyNew = false;
    for (let at = 0; at < count; at++) isAnyNew = this.giveOwnSlot(sets[at]!) || isAnyNew;
    if (isAnyNew) this.inner.load(this.current!);
    this.quick.addToSets!(
      sets.slice(0, count).map((set) => set + 1),
      count,
    );
  }

  private copy(from: number, to: number, count: number): void {
    for (let at = 0; at < count; at++) {
      if (this.slotOf(from + at) !== PINS) this.quick.copySets!(from + at + 1, this.claimSlot(to + at), 1);
    }
  }

  private slotOf(set: number): number {
    return set < this.slots.length ? this.slots[set]! : PINS;
  }

  private ownSlots(sets: readonly number[]): number[] {
    return sets.map((set) => this.slotOf(set)).filter((slot) => slot !== PINS);
  }

  /** True if the set had none. The inner family's current element may then be a pin. */
  private giveOwnSlot(set: number): boolean {
    if (this.slotOf(set) !== PINS) return false;
    const slot = this.claimSlot(set);
    if (this.quick.copySets) this.quick.copySets(PINS, slot, 1);
    else this.addPinsTo(slot);
    return true;
  }

  private claimSlot(set: number): number {
    while (this.slots.length < set) this.slots.push(PINS);
    if (this.answers.length <= set + 1) this.answers = gainsFor(2 * (set + 1));
    return (this.slots[set] = set + 1);
  }

  private addPinsTo(slot: number): void {
    for (const pin of this.pins) {
      this.inner.load(pin);
      this.inner.add(slot);
    }
  }
}
