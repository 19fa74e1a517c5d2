import type { Guess } from './guess.js';
import type { SetFamily } from './objective.js';

/** An objective's sets, handed out in rows of one for each guess. Ladders that share them load an element once. */
export class SetRows<Payload> {
  private readonly taken = new Set<number>();

  constructor(readonly family: SetFamily<Payload>) {}

  /** The lowest row that is free. */
  take(): number {
    let row = 0;
    while (this.taken.has(row)) row++;
    this.taken.add(row);
    return row;
  }

  release(guesses: readonly Guess<Payload>[]): void {
    if (guesses.length === 0) return;
    for (const { row } of guesses) this.taken.delete(row);
    this.family.clear(guesses.flatMap((guess) => guess.sets.map((set) => set.slot)));
  }
}
