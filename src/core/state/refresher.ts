import { reaches } from '../search/goal.js';
import { runToEnd, type Steps } from '../search/steps.js';
import type { CoverState } from './cover-state.js';
import type { Epochs } from './epochs.js';

/** An automatic refresh waits for this much that is new, which keeps its cost in proportion. */
const AUTO_REFRESH = { leastElements: 32, shareOfStored: 0.3 };

/** Brings the answers up to date with the store, and decides how much of that is worth doing when. */
export class Refresher<Payload> {
  private readonly state: CoverState<Payload>;
  private storedSinceRefresh = 0;

  constructor(private readonly epochs: Epochs<Payload>) {
    this.state = epochs.state;
  }

  /** It starts a new epoch if one is overdue, and with `rebuilds` if one is needed at all. */
  *refresh({ rebuilds = false } = {}): Steps {
    const { epochs, state } = this;
    if (state.isStale) epochs.followShare();
    if (epochs.isRebuildDue || (rebuilds && epochs.needsRebuild)) return yield* this.startEpoch();
    if (!state.isStale) return;
    if (!state.isOutdated) yield* state.algorithm.maximize(state.random());
    yield* this.updateAnswer();
    state.isStale = false;
    if (epochs.hasRepairFailed) yield* this.startEpoch();
  }

  *startEpoch(): Steps {
    const { epochs, state } = this;
    epochs.followShare();
    yield* epochs.rebuild();
    yield* state.algorithm.maximize(state.random());
    // Otherwise the rebuild has just refined it, and UnconstrainedMax gives no new start.
    if (state.problem.mode === 'bicriteria' || !state.problem.objective.monotone) yield* epochs.refiner.refine();
    state.tighten();
    state.isStale = false;
    this.storedSinceRefresh = 0;
  }

  /** Now and then, does the part of a refresh that can lower the ceiling. The rest waits until the solution is read. */
  afterStoring(): void {
    this.storedSinceRefresh++;
    if (!this.isDue()) return;
    const { epochs, state } = this;
    const { problem, algorithm } = state;
    this.storedSinceRefresh = 0;
    epochs.followShare();
    if (state.isOutdated || epochs.isRebuildDue) {
      runToEnd(this.startEpoch());
    } else if (problem.mode === 'bicriteria') {
      if (problem.budget !== undefined) return;
      runToEnd(algorithm.maximize(state.random()));
      if (state.bicriteria) runToEnd(this.updateAnswer());
    } else if (this.mayMeetTarget()) {
      runToEnd(this.updateAnswer());
    }
  }

  private *updateAnswer(): Steps {
    yield* this.epochs.refiner.refine();
    this.state.tighten();
    this.storedSinceRefresh = 0;
  }

  private isDue(): boolean {
    const { leastElements, shareOfStored } = AUTO_REFRESH;
    const { state } = this;
    // A refresh may free enough to spare the guarantee.
    if (state.isAtLimit && !state.limited) return true;
    return this.storedSinceRefresh >= Math.max(leastElements, state.store.size * shareOfStored);
  }

  private mayMeetTarget(): boolean {
    const { problem, answer, guesses } = this.state;
    const { target, objective } = problem;
    if (target === undefined || !objective.monotone || reaches(answer.value, target)) return true;
    // With κ = ∞ the first set takes every gain, so it is worth as much as the whole stream.
    const top = guesses.live.at(-1);
    return top === undefined || guesses.scale.guess(top.to) < Infinity || reaches(top.sets[0]!.value, target);
  }
}
