import type { SetFamily } from '../objective.js';
import { Stream, type StreamSet } from '../paper/stream.js';
import type { GuessSummary } from '../state/types.js';
import type { GuessScale } from './guess-scale.js';

/**
 * One run of STREAM. It stands for every exponent from `from` to `to`, since these have decided alike on every element
 * so far, and is split when they differ.
 */
export class Guess<Payload> extends Stream<Payload> {
  /** It has changed since UnconstrainedMax last ran on it. */
  changed = false;

  constructor(
    public from: number,
    public to: number,
    readonly row: number,
    { family, setsPerGuess }: { family: SetFamily<Payload>; setsPerGuess: number },
  ) {
    super(family, setsPerGuess, row * setsPerGuess);
  }

  setAt(slot: number): StreamSet<Payload> {
    return this.sets[slot - this.row * this.sets.length]!;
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
