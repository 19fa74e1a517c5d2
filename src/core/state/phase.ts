// An engine's life cycle. STREAM's sets only grow, so a change that they cannot follow ends an epoch, and the next
// starts fresh guesses. Nothing but the moves below changes the phase, or what the engine may claim of its answer.
//
//             withdraw, changeDemand         changeGoal
//      ┌─▶ settled ──────────▶ outdated ──────────────▶ void        changeGoal leads to void from every phase,
//      │                        ▲    │                   │          and rebuild to reviewing.
//  endReview          withdraw, │    │ rebuild           │ rebuild
//      │           changeDemand │    ▼                   │
//      └────────────────────── reviewing ◀───────────────┘
//
// A rebuild ends the review at once if the new guesses can inherit the sets of the last ones, as heirs.ts describes.
import type { EpochHeader, StateHeader } from './types.js';

type Name =
  /** Every current element has been offered to these guesses, so the paper's guarantee holds. An engine starts here. */
  | 'settled'
  /** The guesses hold an element that has gone, or serve a former demand. Nothing is dropped on their word. */
  | 'outdated'
  /** The guesses are for other pins or another goal, so not even a repair can use them. */
  | 'void'
  /** Fresh guesses have been offered the stored elements, and wait for a review to offer all the others. */
  | 'reviewing';

/** For a share: how the stored elements stand to all that the current ones reach. */
type Reach =
  | 'whole'
  /** An element has gone or the demand has changed, and only a review can tell whether other elements reach more. */
  | 'unreviewed'
  /** In this epoch a limit has kept out an element that reaches more. */
  | 'cut'
  /** That happened in an earlier epoch, and no review has made up for it yet. */
  | 'cut-before';

export class Phase {
  private name: Name = 'settled';
  private number = 0;
  /** A review goes on to its end though its epoch is outdated, since it still brings useful elements. */
  private reviewedEpoch = 0;
  private reach: Reach = 'whole';
  private hasLostGuess = false;
  private hasLeftOut = false;
  private isIntact = true;
  /** True if the guesses have missed more in this epoch than its withdrawals and their new versions. */
  private hasMissed = false;

  /** As it was saved. The caller changes the goal of one that was outdated. */
  static from({ epoch, limited }: StateHeader, { isShare, holdsAll }: { isShare: boolean; holdsAll: boolean }): Phase {
    const phase = new Phase();
    const isReviewed = epoch?.isReviewed ?? true;
    phase.number = epoch?.number ?? 0;
    phase.name = isReviewed ? 'settled' : 'reviewing';
    phase.reviewedEpoch = isReviewed ? phase.number : -1;
    if (isShare && (epoch?.lacksDemand ?? limited)) phase.reach = limited ? 'cut' : 'cut-before';
    else if (!isReviewed) phase.reach = 'unreviewed';
    phase.hasLostGuess = limited;
    phase.hasLeftOut = !holdsAll;
    phase.isIntact = false;
    return phase;
  }

  // The moves between phases.

  /** A stored element has gone. */
  withdraw(): void {
    if (this.name !== 'void') this.name = 'outdated';
    if (this.reach === 'whole') this.reach = 'unreviewed';
  }

  /** An item or a point has come, gone or changed. What the guesses have turned down may be needed now. */
  changeDemand(): void {
    this.withdraw();
    this.hasMissed = true;
  }

  /** A pin has come or gone, or there is a revision. */
  changeGoal(): void {
    this.withdraw();
    this.name = 'void';
  }

  rebuild(): void {
    this.name = 'reviewing';
    this.number++;
    this.hasLostGuess = this.hasMissed = false;
    if (this.reach === 'cut') this.reach = 'cut-before';
  }

  /** Every current element has been offered since that epoch began. */
  endReview(epoch: number): void {
    if (epoch !== this.number) return;
    this.reviewedEpoch = epoch;
    if (this.name === 'reviewing') this.name = 'settled';
    if (this.reach !== 'cut') this.reach = this.name === 'settled' ? 'whole' : 'unreviewed';
  }

  // The moves that give up a claim, in any phase.

  /**
   * An element that could be in an answer is not stored: it was turned down, dropped, or refused by `mayStore`, whose
   * caller then never offers it. A bound that was proved on the stored elements alone would be false from here on.
   */
  leaveOut(): void {
    this.hasLeftOut = true;
  }

  /** A stored element is dropped. In an outdated epoch it may be a new version that no guess has seen. */
  drop(): void {
    this.leaveOut();
    this.hasMissed ||= this.isOutdated;
  }

  /** A stored element has gone, or a revision wants other ones. */
  lose(): void {
    this.isIntact = false;
  }

  /** A limit has forced a guess out, or has kept an element from one. That voids the guarantee for this epoch. */
  hitLimit(): void {
    this.hasLostGuess = true;
  }

  /** A limit has kept out an element that may reach more than the stored ones do, so a share is not known. */
  cutDemand(): void {
    this.reach = 'cut';
  }

  // What may be claimed.

  /** Counts from 0. */
  get epoch(): number {
    return this.number;
  }

  get isSettled(): boolean {
    return this.name === 'settled';
  }

  /** True in `void` too. */
  get isOutdated(): boolean {
    return this.name === 'outdated' || this.name === 'void';
  }

  get isVoid(): boolean {
    return this.name === 'void';
  }

  /** True if the guarantee would hold, but for the stored elements that have gone. */
  get mayHaveHeirs(): boolean {
    const isWhole = !this.hasMissed && !this.hasLostGuess && !this.lacksDemand;
    return this.name === 'outdated' && this.reviewedEpoch === this.number && isWhole;
  }

  get isLimited(): boolean {
    return this.hasLostGuess;
  }

  /** True while every element that was offered, and could be in an answer, is stored or withdrawn. */
  get holdsAll(): boolean {
    return !this.hasLeftOut;
  }

  /** True after a restore too, which does not say. */
  get hasLostAny(): boolean {
    return !this.isIntact;
  }

  get knowsDemand(): boolean {
    return this.reach === 'whole';
  }

  get lacksDemand(): boolean {
    return this.reach === 'cut' || this.reach === 'cut-before';
  }

  /** `shareTarget` is what a share came to when the epoch began. Undefined while format 1 can hold the state. */
  toHeader(shareTarget: number | undefined): EpochHeader | undefined {
    const { number, isOutdated, lacksDemand } = this;
    if (number === 0 && !isOutdated && shareTarget === undefined) return undefined;
    const header = { number, target: shareTarget ?? null, isOutdated, isReviewed: this.reviewedEpoch === number };
    // A limited state that does not say is taken to lack some.
    return shareTarget !== undefined && (this.hasLostGuess || lacksDemand) ? { ...header, lacksDemand } : header;
  }
}

/** All but the moves. */
export type PhaseView = Omit<
  Phase,
  | 'withdraw'
  | 'changeDemand'
  | 'changeGoal'
  | 'rebuild'
  | 'endReview'
  | 'leaveOut'
  | 'drop'
  | 'lose'
  | 'hitLimit'
  | 'cutDemand'
>;
