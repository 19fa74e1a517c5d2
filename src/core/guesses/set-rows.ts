import { acceleratorsOf, type SetAccelerators } from '../accelerators.js';
import { Guess } from './guess.js';
import type { SetFamily } from '../objective.js';

/** An objective's sets, handed out in rows of one for each guess. All who share them load an element once. */
export class SetRows<Payload> {
  readonly quick: SetAccelerators<Payload>;
  private readonly taken = new Set<number>();

  constructor(
    readonly family: SetFamily<Payload>,
    readonly setsPerGuess: number,
  ) {
    this.quick = acceleratorsOf(family);
  }

  /** An empty guess, in the lowest row that is free. */
  create(from: number, to: number): Guess<Payload> {
    let row = 0;
    while (this.taken.has(row)) row++;
    this.taken.add(row);
    return new Guess(from, to, row, this);
  }

  /** A guess for these exponents, with the same sets as `original`. */
  copy(original: Guess<Payload>, from: number, to: number): Guess<Payload> {
    const { family, quick } = this;
    const guess = this.create(from, to);
    guess.closed = original.closed;
    guess.changed = original.changed;
    for (const [index, set] of original.sets.entries()) {
      const copy = guess.sets[index]!;
      copy.elements = set.elements.slice();
      copy.weight = set.weight;
      copy.value = set.value;
      if (quick.copySets) continue;
      for (const element of set.elements) {
        family.load(element);
        family.add(copy.slot);
      }
    }
    quick.copySets?.(original.sets[0]!.slot, guess.sets[0]!.slot, this.setsPerGuess);
    return guess;
  }

  /**
   * Frees the rows of `dropped`. Where copying is cheap, guesses of `kept` are replaced by copies in the gaps, since
   * sets that lie close together are tested together.
   */
  release(dropped: readonly Guess<Payload>[], kept: Guess<Payload>[]): void {
    if (dropped.length === 0) return;
    this.clear(dropped);
    if (!this.quick.copySets) return;
    const needed = this.taken.size;
    const strays = kept.filter(({ row }) => row >= needed);
    for (const stray of strays) kept[kept.indexOf(stray)] = this.copy(stray, stray.from, stray.to);
    if (strays.length > 0) this.clear(strays);
  }

  private clear(guesses: readonly Guess<Payload>[]): void {
    for (const { row } of guesses) this.taken.delete(row);
    this.family.clear(guesses.flatMap((guess) => guess.sets.map((set) => set.slot)));
  }
}
