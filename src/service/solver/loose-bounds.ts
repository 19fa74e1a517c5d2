import type { Solution } from '../../core/solution.js';
import { STALE_NOTE } from './notes.js';

/** A gap is of no use once it is this many times that of the last finished proof, and this much more. */
const USELESS = { factor: 2, excess: 0.25 };

/** A bound stays true while elements change, but grows loose. This holds such a one back until further passes have tightened it. */
export class LooseBounds {
  /** True if the last solution went without its bound. */
  isWithholding = false;
  /** Some objectives have wide gaps at their best. */
  private finalGap = 0;

  /** Goes on from the former owner's last solution. */
  recall({ gap, notes }: Solution): void {
    this.finalGap = gap ?? 0;
    this.isWithholding = notes.includes(STALE_NOTE);
  }

  /** The solution as it may be published. */
  vet(solution: Solution, { isFinal }: { isFinal: boolean }): Solution {
    const { gap, notes } = solution;
    if (isFinal) this.finalGap = gap ?? this.finalGap;
    this.isWithholding = gap !== null && gap > USELESS.factor * this.finalGap + USELESS.excess;
    if (!this.isWithholding) return solution;
    return { ...solution, lowerBound: null, upperBound: null, gap: null, notes: [...notes, STALE_NOTE] };
  }
}
