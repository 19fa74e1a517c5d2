import { Proof } from './bounds/proof.js';
import { nameOf, readElement, type Element } from './element.js';
import { describeValue, RecordError } from './errors.js';
import { type MemoryWatch, ProcessWatch } from './memory/watch.js';
import type { ItemBytes } from './objective.js';
import { resolveProblem, type Problem, type ProblemOptions } from './problem.js';
import { runToEnd } from './search/steps.js';
import type { Solution } from './solution.js';
import { idsOf } from './state/answer.js';
import type { CoverState } from './state/cover-state.js';
import { describeSolution, type Stats } from './state/describe.js';
import { Epochs } from './state/epochs.js';
import { fingerprintOf } from './state/fingerprint.js';
import { isListed, isPinned } from './state/id-lists.js';
import { Refresher } from './state/refresher.js';
import { ReviewPass } from './state/review-pass.js';
import { checkRevision, checkSavedState } from './state/saved-state.js';
import type { Answers, EngineState, GuessSummary, Screen, StateChanges, StoredElement } from './state/types.js';

export interface EngineOptions {
  /** Drop needless guesses while elements are offered. Turn it off to call `refresh` at times of your own. */
  autoRefresh?: boolean;
  /** Remember changes for `takeChanges`. */
  trackChanges?: boolean;
  /** Keep the met answer before the present one stored, for repairs. The first withdrawal turns it on too. */
  keepFallback?: boolean;
  /** Something else turns elements down first, so the caller tells `proof` of those that it must count. */
  isScreened?: boolean;
  /** Says when memory is short. By default the engine watches its process. */
  memory?: MemoryWatch;
}

/** An id, a weight (default 1), and the payload under the objective's field, such as `items`. */
export interface ElementRecord {
  readonly id: string | number | bigint;
  readonly weight?: number;
}

/** Offers every current record. `offer` returns true if it stored the element. */
export type Review = (offer: <Shape extends ElementRecord>(record: Shape) => boolean) => Promise<void> | void;

/** Each pass makes up for what the one before it changed, so only records that keep changing need more. */
const MAX_PASSES = { plain: 8, proving: 30 };

/** SINGLE-PASS-COVER with a target, SINGLE-PASS-KNAPSACK with a budget, and refinement over what they store. */
export class Engine<Payload = unknown> implements Screen<Payload> {
  /** The steps of `prove`, for a review of your own. */
  readonly proof: Proof<Payload>;
  private readonly epochs: Epochs<Payload>;
  private readonly state: CoverState<Payload>;
  private readonly refresher: Refresher<Payload>;
  private readonly autoRefresh: boolean;
  private readonly isScreened: boolean;
  private pass: ReviewPass<Payload> | undefined;

  constructor(problem: ProblemOptions<Payload>, options: EngineOptions = {}) {
    this.epochs = new Epochs(resolveProblem(problem), options.memory ?? new ProcessWatch());
    this.state = this.epochs.state;
    this.refresher = new Refresher(this.epochs);
    this.proof = new Proof(this.epochs, this.refresher);
    this.autoRefresh = options.autoRefresh ?? true;
    this.isScreened = options.isScreened ?? false;
    this.state.holdsAll = !this.isScreened;
    if (options.trackChanges) this.state.store.trackChanges();
    if (options.keepFallback) this.state.fallback = [];
  }

  /** An engine that goes on from what `save` gave. The problem must be the same, or a higher `revision` of it. */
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
    const { epochs, state } = engine;
    const isRevised = checkSavedState(engine.problem, saved);
    yield* epochs.load(saved, isRevised);
    engine.proof.load(isRevised ? undefined : saved.proof);
    if (state.fallback) state.fallback = saved.elements.filter((one) => !state.guesses.holds(one)).map(({ id }) => id);
    if (options.trackChanges) state.store.trackChanges(saved.elements);
    if (isRevised || saved.header.epoch?.isOutdated) {
      epochs.revise(engine.problem);
      yield* engine.refresher.startEpoch();
    }
    return engine;
  }

  get problem(): Problem<Payload> {
    return this.epochs.asked;
  }

  /** Checks a record and offers it. True if it was stored. A RecordError leaves the engine as it was. */
  offer<Shape extends ElementRecord>(record: Shape): boolean {
    return this.offerElement(this.read(record));
  }

  /** Like `offer`, for an element that `readElement` has checked. */
  offerElement(element: Element<Payload>): boolean {
    return this.take(element, false);
  }

  /** The element no longer exists. True if it was stored; any other needs nothing. */
  withdraw(id: ElementRecord['id']): boolean {
    const name = nameOf(id);
    if (name === undefined)
      throw new RecordError('invalid-id', `the id must be a string or a number, not ${describeValue(id)}`);
    this.pass?.forget(name);
    const element = this.element(name);
    if (element) this.epochs.withdraw(element);
    return element !== undefined;
  }

  /** An element's new version, whether or not the old one was stored. True if it is stored now. */
  replace<Shape extends ElementRecord>(record: Shape): boolean {
    return this.replaceElement(this.read(record));
  }

  /** Like `replace`, for an element that `readElement` has checked. */
  replaceElement(element: Element<Payload>): boolean {
    const differs = this.state.store.differsFromStored(element);
    if (differs === false) return true;
    this.pass?.forget(element.id);
    if (differs) {
      this.epochs.check(element);
      this.withdraw(element.id);
    }
    return this.offerElement(element);
  }

  /** With a `changeCost`: stores these elements, and takes them for the last answer returned. */
  startFrom(elements: readonly Element<Payload>[]): void {
    const { problem, state } = this;
    const allowed = elements.filter(({ id }) => !isListed(problem, id));
    state.changeCost?.publish(allowed);
    for (const element of allowed) if (!this.offerElement(element) && !this.has(element.id)) state.keepAside(element);
    const former = state.score([...new Set(allowed.flatMap(({ id }) => this.element(id) ?? []))]);
    if (allowed.length > 0 && former.weight <= (state.problem.budget ?? Infinity)) state.answer = former;
  }

  /** Makes up for withdrawals and other changes, and with `prove` finds a bound. It calls `readAll` once for each pass. */
  async review(readAll: Review): Promise<void> {
    for (let passes = 1; ; passes++) {
      const pass = (this.pass = new ReviewPass(this, this.state.store));
      try {
        await readAll((record) => {
          const element = this.read(record);
          const isStored = this.take(element, true);
          pass.see(element);
          return isStored;
        });
      } finally {
        this.pass = undefined;
      }
      pass.end();
      const wantsPass = this.proof.wantsPass || !this.isReviewed;
      if (!wantsPass || passes >= (this.problem.prove ? MAX_PASSES.proving : MAX_PASSES.plain)) return;
    }
  }

  /** For a review of your own: starts a new epoch if one is needed, and gives its number. Offer everything next. */
  beginReview(): number {
    runToEnd(this.rebuildSteps());
    return this.epochs.number;
  }

  /** Says that every current element has been offered since this epoch began. */
  endReview(epoch: number): void {
    if (epoch === this.epochs.number) this.epochs.isReviewed = true;
  }

  /** Goes on with another target, budget, ε, bound or list of ids, as `restore` does under a higher revision. */
  revise(problem: ProblemOptions<Payload>): void {
    const revised = resolveProblem(problem);
    checkRevision(this.problem, revised);
    this.epochs.revise(revised);
    // The tally left out what the former budget and lists ruled out.
    this.proof.discard();
    this.state.holdsAll = false;
  }

  /** Frees memory: gives up guesses until this share of the stored elements is left. Solutions then say `limited`. */
  shed(keptShare: number): void {
    this.state.shed(keptShare);
  }

  /** Counts the times that the guesses were started afresh. */
  get epoch(): number {
    return this.epochs.number;
  }

  /** True if the guesses have not yet followed a withdrawal, a pin or a share, as of the last refresh. */
  get needsRebuild(): boolean {
    return this.epochs.needsRebuild;
  }

  /** A refresh in short steps, which also starts a new epoch if one is needed at all, or if `force` says so. */
  *rebuildSteps({ force = false } = {}): Generator<void, void, void> {
    if (force) this.epochs.outdate();
    yield* this.refresher.refresh({ rebuilds: true });
  }

  mayStore(element: Element<Payload>): boolean {
    const { problem, state } = this;
    const { id } = element;
    const differs = state.store.differsFromStored(element);
    if (differs !== undefined) return differs;
    if (isListed(problem, id)) return isPinned(problem, id);
    const matters =
      this.epochs.withdrawn.has(id) || state.guesses.reactsTo(element) || this.proof.isAffectedBy(element);
    state.holdsAll &&= matters;
    return matters;
  }

  turnsDownItems(weight: number, items: ItemBytes): boolean {
    const { pins, withdrawn, asked } = this.epochs;
    const awaitsId = withdrawn.size > 0 || pins.length < (asked.pinned?.length ?? 0);
    const isRefused = !awaitsId && !this.proof.isActive && this.state.guesses.turnsDownItems(weight, items);
    if (isRefused) this.state.holdsAll = false;
    return isRefused;
  }

  get needsRefresh(): boolean {
    return this.state.isStale;
  }

  /** Runs UnconstrainedMax, greedy and pruning over what is new, and drops the guesses that are no longer needed. */
  refresh(): void {
    runToEnd(this.refreshSteps());
  }

  /** `refresh` in steps of a few milliseconds. Offer nothing until they end. */
  refreshSteps(): Generator<void, void, void> {
    return this.refresher.refresh();
  }

  /** False once the local search has spent its effort on the stored elements. */
  get canImprove(): boolean {
    return this.epochs.refiner.canImprove;
  }

  /** Searches for a few milliseconds. True if the answer got better. */
  improve(): boolean {
    this.refresh();
    return this.canImprove && this.epochs.refiner.searchSlice();
  }

  /** The answer so far, with no further search. */
  solution(): Solution {
    this.refresh();
    const { answer, bicriteria, guesses, changeCost } = this.state;
    const { pins, refiner } = this.epochs;
    if (changeCost?.publish(answer.elements)) refiner.reweigh();
    const papers = bicriteria && { answer: bicriteria.answer, guess: guesses.scale.guess(bicriteria.exponent) };
    return describeSolution(this.problem, {
      answer,
      bicriteria: papers,
      pins,
      stats: this.stats(),
      isReviewed: this.isReviewed,
      lacksDemand: this.epochs.lacksDemand,
      knowsDemand: this.epochs.knowsDemand,
      bound: this.proof.bound,
    });
  }

  /** The answer after a full local search. More elements may be offered afterwards. */
  finish(): Solution {
    runToEnd(this.rebuildSteps());
    const prove = (): void => runToEnd(this.proof.proveOnPool());
    if (this.canImprove) this.epochs.refiner.searchFully(prove);
    else prove();
    return this.solution();
  }

  /** The number of stored elements. */
  get size(): number {
    return this.state.store.size;
  }

  stats(): Stats {
    const { guesses, store } = this.state;
    const limited = this.state.limited || this.epochs.lacksDemand;
    return { guesses: guesses.live.length, storedWeight: store.weight, storedElements: store.size, limited };
  }

  guesses(): GuessSummary[] {
    const { guesses } = this.state;
    return guesses.live.map((guess) => guess.summary(guesses.scale));
  }

  has(id: string): boolean {
    return this.element(id) !== undefined;
  }

  element(id: string): StoredElement<Payload> | undefined {
    return this.state.store.get(id);
  }

  /** The ids in each of STREAM's sets on an exponent, or undefined above the ceiling. */
  setsAt(exponent: number): string[][] | undefined {
    return this.state.guesses.guessAt(exponent)?.sets.map((set) => set.elements.map((element) => element.id));
  }

  /** The whole state, ready for JSON.stringify. */
  save(): EngineState<Payload> {
    const { problem, state } = this;
    const { header } = this.epochs;
    const proof = this.proof.save();
    return {
      version: header.epoch ? 2 : 1,
      fingerprint: fingerprintOf(problem),
      ...(problem.revision && { revision: problem.revision }),
      header,
      elements: state.store.list(),
      ...this.answers(),
      ...(state.changeCost && { published: state.changeCost.publishedIds }),
      needsRefresh: state.isStale,
      ...(proof && { proof }),
    };
  }

  takeChanges(): StateChanges<Payload> {
    return { header: this.epochs.header, ...this.state.store.takeChanges(), ...this.answers() };
  }

  private take(element: Element<Payload>, isInPass: boolean): boolean {
    const isStored = this.epochs.offer(element);
    if (!this.isScreened) this.proof.witness(element, isStored, isInPass);
    if (isStored && this.autoRefresh) this.refresher.afterStoring();
    return isStored;
  }

  private get isReviewed(): boolean {
    if (this.state.isStale) this.epochs.followShare();
    return this.epochs.isReviewed && !this.epochs.needsRebuild;
  }

  private read(record: ElementRecord): Element<Payload> {
    if (typeof record !== 'object' || record === null) {
      throw new RecordError('invalid-payload', `an element must be an object, not ${describeValue(record)}`);
    }
    const { objective } = this.problem;
    return readElement(objective, record.id, record.weight, record[objective.field as keyof ElementRecord]);
  }

  private answers(): Answers {
    return { answer: idsOf(this.state.answer), bicriteria: idsOf(this.state.bicriteria?.answer) };
  }
}
