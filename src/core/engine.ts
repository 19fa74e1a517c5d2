import { describeSolution, idsOf, type Stats } from './state/answer.js';
import { updateBicriteria } from './paper/single-pass-cover.js';
import { CoverState } from './state/cover-state.js';
import { readElement, type Element } from './element.js';
import { describeValue, RecordError } from './errors.js';
import { reaches } from './search/goal.js';
import type { ItemBytes } from './objective.js';
import { fingerprintOf, resolveProblem, type Problem, type ProblemOptions } from './problem.js';
import { createRandom, type Random } from './search/random.js';
import { refine } from './search/refine.js';
import { IDLE_ROUNDS, ONE_ROUND, Search } from './search/search.js';
import { checkSavedState } from './state/saved-state.js';
import type { Solution } from './solution.js';
import type { Answers, EngineState, GuessSummary, Screen, StateChanges, StoredElement } from './state/types.js';
import { runToEnd, type Steps } from './search/steps.js';

export interface EngineOptions {
  /** Drop needless guesses while elements are offered. Turn it off to call `refresh` at times of your own. */
  autoRefresh?: boolean;
  /** Remember changes for `takeChanges`. */
  trackChanges?: boolean;
}

/** An id, a weight (default 1), and the payload under the objective's field, such as `items`. */
export interface ElementRecord {
  readonly id: string | number | bigint;
  readonly weight?: number;
}

/** An automatic refresh waits for this much that is new, which keeps its cost in proportion. */
const AUTO_REFRESH = { leastElements: 32, shareOfStored: 0.3 };

/** SINGLE-PASS-COVER with a target, SINGLE-PASS-KNAPSACK with a budget, and refinement over what they store. */
export class Engine<Payload = unknown> implements Screen<Payload> {
  readonly problem: Problem<Payload>;
  private readonly state: CoverState<Payload>;
  private readonly autoRefresh: boolean;
  private isStale = false;
  private storedSinceRefresh = 0;
  private search: Search<Payload> | undefined;
  private isSearchOver = false;

  constructor(problem: ProblemOptions<Payload>, options: EngineOptions = {}) {
    this.problem = resolveProblem(problem);
    this.state = new CoverState(this.problem);
    this.autoRefresh = options.autoRefresh ?? true;
    if (options.trackChanges) this.state.store.trackChanges();
  }

  /** An engine that goes on from what `save` gave. The problem must be the same. */
  static restore<Payload>(
    problem: ProblemOptions<Payload>,
    saved: EngineState<Payload>,
    options: EngineOptions = {},
  ): Engine<Payload> {
    return runToEnd(Engine.restoreSteps(problem, saved, options));
  }

  /** `restore` in short steps. */
  static *restoreSteps<Payload>(
    problem: ProblemOptions<Payload>,
    saved: EngineState<Payload>,
    options: EngineOptions = {},
  ): Generator<void, Engine<Payload>, void> {
    const engine = new Engine(problem, { ...options, trackChanges: false });
    checkSavedState(engine.problem, saved);
    yield* engine.state.load(saved);
    engine.isStale = saved.needsRefresh ?? false;
    if (options.trackChanges) engine.state.store.trackChanges();
    return engine;
  }

  /** Checks a record and offers it. True if it was stored. A RecordError leaves the engine as it was. */
  offer<Shape extends ElementRecord>(record: Shape): boolean {
    if (typeof record !== 'object' || record === null) {
      throw new RecordError('invalid-payload', `an element must be an object, not ${describeValue(record)}`);
    }
    const { objective } = this.problem;
    const payload = record[objective.field as keyof Shape];
    return this.offerElement(readElement(objective, record.id, record.weight, payload));
  }

  /** Like `offer`, for an element that `readElement` has checked. */
  offerElement(element: Element<Payload>): boolean {
    const { state } = this;
    const places = state.ladder.placesFor(element);
    const { outgrowingValue } = state.ladder;
    if ((places.length === 0 && outgrowingValue === 0) || state.store.get(element.id) !== undefined) return false;

    this.isStale = true;
    this.search = undefined;
    this.isSearchOver = false;
    if (outgrowingValue > 0) state.tighten(outgrowingValue);
    if (!state.keep(element, places)) return false;
    this.storedSinceRefresh++;
    if (this.autoRefresh && this.isRefreshDue()) this.dropNeedlessGuesses();
    return true;
  }

  mayStore(element: Element<Payload>): boolean {
    return this.state.store.differsFromStored(element) ?? this.state.ladder.reactsTo(element);
  }

  turnsDownItems(weight: number, items: ItemBytes): boolean {
    return this.state.ladder.turnsDownItems(weight, items);
  }

  get needsRefresh(): boolean {
    return this.isStale;
  }

  /** Runs UnconstrainedMax, greedy and pruning over what is new, and drops the guesses that are no longer needed. */
  refresh(): void {
    runToEnd(this.refreshSteps());
  }

  /** `refresh` in steps of a few milliseconds. Offer nothing until they end. */
  *refreshSteps(): Generator<void, void, void> {
    if (!this.isStale) return;
    const { problem, state } = this;
    state.bicriteria = yield* updateBicriteria(problem, state.ladder, state.bicriteria, this.random());
    yield* this.updateAnswer();
    this.isStale = false;
  }

  /** False once the local search has spent its effort on the stored elements. */
  get canImprove(): boolean {
    return !this.isSearchOver && this.refines && this.problem.effort > 0 && this.state.store.size > 0;
  }

  /** Searches for a few milliseconds. True if the answer got better. */
  improve(): boolean {
    this.refresh();
    if (!this.canImprove) return false;
    const before = this.state.answer;
    const search = (this.search ??= this.startSearch(IDLE_ROUNDS));
    this.state.answer = search.runSlice();
    if (search.isDone) this.endSearch();
    return this.state.answer !== before;
  }

  /** The answer so far, with no further search. */
  solution(): Solution {
    this.refresh();
    const { answer, bicriteria, ladder } = this.state;
    const papers = bicriteria && { answer: bicriteria.answer, guess: ladder.scale.guess(bicriteria.exponent) };
    return describeSolution(this.problem, answer, papers, this.stats());
  }

  /** The answer after a full local search. More elements may be offered afterwards. */
  finish(): Solution {
    this.refresh();
    if (this.canImprove) {
      this.state.answer = this.startSearch(ONE_ROUND).runToEnd();
      this.endSearch();
    }
    return this.solution();
  }

  stats(): Stats {
    const { ladder, store, limited } = this.state;
    return { guesses: ladder.guesses.length, storedWeight: store.weight, storedElements: store.size, limited };
  }

  guesses(): GuessSummary[] {
    const { ladder } = this.state;
    return ladder.guesses.map((guess) => guess.summary(ladder.scale));
  }

  has(id: string): boolean {
    return this.element(id) !== undefined;
  }

  element(id: string): StoredElement<Payload> | undefined {
    return this.state.store.get(id);
  }

  /** The ids in each of STREAM's sets on an exponent, or undefined above the ceiling. */
  setsAt(exponent: number): string[][] | undefined {
    return this.state.ladder.guessAt(exponent)?.sets.map((set) => set.elements.map((element) => element.id));
  }

  /** The whole state, ready for JSON.stringify. */
  save(): EngineState<Payload> {
    const { header, store } = this.state;
    const fingerprint = fingerprintOf(this.problem);
    return { version: 1, fingerprint, header, elements: store.list(), ...this.answers(), needsRefresh: this.isStale };
  }

  takeChanges(): StateChanges<Payload> {
    return { header: this.state.header, ...this.state.store.takeChanges(), ...this.answers() };
  }

  private answers(): Answers {
    return { answer: idsOf(this.state.answer), bicriteria: idsOf(this.state.bicriteria?.answer) };
  }

  /** A budget always needs an answer that fits, which the paper's may not. */
  private get refines(): boolean {
    return this.problem.mode === 'target' || this.problem.budget !== undefined;
  }

  private *updateAnswer(): Steps {
    const { problem, state } = this;
    const other = state.bicriteria?.answer;
    state.answer =
      other && !this.refines
        ? other
        : yield* refine(problem, state.store.pool(), { last: state.answer, other }, this.random());
    state.tighten();
    this.storedSinceRefresh = 0;
  }

  private isRefreshDue(): boolean {
    const { leastElements, shareOfStored } = AUTO_REFRESH;
    const { state } = this;
    // A refresh may free enough to spare the guarantee.
    if (state.isAtLimit && !state.limited) return true;
    return this.storedSinceRefresh >= Math.max(leastElements, state.store.size * shareOfStored);
  }

  /** Only the part of a refresh that can lower the ceiling. The rest waits until someone reads the solution. */
  private dropNeedlessGuesses(): void {
    const { problem, state } = this;
    this.storedSinceRefresh = 0;
    if (problem.mode === 'bicriteria') {
      if (problem.budget !== undefined) return;
      state.bicriteria = runToEnd(updateBicriteria(problem, state.ladder, state.bicriteria, this.random()));
      if (state.bicriteria) runToEnd(this.updateAnswer());
    } else if (this.mayMeetTarget()) {
      runToEnd(this.updateAnswer());
    }
  }

  private mayMeetTarget(): boolean {
    const { target, objective } = this.problem;
    if (target === undefined || !objective.monotone || reaches(this.state.answer.value, target)) return true;
    // With κ = ∞ the first set takes every gain, so it is worth as much as the whole stream.
    const top = this.state.ladder.guesses.at(-1);
    return top === undefined || this.state.ladder.scale.guess(top.to) < Infinity || reaches(top.sets[0]!.value, target);
  }

  private startSearch(rounds: readonly number[]): Search<Payload> {
    return new Search(this.problem, this.state.store.pool(), this.state.answer, { random: this.random(), rounds });
  }

  /** Nothing is dropped while a search runs, since its next answer may use any element of its pool. */
  private endSearch(): void {
    this.search = undefined;
    this.isSearchOver = true;
    this.state.tighten();
  }

  private random(): Random {
    return createRandom(this.problem.seed, this.state.nextOrder);
  }
}
