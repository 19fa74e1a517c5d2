export interface Score {
  readonly value: number;
  readonly weight: number;
  /** Under rules: the missing fractions of their parts, added up. It is endless if a limit is broken. */
  readonly lack?: number;
}

/** Sums of the same terms in another order differ by about this share. */
const TOLERANCE = 1e-12;
/** Two lacks are the same within this, unless one is none. */
const SAME_LACK = 1e-10;

export function reaches(value: number, target: number): boolean {
  return value >= target * (1 - TOLERANCE);
}

/** What makes one answer better than another. A target comes with an endless budget, and the other way round. */
export class Goal {
  readonly target: number;
  readonly budget: number;

  constructor(problem: { readonly target?: number; readonly budget?: number }) {
    this.target = problem.target ?? Infinity;
    this.budget = problem.budget ?? Infinity;
  }

  get hasTarget(): boolean {
    return this.target < Infinity;
  }

  /** What the goal wants less of: the weight, or with a budget minus the value. */
  costOf({ value, weight }: Score): number {
    return this.hasTarget ? weight : -value;
  }

  isMet(value: number): boolean {
    return reaches(value, this.target);
  }

  /** True if every rule holds, and any target is met. */
  isMetBy({ value, lack }: Score): boolean {
    return !lack && (!this.hasTarget || this.isMet(value));
  }

  /** Less lack comes first. Then more value is better until the target is met, and from there on less weight. */
  prefers(challenger: Score, holder: Score): boolean {
    if (challenger.weight > this.budget) return false;
    const { lack = 0 } = challenger;
    const { lack: heldLack = 0 } = holder;
    if (lack + heldLack > 0 && !(Math.abs(lack - heldLack) < SAME_LACK && lack * heldLack > 0)) return lack < heldLack;
    const isLighter = challenger.weight < holder.weight * (1 - TOLERANCE);
    if (this.isMet(holder.value)) return this.isMet(challenger.value) && isLighter;
    if (this.isMet(challenger.value) || !reaches(holder.value, challenger.value)) return true;
    return reaches(challenger.value, holder.value) && isLighter;
  }
}
