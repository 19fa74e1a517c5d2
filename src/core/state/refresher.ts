import { Goal, reaches } from '../search/goal.js';
import { runToEnd, type Steps } from '../search/steps.js';
import type { CoverState } from './cover-state.js';
import type { Refiner } from './refiner.js';

/** An automatic refresh waits for this much that is new, which keeps its cost in proportion. */
const AUTO_REFRESH = { leastElements: 32, shareOfStored: 0.3, shareIfInVain: 0.75 };
/** A refresh starts a new epoch once this share of the store has been withdrawn, or a share has moved by as much. */
const DRIFT = 0.1;
/** Under a backlog, an epoch that has lost elements goes on until this share of the store has come or gone in it. */
const BACKLOG_DRIFT = 0.5;
/** Each closes most of the gap between a sample's estimate and the share asked for. */
const AIMING_ROUNDS = 12;

/** Brings the answers up to date with the store, and decides how much of that is worth doing when. */
export class Refresher<Payload> {
  /** True while many more changes wait. */
  isBehind = false;
  private storedSinceRefresh = 0;
  /** The last automatic refresh dropped no guess, where a floor shows that refreshes are costly. */
  private wasInVain = false;
  /** As of the last refresh. */
  private wasMet = true;
  /** The order of the first element that was stored in this epoch. */
  private firstOrder = 0;

  constructor(
    private readonly state: CoverState<Payload>,
    private readonly refiner: Refiner<Payload>,
  ) {}

  /** True if the guesses have not yet followed a withdrawal, a pin, a share or the demand. */
  get needsRebuild(): boolean {
    return this.state.phase.isOutdated || this.state.drift > 0;
  }

  /** It starts a new epoch if one is overdue, and with `rebuilds` if one is needed at all. */
  *refresh({ rebuilds = false } = {}): Steps {
    const { state } = this;
    const isDue = (): boolean => !this.mayWait && (this.isRebuildOverdue || (rebuilds && this.needsRebuild));
    if (state.isStale && !(state.phase.isOutdated && isDue())) state.follow();
    if (isDue()) return yield* this.startEpoch();
    if (!state.isStale) return;
    if (!state.phase.isOutdated) yield* state.maximize();
    yield* this.updateAnswer();
    state.endRefresh();
    if (this.hasRepairFailed) yield* this.startEpoch();
    this.wasMet = new Goal(state.sought).isMetBy(state.answer);
  }

  *startEpoch(): Steps {
    const { state, refiner } = this;
    yield* state.rebuild(() => refiner.refine());
    this.firstOrder = state.header.nextOrder;
    yield* this.aim();
    yield* state.maximize();
    // Otherwise the rebuild has just refined it, and UnconstrainedMax gives no new start.
    if (state.goal.mode === 'bicriteria' || !state.goal.objective.monotone) yield* refiner.refine();
    state.tighten();
    state.endRefresh();
    this.wasMet = new Goal(state.sought).isMetBy(state.answer);
    this.storedSinceRefresh = 0;
  }

  /** Now and then, does the part of a refresh that can lower the ceiling. The rest waits until the solution is read. */
  afterStoring(): void {
    this.storedSinceRefresh++;
    if (!this.isDue()) return;
    const { state } = this;
    this.storedSinceRefresh = 0;
    if (!state.phase.isOutdated) state.follow();
    if (state.phase.isOutdated || this.isRebuildOverdue) {
      runToEnd(this.startEpoch());
    } else if (state.goal.mode === 'bicriteria') {
      if (state.goal.budget !== undefined) return;
      runToEnd(state.maximize());
      if (state.bicriteria) runToEnd(this.updateAnswer());
    } else if (this.mayMeetTarget()) {
      const { goal, guesses } = state;
      const { ceiling } = guesses;
      runToEnd(this.updateAnswer({ isInterim: true }));
      this.wasInVain = goal.budget !== undefined && goal.objective.floor !== undefined && guesses.ceiling === ceiling;
    }
  }

  /**
   * Under a backlog of changes, a new epoch would be outdated before its review, and would refill its sets with elements
   * that soon go too. It is needed only to free the store, and to let the ceiling fall.
   */
  private get mayWait(): boolean {
    if (!this.isBehind) return false;
    const { phase, drift, backlog, store, demand, header } = this.state;
    if (!phase.isOutdated || phase.isVoid || demand || drift > DRIFT) return false;
    return Math.max(backlog, header.nextOrder - this.firstOrder) <= BACKLOG_DRIFT * store.size;
  }

  private get isRebuildOverdue(): boolean {
    const { phase, drift, backlog, store, demand, aim } = this.state;
    // An aim moves at the end of a refresh, which must leave nothing for the next one to do.
    return (
      phase.isVoid || (drift > DRIFT && !aim?.isActive) || backlog > DRIFT * store.size || demand?.isOverdue === true
    );
  }

  /** True if a repair could not do with the stored elements, so the others are needed soon. */
  private get hasRepairFailed(): boolean {
    const { phase, sought, answer, demand } = this.state;
    if (!phase.isOutdated || sought.mode !== 'target' || new Goal(sought).isMetBy(answer)) return false;
    // A demand that stays out of reach would end every epoch at its next change. A large one's epoch would hold up the news.
    return !demand?.isAhead || (this.wasMet && !demand.open);
  }

  private *updateAnswer({ isInterim = false } = {}): Steps {
    yield* this.refiner.refine({ isInterim });
    yield* this.aim();
    this.state.tighten();
    this.storedSinceRefresh = 0;
  }

  /** Where the references are a sample, serves as many of them as it takes for the share to hold beyond them. */
  private *aim(): Steps {
    for (let round = 0; round < AIMING_ROUNDS && this.state.takeAim({ mayLower: round === 0 }); round++)
      yield* this.refiner.refine();
  }

  private isDue(): boolean {
    const { leastElements, shareOfStored, shareIfInVain } = AUTO_REFRESH;
    const { state } = this;
    // A refresh may free enough to spare the guarantee.
    if (state.isAtLimit && !state.phase.isLimited) return true;
    // A sample changes with nearly every element at first, and each epoch works it out afresh.
    const least = state.aim && state.demand!.isAhead ? state.aim.sample.capacity : leastElements;
    return (
      this.storedSinceRefresh >= Math.max(least, state.store.size * (this.wasInVain ? shareIfInVain : shareOfStored))
    );
  }

  private mayMeetTarget(): boolean {
    const { goal, answer, guesses } = this.state;
    const { target, objective } = goal;
    if (target === undefined || !objective.monotone || reaches(answer.value, target)) return true;
    // With κ = ∞ the first set takes every gain, so it is worth as much as the whole stream.
    const top = guesses.live.at(-1);
    return top === undefined || guesses.scale.guess(top.to) < Infinity || reaches(top.sets[0]!.value, target);
  }
}
