import type { Element } from '../element.js';
import { gainsFor, type ItemBytes, type SetFamily } from '../objective.js';
import { ROUNDING } from '../paper/stream.js';

const PINS_ALONE = Int32Array.of(0);

/** Sets that each start with the pins. Set i is the inner family's i + 1, and until it is added to, its set 0. */
export class PinnedSets<Payload> implements SetFamily<Payload> {
  readonly largestItemValue: number | undefined;
  readonly loadRoughly: ((element: Element<Payload>) => number) | undefined;
  readonly loadItemBytes: ((items: ItemBytes) => number) | undefined;
  readonly copySets: ((from: number, to: number, count: number) => void) | undefined;
  private readonly filled = new Set<number>();
  private current: Element<Payload> | undefined;
  private asked = new Int32Array(32);
  private answers = gainsFor(1);

  constructor(
    private readonly inner: SetFamily<Payload>,
    private readonly pins: readonly Element<Payload>[],
  ) {
    this.addPinsTo(0);
    this.largestItemValue = inner.largestItemValue;
    this.loadRoughly = inner.loadRoughly?.bind(inner);
    this.loadItemBytes = inner.loadItemBytes?.bind(inner);
    this.copySets = inner.copySets && ((from, to, count) => this.copyFilled(from, to, count));
  }

  load(element: Element<Payload>): number {
    const singleton = this.inner.load((this.current = element));
    if (!(singleton > 0)) return singleton;
    this.inner.gains(PINS_ALONE, 1, this.answers);
    return this.answers[0]! > singleton * ROUNDING ? this.answers[0]! : 0;
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    const { filled } = this;
    if (this.asked.length <= count) this.asked = new Int32Array(2 * count);
    const { asked, answers } = this;
    let askedCount = 1;
    for (let at = 0; at < count; at++) if (filled.has(sets[at]!)) asked[askedCount++] = sets[at]! + 1;
    this.inner.gains(asked, askedCount, answers);
    for (let at = 0; at < count; at++) gains[sets[at]!] = answers[filled.has(sets[at]!) ? sets[at]! + 1 : 0]!;
  }

  add(set: number): void {
    if (!this.filled.has(set)) {
      this.markFilled(set);
      if (this.inner.copySets) this.inner.copySets(0, set + 1, 1);
      else this.addPinsTo(set + 1);
      this.inner.load(this.current!);
    }
    this.inner.add(set + 1);
  }

  clear(sets: readonly number[]): void {
    this.inner.clear(sets.filter((set) => this.filled.delete(set)).map((set) => set + 1));
  }

  private copyFilled(from: number, to: number, count: number): void {
    for (let at = 0; at < count; at++) {
      if (!this.filled.has(from + at)) continue;
      this.markFilled(to + at);
      this.inner.copySets!(from + at + 1, to + at + 1, 1);
    }
  }

  private markFilled(set: number): void {
    this.filled.add(set);
    if (this.answers.length <= set + 1) this.answers = gainsFor(2 * (set + 1));
  }

  private addPinsTo(slot: number): void {
    for (const pin of this.pins) {
      this.inner.load(pin);
      this.inner.add(slot);
    }
  }
}
