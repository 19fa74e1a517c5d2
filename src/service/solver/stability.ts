import type { PublishedSolution } from '../monitor.js';
import type { Clock } from '../runtime/clock.js';
import type { Horizon } from './horizon.js';

/** A group that has not come to rest in this long is under steady change, and is judged as of an earlier time. */
const STEADY_MS = 10_000;
/** Later input may have left such a group short until the next review. It waits this long for a better moment. */
const SHORT_MS = 60_000;
/** About as many as the opening rounds of an idle search take. Further rounds run only while no input interrupts them. */
const SLICES_PER_EFFORT = 3300;

export type Standing = Pick<PublishedSolution, 'asOf' | 'stable'>;

/** A group's review and search, as of its last refresh. */
export interface Work {
  /** The epoch whose review is still to end, if any. */
  readonly awaitedEpoch: number | undefined;
  /** The last epoch that every input partition has been reviewed in. */
  readonly reviewedEpoch: number;
  readonly isSearching: boolean;
  readonly isShort: boolean;
  /** How many stored elements have gone so far. */
  readonly withdrawals: number;
}

/** Decides the `asOf` and `stable` of one group's solutions. */
export class Stability {
  /** What the last solution said. */
  published: Standing = { asOf: null, stable: false };
  /** The candidates offset at the last change of what is stored. */
  private changedAt: number;
  private changes = 0;
  private slices = 0;
  /** While the group is not at rest: the way to a solution that is stable as of an earlier time. */
  private round: { steps: Generator<void, void>; startedAt: number; asOf?: number } | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly horizon: Horizon,
    private readonly effort: number,
    public work: Work,
  ) {
    this.changedAt = horizon.offset;
  }

  /** True if input has come since the last solution, so that another could say a later time. */
  get isDated(): boolean {
    const { asOf = 0, movedAt = 0 } = this.horizon.accounted ?? {};
    return (this.published.asOf ?? 0) < Math.min(asOf, movedAt);
  }

  /** True if neither a review nor a search is to come, as of the last refresh. */
  get isIdle(): boolean {
    return this.work.awaitedEpoch === undefined && !this.work.isSearching;
  }

  goOnFrom({ asOf, stable }: Standing): void {
    this.published = { asOf, stable };
  }

  changed(): void {
    this.changes++;
    this.changedAt = this.horizon.offset;
  }

  searched(): void {
    this.slices++;
  }

  /** The group is not stable after all, until this epoch is reviewed. */
  reopen(awaitedEpoch: number): void {
    this.work = { ...this.work, awaitedEpoch };
    this.round = undefined;
  }

  /** What a solution would say now. Its `asOf` never goes back. */
  judge(): Standing {
    const { accounted } = this.horizon;
    const former = this.published.asOf;
    if (!accounted) return { asOf: former, stable: false };
    const isLevel = accounted.checked >= this.changedAt && !this.horizon.lagsSample;
    const isAtRest = this.isIdle && isLevel;
    if (isAtRest) this.round = undefined;
    else this.round ??= { steps: this.steps(), startedAt: this.clock.now() };
    const stable = isAtRest || this.isRoundOver();
    return { asOf: Math.max(former ?? 0, this.round?.asOf ?? accounted.asOf), stable };
  }

  publish(standing: Standing): void {
    this.published = standing;
    if (standing.stable) this.round = undefined;
  }

  private isRoundOver(): boolean {
    const { steps, startedAt } = this.round!;
    const { awaitedEpoch, isShort } = this.work;
    const patience = isShort && awaitedEpoch !== undefined ? SHORT_MS : STEADY_MS;
    return steps.next().done === true && this.clock.now() - startedAt >= patience;
  }

  /** Later input starts the review and the search again, but each builds on what the one before has found. */
  private *steps(): Generator<void, void> {
    yield* this.untilChecked();
    this.round!.asOf = this.horizon.accounted!.asOf;
    yield* this.untilChecked();
    const epoch = this.work.awaitedEpoch ?? -Infinity;
    while (this.work.awaitedEpoch !== undefined && this.work.reviewedEpoch < epoch) yield;
    const checking = this.horizon.offset;
    const enough = this.slices + SLICES_PER_EFFORT * this.effort;
    while (this.work.isSearching && this.slices < enough) yield;
    const isInterrupted = this.interruption();
    while (this.work.isSearching && !isInterrupted()) yield;
    yield* this.untilChecked(checking);
  }

  /** Returns a test of whether later input has started the search again. One that is left alone runs to its end. */
  private interruption(): () => boolean {
    const outside = (): string => `${this.horizon.accounted!.movedAt} ${this.work.withdrawals}`;
    const [changes, before] = [this.changes, outside()];
    return () => this.changes > changes && outside() !== before;
  }

  private *untilChecked(offset = this.horizon.offset): Generator<void> {
    while (this.horizon.accounted!.checked < offset) yield;
  }
}
