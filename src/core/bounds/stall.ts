/** A change in the bound is negligible below both this share of it, and this share of what is left to prove. */
const NEGLIGIBLE = { ofBound: 2e-4, ofGap: 0.01 };
const MOST_PASSES = { inAll: 20, withoutProgress: 3 };

/** Costs, so that higher is tighter. */
export interface PassResult {
  /** What the pass proved. */
  readonly bound: number;
  /** What it would have proved had it found no bargain that the pool lacks. */
  readonly poolBound: number;
  readonly answer: number;
  /** The bound will be rounded up, so a little more can prove a whole unit more. */
  readonly isWhole: boolean;
}

/** Tells when more passes would not tighten the bound. */
export class StallWatch {
  private passes = 0;
  private passesWithoutProgress = 0;
  private best = -Infinity;
  private margin = 0;
  private hasStalled = false;

  /** False again once later elements, or another target, have moved the bound. */
  isStalledAt(bound: number): boolean {
    return this.hasStalled && Math.abs(bound - this.best) <= this.margin;
  }

  record({ bound, poolBound, answer, isWhole }: PassResult): void {
    if (this.hasStalled) this.passes = this.passesWithoutProgress = 0;
    this.margin = Math.max(NEGLIGIBLE.ofBound * Math.abs(bound), NEGLIGIBLE.ofGap * (answer - bound));
    const hasProgressed = this.passes++ === 0 || bound > this.best + this.margin;
    this.passesWithoutProgress = hasProgressed ? 0 : this.passesWithoutProgress + 1;
    this.best = bound;
    const inUnits = isWhole ? Math.ceil(poolBound) - Math.ceil(bound) : 0;
    this.hasStalled =
      Math.max(poolBound - bound, inUnits) <= this.margin ||
      this.passesWithoutProgress >= MOST_PASSES.withoutProgress ||
      this.passes >= MOST_PASSES.inAll;
  }
}
