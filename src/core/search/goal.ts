export interface Score {
  readonly value: number;
  readonly weight: number;
}

/** Sums of the same terms in another order differ by about this share. */
const TOLERANCE = 1e-12;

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

  /** Until the target is met more value is better, and from then on less weight. */
  prefers(challenger: Score, holder: Score): boolean {
    if (challenger.weight > this.budget) return false;
    const isLighter = challenger.weight < holder.weight * (1 - TOLERANCE);
    if (this.isMet(holder.value)) return this.isMet(challenger.value) && isLighter;
    if (this.isMet(challenger.value) || !reaches(holder.value, challenger.value)) return true;
    return reaches(challenger.value, holder.value) && isLighter;
  }
}
