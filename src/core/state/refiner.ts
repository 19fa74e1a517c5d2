import { totalWeight } from '../element.js';
import type { Problem } from '../problem.js';
import { Deadline, type Now } from '../search/deadline.js';
import { Goal } from '../search/goal.js';
import { fill, prune } from '../search/greedy.js';
import { betterAnswer, indicesIn, refine } from '../search/refine.js';
import { PLANS } from '../search/schedule.js';
import { type Cutoff, Search, type Searching, type SearchOptions } from '../search/search.js';
import { WorkMeter, type Steps } from '../search/steps.js';
import { Subset } from '../search/subset.js';
import { answerOf, type Answer } from './answer.js';
import type { CoverState } from './cover-state.js';
import type { OpenDemand } from './open-demand.js';
import { residualOf, restOfTarget } from './residual.js';
import type { StoredElement } from './types.js';

/** A bound on the whole problem, as a cost of what the pins leave. */
const restOfBound = ({ target, paid }: Problem, bound: number): number =>
  target === undefined ? (paid?.value ?? 0) - bound : bound - (paid?.weight ?? 0);

/** Looks for a better answer among the stored elements. */
export class Refiner<Payload> {
  /** Of the last search, until the pool or the goal changes. */
  cutoff: Cutoff | undefined;
  private search: Search<Payload> | undefined;
  private deadline: Deadline | undefined;
  private isSearchOver = false;
  private refused: Answer<Payload> | undefined;

  constructor(
    private readonly state: CoverState<Payload>,
    private readonly now: Now,
  ) {}

  get canImprove(): boolean {
    const { isStale, goal, store, demand } = this.state;
    // A search would have to work a large demand out afresh, only for the next change to end it.
    if (demand?.open) return false;
    return (isStale || !this.isSearchOver) && this.refines && goal.effort > 0 && store.size > 0;
  }

  /** The problem's time limit, from now. */
  startClock(): Deadline {
    return Deadline.of(this.state.asked, this.now);
  }

  /** To be called when another answer has been published, since a running search has the former one's weights. */
  reweigh(): void {
    if (this.reweighing) this.search = undefined;
  }

  /** Greedy and pruning. `isInterim` says that another refresh will come before the answer is read. */
  *refine({ isInterim = false } = {}): Steps {
    const { state } = this;
    const other = state.bicriteria?.answer;
    this.search = this.deadline = this.cutoff = undefined;
    this.isSearchOver = false;
    if (state.demand?.open) return yield* this.serve(state.demand.open);
    if (other && !this.refines) return state.adopt(other);
    if (state.changeCost && state.goal.budget !== undefined) yield* this.fillUp();
    const starts = { last: this.asSeen(state.answer), other: other && this.asSeen(other), mayBeSlack: !!state.demand };
    this.consider(yield* refine(state.sought, this.pool(), { ...starts, isInterim }, state.random()));
  }

  /** A few milliseconds of local search. True if the answer got better. `bound` lets it end at the optimum. */
  searchSlice(bound: () => number | undefined): boolean {
    // A search that starts again for other weights has no new time.
    if (!this.search && this.deadline?.isOver) {
      this.endSearch();
      return false;
    }
    this.deadline ??= this.startClock();
    const search = (this.search ??= this.startSearch({ plan: PLANS.idle, deadline: this.deadline }, bound()));
    const isBetter = this.considerSearched(search.runSlice());
    this.noteCutoff(search);
    if (search.isDone) this.endSearch();
    return isBetter;
  }

  /** True if the answer got better. The pool stays whole until `endSearch`. */
  *searchFully(deadline: Deadline, bound: number | undefined): Searching<boolean> {
    const { prove } = this.state.goal;
    const search = this.startSearch({ plan: prove ? PLANS.proving : PLANS.usual, deadline }, bound);
    const isBetter = this.considerSearched(yield* search.runFully());
    this.noteCutoff(search);
    return isBetter;
  }

  /** Nothing is dropped while a search runs, since its next answer may use any element of its pool. */
  endSearch(): void {
    this.search = undefined;
    this.isSearchOver = true;
    this.state.tighten();
  }

  /** A budget always needs an answer that fits, which the paper's may not. */
  private get refines(): boolean {
    return this.state.goal.mode === 'target' || this.state.goal.budget !== undefined;
  }

  /** Set if the search works on stand-ins with other weights. */
  private get reweighing(): CoverState<Payload>['changeCost'] {
    return this.state.goal.budget === undefined ? this.state.changeCost : undefined;
  }

  private pool(): readonly StoredElement<Payload>[] {
    return this.reweighing?.standInsFor(this.state.pool()) ?? this.state.pool();
  }

  private asSeen(answer: Answer<Payload>): Answer<Payload> {
    return this.reweighing?.standInAnswer(answer) ?? answer;
  }

  /** What a longer search would gain on a sample says nothing of the other elements. */
  private noteCutoff({ cutoff }: Search<Payload>): void {
    this.cutoff = cutoff === 'gaining' && this.state.aim?.isActive ? undefined : cutoff;
  }

  /** A search can fit a sample ever better, and serve the other elements worse. */
  private considerSearched(found: Answer<Payload>): boolean {
    if (found === this.refused) return false;
    if (found === this.state.answer || !this.state.aim?.wouldFlatter(found)) return this.consider(found);
    this.refused = found;
    return false;
  }

  private consider(found: Answer<Payload>): boolean {
    const { state } = this;
    const { answer, changeCost, goal, store } = state;
    const isSame = ({ id }: StoredElement<Payload>, at: number): boolean => answer.elements[at]!.id === id;
    if (found === answer || (found.elements.length === answer.elements.length && found.elements.every(isSame)))
      return false;
    if (goal.budget !== undefined && changeCost?.isWorthIt(found, answer, goal.budget) === false) return false;
    const elements = found.elements.map(({ id }) => store.get(id)!);
    state.adopt({ ...found, elements, weight: totalWeight(elements) });
    return true;
  }

  /** Adds what the open part of a large demand calls for. What has become needless stays until the next epoch. */
  private *serve({ part, servedValue }: OpenDemand<Payload>): Steps {
    const { state } = this;
    const { asked, sought, answer, pins } = state;
    const chosen = new Set(answer.elements);
    const room = (sought.budget ?? Infinity) - answer.weight;
    const pool = state.isMet ? [] : state.pool().filter((element) => element.weight <= room && !chosen.has(element));
    if (pool.length === 0) return;
    const target = asked.target && restOfTarget(asked.target, servedValue);
    const rest = residualOf({ ...asked, objective: part(), target }, [...pins, ...chosen]);
    const subset = Subset.of(rest.objective, pool, new WorkMeter());
    yield* fill(subset, new Goal(rest));
    yield* prune(subset, new Goal(rest));
    if (subset.members.length > 0)
      this.consider(answerOf(sought, [...chosen, ...subset.members.map((at) => pool[at]!)]));
  }

  /** Spends what is left of the budget. That may be worth its change where a whole new answer is not. */
  private *fillUp(): Steps {
    const { sought, answer } = this.state;
    const pool = this.pool();
    const subset = Subset.of(sought.objective, pool, new WorkMeter());
    yield* subset.become(indicesIn(pool, answer));
    yield* fill(subset, new Goal(sought));
    this.consider(betterAnswer(sought, pool, subset.snapshot(), answer));
  }

  private startSearch(timing: Pick<SearchOptions, 'plan' | 'deadline'>, bound: number | undefined): Search<Payload> {
    const { state } = this;
    const { answer, sought } = state;
    // A short answer gets no search, so it would stay dear, and each better greedy one would replace half of it.
    const isSteadied = this.reweighing && sought.objective.monotone && answer.value < sought.target!;
    const problem = isSteadied ? { ...sought, target: answer.value } : sought;
    const leastCost = bound === undefined || this.reweighing ? undefined : restOfBound(sought, bound);
    return new Search(problem, this.pool(), this.asSeen(answer), { ...timing, random: state.random(), leastCost });
  }
}
