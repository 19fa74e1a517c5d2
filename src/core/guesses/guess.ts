import type { GuessScale } from './guess-scale.js';
import type { GuessSummary, StoredElement } from '../state/types.js';

export interface GuessSet<Payload> {
  /** Its number in the objective's SetFamily. */
  readonly slot: number;
  elements: StoredElement<Payload>[];
  weight: number;
  value: number;
}

/**
 * One run of STREAM. It stands for every exponent from `from` to `to`, since these have decided alike on every element
 * so far, and is split when they differ.
 */
export class Guess<Payload> {
  /** S₁ … S_⌈2/ε⌉ */
  readonly sets: GuessSet<Payload>[];
  /** STREAM has hit its `break`. */
  closed = false;
  /** It has changed since UnconstrainedMax last ran on it. */
  changed = false;

  constructor(
    public from: number,
    public to: number,
    readonly row: number,
    setCount: number,
  ) {
    this.sets = Array.from({ length: setCount }, (_, set) => ({
      slot: row * setCount + set,
      elements: [],
      weight: 0,
      value: 0,
    }));
  }

  setAt(slot: number): GuessSet<Payload> {
    return this.sets[slot - this.row * this.sets.length]!;
  }

  union(): StoredElement<Payload>[] {
    return this.sets.flatMap((set) => set.elements).sort((a, b) => a.order - b.order);
  }

  bestSet(): GuessSet<Payload> {
    return this.sets.reduce((best, set) => (set.value > best.value ? set : best));
  }

  /** The sets are disjoint, so by submodularity their union is worth no more than this. */
  sumOfValues(): number {
    return this.sets.reduce((sum, set) => sum + set.value, 0);
  }

  summary(scale: GuessScale): GuessSummary {
    const heaviest = Math.max(...this.sets.map((set) => set.weight));
    return {
      from: this.from,
      to: this.to,
      guess: scale.guess(this.from),
      elements: this.sets.reduce((sum, set) => sum + set.elements.length, 0),
      weight: this.sets.reduce((sum, set) => sum + set.weight, 0),
      value: this.bestSet().value,
      fullness: heaviest === 0 ? 0 : Math.min(1, heaviest / scale.capacity(this.from)),
      closed: this.closed,
    };
  }
}

/** The sets that one element goes into, with their guesses. It is used again for each element. */
export class ReceivingSets<Payload> {
  count = 0;
  slots = new Int32Array(16);
  readonly guesses: Guess<Payload>[] = [];

  add(guess: Guess<Payload>, set: number): void {
    if (this.count === this.slots.length) {
      const slots = new Int32Array(2 * this.count);
      slots.set(this.slots);
      this.slots = slots;
    }
    this.slots[this.count] = guess.sets[set]!.slot;
    this.guesses[this.count++] = guess;
  }
}
