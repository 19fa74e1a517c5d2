import { Account } from './account.js';
import { Batch, type Taker } from './batch.js';
import { Proof } from './bounds/proof.js';
import { tableOf } from './demand-table.js';
import type { Assignment, DemandEntry, DemandRecord } from './demand.js';
import { nameOf, readElement, type Element } from './element.js';
import { describeValue, RecordError, UsageError } from './errors.js';
import { processClock } from './memory/probe.js';
import { type MemoryWatch, ProcessWatch } from './memory/watch.js';
import type { ItemBytes } from './objective.js';
import type { Problem, ProblemOptions } from './problem.js';
import { resolveProblem } from './resolve-problem.js';
import { ReviewPass, runPasses } from './review.js';
import { checkElement, checkFieldsExist } from './rules/checks.js';
import { readDemand } from './rules/demand-fields.js';
import { valueIn, withFields } from './rules/fields.js';
import { describeSampled } from './sample/describe.js';
import { Sample, type SavedSample } from './sample/sample.js';
import { Sampler } from './sample/sampler.js';
import { isSelf } from './sample/self.js';
import type { Deadline, Now } from './search/deadline.js';
import type { Searching } from './search/search.js';
import { runToEnd } from './search/steps.js';
import type { Solution } from './solution.js';
import { CoverState } from './state/cover-state.js';
import { describeSolution, type Stats } from './state/describe.js';
import { finishSteps } from './state/finish.js';
import { isListed, isPinned } from './state/id-lists.js';
import { Refiner } from './state/refiner.js';
import { Refresher } from './state/refresher.js';
import { Reprieve } from './state/reprieve.js';
import { answersOf, saveState } from './state/save.js';
import { adaptState, checkRevision, checkSavedState } from './state/saved-state.js';
import type { EngineState, GuessSummary, Screen, StateChanges, StoredElement } from './state/types.js';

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
  /** The time in milliseconds, for a `timeLimit`. By default it is the process's. */
  now?: Now;
  /** With `references: 'self'`: a sample that the caller keeps up and reports by `followSample`, or one to go on from. */
  sample?: Sample | SavedSample;
}

/** An id, a weight (default 1), and the payload under the objective's field, such as `items`. */
export interface ElementRecord {
  readonly id: string | number | bigint;
  readonly weight?: number;
}

/** Offers every current record. `offer` returns true if it stored the element. */
export type Review = (offer: <Shape extends ElementRecord>(record: Shape) => boolean) => Promise<void> | void;

function nameOrThrow(id: unknown): string {
  const name = nameOf(id);
  if (name !== undefined) return name;
  throw new RecordError('invalid-id', `the id must be a string or a number, not ${describeValue(id)}`);
}

/** SINGLE-PASS-COVER with a target, SINGLE-PASS-KNAPSACK with a budget, and refinement over what they store. */
export class Engine<Payload = unknown> implements Screen<Payload> {
  /** The steps of `prove`, for a review of your own. */
  readonly proof: Proof<Payload>;
  private readonly state: CoverState<Payload>;
  private readonly refiner: Refiner<Payload>;
  private readonly refresher: Refresher<Payload>;
  private readonly autoRefresh: boolean;
  private readonly isScreened: boolean;
  private readonly sampler: Sampler<Payload> | undefined;
  /** False while the elements come from a reader, which tells of a field that no record has. */
  private readsRecords = false;
  private pass: ReviewPass<Payload> | undefined;

  constructor(problem: ProblemOptions<Payload>, options: EngineOptions = {}) {
    const { memory = new ProcessWatch(), keepFallback: keepsFallback = false } = options;
    const asked = resolveProblem(problem);
    const given = options.sample;
    if (isSelf(asked.objective) && !(given instanceof Sample))
      this.sampler = new Sampler(asked.objective, given, (id) => this.followSample(id));
    const sample = given instanceof Sample ? given : this.sampler?.sample;
    const reprieve = options.isScreened || sample ? undefined : new Reprieve(asked, memory);
    this.isScreened = options.isScreened ?? false;
    this.state = new CoverState(asked, memory, { keepsFallback, inherits: this.isScreened, sample, reprieve });
    this.refiner = new Refiner(this.state, options.now ?? processClock);
    this.refresher = new Refresher(this.state, this.refiner);
    this.proof = new Proof(this.state, this.refresher);
    this.autoRefresh = options.autoRefresh ?? true;
    if (this.isScreened) this.state.leaveOut();
    if (options.trackChanges) this.state.store.trackChanges();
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
    const asked = resolveProblem(problem);
    const difference = checkSavedState(asked, saved);
    const { state: adapted, objective } = adaptState(asked, saved, difference);
    const engine = new Engine({ ...problem, objective }, { sample: saved.sample, ...options, trackChanges: false });
    const { state } = engine;
    const keepsSets = !difference.isRevised && !saved.header.epoch?.isOutdated;
    yield* state.load(adapted, { keepsSets });
    if (adapted.proof?.bound) engine.proof.restore(adapted.proof.bound);
    if (options.trackChanges) state.store.trackChanges(saved.elements);
    if (!keepsSets) {
      const hasNewValues = difference.hasNewValues || adapted.elements.length < saved.elements.length;
      state.revise(engine.problem, { hasNewValues });
      yield* engine.refresher.startEpoch();
    }
    return engine;
  }

  get problem(): Problem<Payload> {
    return this.state.asked;
  }

  /** Checks a record and offers it. True if it was stored. A RecordError leaves the engine as it was. */
  offer<Shape extends ElementRecord>(record: Shape): boolean {
    return this.offerElement(this.read(record));
  }

  /** `offer` for each record in turn, up to the first bad one. With vectors it is quicker. */
  offerAll<Shape extends ElementRecord>(records: Iterable<Shape>): void {
    const batch = new Batch<Payload>();
    try {
      for (const record of records) batch.offer(this, this.read(record));
    } finally {
      batch.flush();
    }
  }

  /** If defined, it can be shown the elements that `offerElement` gets next. */
  get lookAhead(): Taker<Payload>['lookAhead'] {
    return this.state.guesses.lookAhead;
  }

  /** Like `offer`, for an element that `readElement` has checked. */
  offerElement(element: Element<Payload>): boolean {
    return this.take(element, false);
  }

  /** The element no longer exists. True if it was stored; any other needs nothing. */
  withdraw(id: ElementRecord['id']): boolean {
    const name = nameOrThrow(id);
    this.pass?.forget(name);
    this.sampler?.withdraw(name);
    const element = this.element(name);
    if (element) this.state.withdraw(element);
    return element !== undefined;
  }

  /** An element's new version, whether or not the old one was stored. True if it is stored now. */
  replace<Shape extends ElementRecord>(record: Shape): boolean {
    return this.replaceElement(this.read(record));
  }

  /** Like `replace`, for an element that `readElement` has checked. */
  replaceElement(element: Element<Payload>): boolean {
    checkElement(this.problem, element);
    const differs = this.state.store.differsFromStored(element);
    if (differs === false) return true;
    this.pass?.forget(element.id);
    if (!differs) this.sampler?.offer(element, { replaces: true });
    if (differs) {
      this.state.check(element);
      this.withdraw(element.id);
    }
    return this.offerElement(element);
  }

  /** An item or a point is to be served, in place of any with its id. True if that changes the demand. */
  addDemand<Shape extends DemandRecord>(record: Shape): boolean {
    this.checkHasOwnDemand();
    const entry = readDemand(this.problem, record);
    return this.changeDemand(entry.id, entry);
  }

  /** An item or a point is to be served no more. True if it was in the demand. */
  removeDemand(id: DemandRecord['id']): boolean {
    this.checkHasOwnDemand();
    return this.changeDemand(nameOrThrow(id));
  }

  /** This id has come to the sample, changed or gone. True if that changes the references. */
  followSample(id: string): boolean {
    this.state.doubtAim();
    return this.changeDemand(id, this.state.aim!.sample.referenceOf(id));
  }

  /** The number of items or points that the demand lists. */
  get demandSize(): number {
    return this.state.demand?.entries.size ?? tableOf(this.problem.objective).entries().length;
  }

  demandEntry(id: string): DemandEntry | undefined {
    const { demand } = this.state;
    if (demand) return demand.entries.get(id);
    return tableOf(this.problem.objective)
      .entries()
      .find((entry) => entry.id === id);
  }

  /** With a `changeCost`: stores these elements, and takes them for the last answer returned. */
  startFrom(elements: readonly Element<Payload>[]): void {
    this.state.startFrom(elements, (element) => this.offerElement(element));
  }

  /** Makes up for withdrawals and other changes, and with `prove` finds a bound. It calls `readAll` once for each pass. */
  async review(readAll: Review): Promise<void> {
    const storedIds = (): string[] => this.state.store.list().map(({ id }) => id);
    await runPasses([this], this.problem, {
      begin: (_, round) =>
        round === 1 || this.proof.wantsPass || this.needsReview
          ? (this.pass = new ReviewPass(this, this.beginReview(), storedIds))
          : undefined,
      read: async (passes) => {
        try {
          await readAll((record) => {
            const element = this.read(record);
            const isStored = this.take(element, true);
            passes.get(this)!.see(element);
            return isStored;
          });
        } catch (error) {
          this.sampler?.abandonPass();
          throw error;
        } finally {
          this.pass = undefined;
        }
      },
    });
  }

  /** True until a review has made up for every change, and has refilled a sample that needs it. */
  get needsReview(): boolean {
    const sample = this.state.aim?.sample;
    if (sample) this.refresh();
    return !this.isReviewed || sample?.needsRefill === true;
  }

  /** For a review of your own: starts a new epoch if one is needed, and gives its number. Offer everything next. */
  beginReview(): number {
    this.sampler?.beginPass({ isFirst: this.state.isBlank });
    if (!this.sampler?.isDrawing) runToEnd(this.rebuildSteps());
    return this.state.phase.epoch;
  }

  /** Says that every current element has been offered since this epoch began. */
  endReview(epoch: number): void {
    const { sampler } = this;
    if (!sampler?.isDrawing) this.state.endReview(epoch);
    sampler?.endPass();
    if (sampler && !this.needsReview) this.growSample();
  }

  /** Once every element has had its chance: doubles a sample that is too small for the share. True if it did. */
  growSample(): boolean {
    return this.state.aim?.growSample() ?? false;
  }

  /** Goes on with another target, budget, ε, bound, list of ids, rule or demand, as `restore` does under a higher revision. */
  revise(problem: ProblemOptions<Payload>): void {
    const revised = resolveProblem(problem);
    const difference = checkRevision(this.problem, revised);
    this.state.revise(revised, difference);
    if (difference.hasNewDemand) this.proof.startOver();
    // The tally left out what the former budget and lists ruled out.
    this.proof.discard();
    this.state.leaveOut();
  }

  /** Frees memory: gives up guesses until this share of the stored elements is left. Solutions then say `limited`. */
  shed(keptShare: number): void {
    this.state.shed(keptShare);
  }

  /** Counts the times that the guesses were started afresh. */
  get epoch(): number {
    return this.state.phase.epoch;
  }

  /** True if the guesses have not yet followed a withdrawal, a pin, a share or the demand, as of the last refresh. */
  get needsRebuild(): boolean {
    return this.refresher.needsRebuild;
  }

  /** Says whether many more changes wait. While they do, withdrawals start a new epoch far less often. */
  setBehind(isBehind: boolean): void {
    this.refresher.isBehind = isBehind;
  }

  /** A refresh in short steps, which also starts a new epoch if one is needed at all, or if `force` says so. */
  *rebuildSteps({ force = false } = {}): Generator<void, void, void> {
    if (force) this.state.voidGuesses();
    yield* this.refresher.refresh({ rebuilds: true });
  }

  /** A refusal voids a bound that was not asked for, which rests on every element's being stored. */
  mayStore(element: Element<Payload>): boolean {
    const { problem, state } = this;
    const { id } = element;
    const differs = state.store.differsFromStored(element);
    if (differs !== undefined) return differs;
    if (this.sampler?.sample.keeps(id)) return true;
    if (isListed(problem, id)) return isPinned(problem, id);
    const matters =
      this.keepsAll || state.withdrawn.has(id) || state.guesses.reactsTo(element) || this.proof.isAffectedBy(element);
    if (!matters) state.leaveOut();
    return matters;
  }

  turnsDownItems(weight: number, items: ItemBytes): boolean {
    const { pins, withdrawn, asked } = this.state;
    const awaitsId = withdrawn.size > 0 || pins.length < (asked.pinned?.length ?? 0);
    const isRefused =
      !awaitsId && !this.keepsAll && !this.proof.isActive && this.state.guesses.turnsDownItems(weight, items);
    if (isRefused) this.state.leaveOut();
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
    return this.refiner.canImprove;
  }

  /** True if the search has ended while it was still gaining, which a note in the solution says. */
  get isCutOff(): boolean {
    return this.refiner.cutoff !== undefined;
  }

  /** Searches for a few milliseconds. True if the answer got better. */
  improve(): boolean {
    this.refresh();
    return this.canImprove && this.refiner.searchSlice(() => this.proof.bound.limit);
  }

  /** The answer so far, with no further search. */
  solution(): Solution {
    this.refresh();
    const { answer, bicriteria, guesses, pins, phase } = this.state;
    if (this.state.publish()) this.refiner.reweigh();
    const papers = bicriteria && { answer: bicriteria.answer, guess: guesses.scale.guess(bicriteria.exponent) };
    const estimate = this.state.aim?.estimate();
    const solution = describeSolution(this.problem, {
      answer,
      bicriteria: papers,
      pins,
      stats: this.stats(),
      known: this.problem.parts && { stored: this.stored(), hasAny: this.size > 0 },
      isReviewed: this.isReviewed,
      cutoff: this.refiner.cutoff,
      lacksDemand: phase.lacksDemand,
      knowsDemand: this.state.knowsDemand,
      bound: estimate ? undefined : this.proof.bound,
    });
    return estimate ? describeSampled(this.problem, solution, estimate) : solution;
  }

  /** The answer after a full local search. More elements may be offered afterwards. */
  finish(): Solution {
    const solution = runToEnd(this.finishSteps());
    if (this.readsRecords) checkFieldsExist(solution, { hasLostAny: this.state.phase.hasLostAny });
    return solution;
  }

  /** `finish` in short steps. Offer nothing until they end. */
  *finishSteps(deadline?: Deadline): Searching<Solution> {
    yield* this.rebuildSteps();
    deadline ??= this.refiner.startClock();
    yield* finishSteps({ refiner: this.refiner, proof: this.proof, prove: this.problem.prove }, deadline);
    return this.solution();
  }

  /** Who serves what in the answer so far, and what each of its elements is good for. */
  account(): Account<Payload> {
    this.refresh();
    const { answer, pins, store } = this.state;
    const chosen = [...pins, ...answer.elements].sort((a, b) => a.order - b.order);
    return new Account(this.problem.objective, chosen, store.list(), this.problem);
  }

  /** The nearest or most similar chosen element for each item or point, or for those of these ids that there are. */
  assignments(ids?: Iterable<DemandRecord['id']>): Assignment[] {
    const account = this.account();
    if (ids === undefined) return account.assignments();
    const names = new Set(Array.from(ids, nameOrThrow));
    const part = this.state.demand?.objectiveOver(names);
    return (part ? new Account(part, account.serving) : account).assignments().filter(({ item }) => names.has(item));
  }

  /** The stored elements, in order of arrival. */
  stored(): readonly StoredElement<Payload>[] {
    return this.state.store.list();
  }

  /** The number of stored elements. */
  get size(): number {
    return this.state.store.size;
  }

  stats(): Stats {
    const { guesses, store, phase } = this.state;
    const limited = phase.isLimited || phase.lacksDemand;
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
    return saveState(this.state, { proof: this.proof.save(), sample: this.sampler?.save() });
  }

  takeChanges(): StateChanges<Payload> {
    return { header: this.state.header, ...this.state.store.takeChanges(), ...answersOf(this.state) };
  }

  private take(element: Element<Payload>, isInPass: boolean): boolean {
    const { state, sampler } = this;
    if (state.hasRules) checkElement(state.asked, element);
    sampler?.offer(element);
    if (sampler?.isDrawing) {
      state.leaveOut();
      return false;
    }
    if (this.awaitsGuesses && state.isBlank) runToEnd(this.refresher.startEpoch());
    const isStored =
      state.offer(element) || (this.keepsAll && state.keepRefused(element, { waits: this.awaitsGuesses }));
    if (!this.isScreened) this.proof.witness(element, isStored, isInPass);
    if (isStored && this.autoRefresh) this.refresher.afterStoring();
    return isStored;
  }

  private checkHasOwnDemand(): void {
    if (!this.state.aim) return;
    throw new UsageError("with references: 'self' the elements are the demand, so offer or withdraw those");
  }

  private changeDemand(id: string, entry?: DemandEntry): boolean {
    const isChanged = this.state.changeDemand(id, entry);
    if (isChanged) this.proof.startOver();
    return isChanged;
  }

  private get keepsAll(): boolean {
    return this.awaitsGuesses || this.state.isReprieving;
  }

  /** Guesses for a former demand cannot judge an element. Behind a screen, a review is sure to bring it again. */
  private get awaitsGuesses(): boolean {
    return this.state.demand?.isAhead === true && !this.isScreened;
  }

  private get isReviewed(): boolean {
    const { state } = this;
    if (state.isStale && state.phase.isSettled) state.follow();
    return state.phase.isSettled && !this.needsRebuild && !this.sampler?.isDrawing;
  }

  private read(record: ElementRecord): Element<Payload> {
    if (typeof record !== 'object' || record === null) {
      throw new RecordError('invalid-payload', `an element must be an object, not ${describeValue(record)}`);
    }
    const { problem } = this;
    const { objective } = problem;
    const element = readElement(objective, record.id, record.weight, record[objective.field as keyof ElementRecord]);
    this.readsRecords = true;
    return this.state.hasRules ? withFields(problem, element, (field) => valueIn(record, field)) : element;
  }
}
