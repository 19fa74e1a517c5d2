import type { Element } from '../../core/element.js';
import type { Engine } from '../../core/engine.js';
import { isPinned } from '../../core/state/id-lists.js';
import type { Correction } from '../corrections.js';
import { GroupState, type SavedGroup } from '../follower/group-state.js';
import { sourceOf, type Candidate, type Signal } from '../formats/candidate.js';
import type { Stub } from '../formats/stub.js';
import { SMALL_GROUP } from '../memory/guard.js';
import type { PublishedSolution, WithdrawalCause } from '../monitor.js';
import type { Context } from '../runtime/context.js';
import type { OutgoingRecord } from '../topics/log.js';
import { GroupEngine } from './group-engine.js';
import { GroupHistory } from './group-history.js';
import { GroupProof } from './group-proof.js';
import { GroupPublisher } from './group-publisher.js';
import { GroupRecords, type Publishing } from './group-records.js';
import { GroupRows, type RowsOwner } from './group-rows.js';
import type { GroupSetting } from './group-setting.js';
import type { PartitionGoal } from './partition-goal.js';
import { RebuildTimer } from './rebuild-timer.js';
import type { Work } from './stability.js';
import { Vacancy } from './vacancy.js';

/** One group's engine, and what of it has yet to be written. */
export class GroupSolver {
  /** True while there is something for the next transaction. */
  isUnsaved: boolean;
  searching: boolean;
  answerSize: number;
  /** Its candidates before this offset are solved, though other groups' may not be. */
  solvedTo: number;
  /** Set by the `save` that frees the group, after which nothing more of it may be used. */
  stub: Stub | undefined;
  private deferred: (() => void)[] | undefined;
  private proof: GroupProof | undefined;
  private savedEpoch: number;
  /** True if the search had ended when the engine was loaded, which a restored engine does not know. */
  private isSearched = false;
  private readonly holder: GroupEngine;
  private readonly records: GroupRecords;
  private readonly history: GroupHistory;
  private readonly rows: GroupRows | undefined;
  private readonly rebuild: RebuildTimer;
  private readonly publisher: GroupPublisher;
  private readonly vacancy: Vacancy;

  constructor(
    private readonly context: Context,
    private readonly setting: GroupSetting,
    private saved?: SavedGroup,
  ) {
    this.holder = new GroupEngine(context, setting);
    if (!saved) {
      this.holder.create();
      this.startProof();
    }
    const isProvedAnew = saved && Boolean(setting.goal.problem.prove) !== Boolean(saved.proof?.prices);
    this.searching = isProvedAnew || (saved?.header.searching ?? false);
    this.savedEpoch = saved?.header.epoch?.number ?? 0;
    this.records = new GroupRecords(context, setting.name, setting.partition);
    this.history = new GroupHistory(saved?.header.history);
    this.rows = context.rules.isChanging ? this.createRows(saved) : undefined;
    this.rebuild = new RebuildTimer(context.clock, { isDue: this.history.unsettledSince !== null });
    this.answerSize = saved?.header.answerSize ?? 0;
    this.solvedTo = saved?.header.solvedTo ?? 0;
    const work = this.workIn(this.history.unsettledSince === null ? undefined : this.savedEpoch, false);
    const { records, history, rows } = this;
    const parts = {
      engine: () => this.engine,
      objective: () => this.holder.problem.objective,
      isProved: () => !this.proof?.isDue && !this.proof?.isWaiting,
      records,
      history,
      caveats: rows?.caveats,
    };
    this.publisher = new GroupPublisher(context, setting, parts, { saved, work });
    this.isUnsaved = !saved || this.publisher.isHeld;
    this.vacancy = new Vacancy(context.clock);
    this.vacancy.hasLost = history.withdrawals > 0;
    this.vacancy.update({ isEmpty: saved?.header.elements === 0 && setting.mayFree(setting.name) });
  }

  /** A freed group that returns. It starts a new epoch when it is loaded. */
  static fromStub(context: Context, setting: GroupSetting, stub: Stub, latest?: PublishedSolution): GroupSolver {
    const group = new GroupSolver(context, setting, GroupState.fromStub(setting.name, stub).snapshot());
    group.publishAgain();
    group.publisher.recallStub(stub, latest);
    return group;
  }

  get name(): string {
    return this.setting.name;
  }

  /** True if it would be stable as of a later time than it has said. */
  get isDated(): boolean {
    const { stability } = this.publisher;
    return !this.isUnsaved && stability.isDated && stability.judge().stable === true;
  }

  get isLoaded(): boolean {
    return this.holder.loaded !== undefined;
  }

  /** A proof lives in its engine. */
  get canUnload(): boolean {
    return !this.proof && this.isLoaded && this.engine.size <= SMALL_GROUP;
  }

  /** By the clock's `now`: when an element expires, or a new epoch, a write of the tables or its freeing is due. */
  get dueAt(): number {
    const { clock, rules } = this.context;
    const dueAt = Math.min(this.rebuild.dueAt, this.vacancy.dueAt, this.publisher.tables?.dueAt ?? Infinity);
    if (rules.windowMs === Infinity) return dueAt;
    return Math.min(dueAt, clock.now() + this.rows!.expiresIn);
  }

  /** Must come before anything that needs the engine. It waits until then so that taking over quiet groups is quick. */
  *load(): Generator<void, void, void> {
    if (this.isLoaded) return;
    const { holder, saved, deferred = [] } = this;
    const { hasMissedDemand } = holder;
    const size = yield* holder.load(saved);
    this.startProof();
    if (hasMissedDemand) this.proof?.giveUp();
    this.isSearched = !this.searching && !hasMissedDemand;
    if (saved) {
      const pins = saved.elements.map(({ id }) => id).filter((id) => isPinned(holder.problem, id));
      this.records.goOnFrom(saved, [...saved.answer, ...pins]);
    }
    this.saved = this.deferred = undefined;
    if (this.engine.epoch !== this.savedEpoch || this.engine.size !== size) this.publishAgain();
    for (const work of deferred) work();
  }

  /** For a group that has nothing unsaved. */
  unload(): void {
    this.holder.unload();
  }

  /** What concerns every group must not load them all at once, so it waits for the next transaction at the latest. */
  onceLoaded(work: () => void): void {
    if (this.isLoaded) return work();
    (this.deferred ??= []).push(work);
    this.isUnsaved = true;
  }

  shed(keptShare: number): void {
    this.onceLoaded(() => this.engine.shed(keptShare));
    this.publishAgain();
  }

  /** If it proves to be empty, it is freed at once. */
  freeIfEmpty(): void {
    this.vacancy.hasLost = true;
  }

  recall(latest: PublishedSolution | undefined): void {
    this.publisher.recall(latest);
  }

  /** To be called when more of the input is accounted for. */
  followHorizon(): void {
    this.publisher.tables?.arm();
    this.isUnsaved ||= this.publisher.isRipe || this.isSpent;
  }

  /** True if the element was stored. It may throw a RecordError. */
  offer(element: Element, candidate: Candidate): boolean {
    const { engine, rows } = this;
    const replace = (isAnew: boolean): boolean =>
      this.take(element, candidate, () => engine.replaceElement(element), isAnew);
    const isStored = rows ? rows.upsert(element, sourceOf(candidate), replace) : this.add(element, candidate);
    if (this.publisher.unseen.see(element.id)) this.publishAgain();
    if (this.publisher.keepRow(element, candidate, isStored)) this.isUnsaved = true;
    // One that came again as it was has a new source to save.
    if (isStored || engine.needsRefresh) this.isUnsaved = true;
    return isStored;
  }

  /** For a candidate that is not offered. In a table it still ends the version before it. */
  endFormerVersion(candidate: Candidate, { isUnusable = false } = {}): void {
    if (this.context.rules.isTable)
      this.rows!.end({ id: candidate.element.id, cause: 'replaced', by: sourceOf(candidate), isUnusable });
  }

  /** For state that an earlier release misread. Without a correction only the objective has changed. */
  migrate(correct: Correction | undefined): void {
    this.proof?.giveUp();
    if (correct) this.holder.correct(correct);
    this.unsettle();
  }

  /** To be called once the demand's rows have changed for this id. */
  followDemand(id: string): void {
    const { holder } = this;
    // What a sample holds back moves only the estimate.
    if (!holder.followDemand(id)) return holder.sample && this.publishAgain();
    this.proof?.giveUp();
    this.rebuild.outdate();
    this.vacancy.hasLost = true;
    this.publisher.tables?.demandChanged(id);
    this.publishAgain();
  }

  dropProof(): void {
    this.proof?.giveUp();
    this.isUnsaved = true;
  }

  /** Starts a new epoch, and so a review. */
  unsettle(): void {
    this.rebuild.demand();
    this.publishAgain();
  }

  revise(goal: PartitionGoal, former: PartitionGoal): void {
    const { holder, publisher } = this;
    this.proof?.giveUp();
    if (goal.reading.key === former.reading.key) holder.revise(goal.problem);
    else for (const id of holder.reread(goal, publisher.rows)) this.countWithdrawal(id, 'deleted');
    publisher.follow(goal, former);
    this.isUnsaved = true;
  }

  obey(signal: Exclude<Signal, { kind: 'Goal' }>): void {
    const { engine, history } = this;
    if (signal.kind === 'Withdrawal') return this.rows?.end(signal);
    if (signal.kind === 'Truncate') {
      this.rows?.followTruncates();
    } else if (signal.kind === 'Unsettle') {
      if (signal.onlyGroup !== undefined) this.publisher.holdUntil(engine.epoch + 1);
      this.unsettle();
    } else if (signal.kind === 'PriceMarker') {
      if (this.proof?.mark(signal)) this.publishAgain();
      this.isUnsaved = true;
    } else {
      const reviewed = history.mark(signal);
      engine.endReview(reviewed);
      if (reviewed === engine.epoch) this.publishAgain();
      this.isUnsaved = true;
    }
  }

  *doWhatIsDue(): Generator<void> {
    if (this.dueAt > this.context.clock.now()) return;
    yield* this.load();
    this.rows?.expire();
    if (this.rebuild.ring()) this.isUnsaved = true;
    if (this.publisher.tables?.ring()) this.isUnsaved = true;
    if (this.vacancy.ring()) this.isUnsaved = true;
  }

  publishAgain(): void {
    this.isUnsaved = this.publisher.hasNews = true;
  }

  /** One slice of the idle search, or new prices if the member has time for a review. */
  *search({ mayPrice }: { mayPrice: boolean }): Generator<void> {
    yield* this.load();
    const { engine, proof } = this;
    // New elements wait for their refresh in `save`, which can yield, and which starts the search again.
    this.searching = false;
    if (engine.needsRefresh) return;
    if (mayPrice && proof?.isDue) {
      yield* proof.price();
      this.isUnsaved = true;
    } else if (engine.improve() || engine.isCutOff) {
      this.publishAgain();
    }
    this.publisher.stability.searched();
    this.searching = this.canImprove;
    if (!this.searching) this.isUnsaved = true;
  }

  /** Refreshes, and adds what changed to `out`. If that is not committed, this solver must be dropped. */
  *save(out: OutgoingRecord[], publishing: Publishing): Generator<void> {
    yield* this.load();
    const { engine, publisher, records, rows } = this;
    const { stability } = publisher;
    if (publisher.rows?.fetchMissing(engine, this.history.reviewedEpoch)) this.rebuild.demand();
    engine.setBehind(publishing.isBehind);
    yield* this.refresh();
    const changes = engine.takeChanges();
    for (const id of rows?.takeRenewed(changes) ?? [])
      records.writeElement(out, { id, element: engine.element(id)!, source: rows!.sourceOf(id) });
    const recordsBefore = out.length;
    yield* records.writeChanges(out, changes, engine, (id) => rows?.sourceOf(id));
    const guesses = engine.guesses();
    records.writeSummaries(out, guesses, changes, engine);
    this.proof?.noteGap();
    if (this.proof?.takeMove()) this.publisher.hasNews = true;
    // The end of a search can drop guesses and elements, which a solution counts.
    if (out.length > recordsBefore) this.publisher.answerChanged();
    publisher.followStore(out, changes.removed);

    const { epoch } = changes.header;
    const awaitsEpoch = engine.needsRebuild || this.holder.sample?.needsRefill === true;
    const isUnsettled = awaitsEpoch || epoch?.isReviewed === false;
    this.history.unsettledSince = isUnsettled ? (this.history.unsettledSince ?? this.context.clock.wallTime()) : null;
    this.searching = this.canImprove;
    this.answerSize = changes.answer.length;
    const awaitedEpoch = isUnsettled ? engine.epoch + Number(awaitsEpoch) : undefined;
    const wasShort = stability.work.isShort;
    stability.work = this.workIn(awaitedEpoch, wasShort);
    // Any earlier, the elements that would make up for a shortfall may be on their way.
    if (this.holder.sample?.canGrow && stability.judge().stable && engine.growSample())
      stability.reopen(engine.epoch + 1);
    this.vacancy.update({ isEmpty: this.isEmpty && publishing.notes.group !== this.setting.name });
    const isLast = this.isSpent;
    yield* publisher.publish(out, publishing, { isLast });
    if (isLast) return this.free(out, changes.header.nextOrder);
    // A repair that has just missed the target needs its review at once.
    if (stability.work.isShort && !wasShort && engine.needsRebuild && this.setting.demand) this.rebuild.hurry();

    for (const entry of this.proof?.takeChanges() ?? []) records.writeEntry(out, entry);
    records.writeHeader(out, {
      ...changes.header,
      ...(epoch && { history: this.history.saved }),
      caveats: rows?.caveats.saved,
      unseen: publisher.unseen.saved,
      heldUntil: publisher.heldUntil,
      solvedTo: this.solvedTo > this.setting.horizon.solved ? this.solvedTo : undefined,
      elements: engine.stats().storedElements,
      guesses: guesses.length,
      answerSize: changes.answer.length,
      bicriteriaSize: changes.bicriteria.length,
      searching: stability.work.isSearching,
    });
    this.isUnsaved = !publisher.isHeld && publisher.tables?.isCutShort === true;
    yield;
  }

  private get engine(): Engine {
    return this.holder.loaded!;
  }

  /** A row whose update is a dead letter keeps the group, whose solutions name it. */
  private get isEmpty(): boolean {
    const { engine, rows, setting } = this;
    if (engine.size > 0 || engine.stats().limited || rows?.caveats.saved?.unusable.length) return false;
    return setting.mayFree(setting.name);
  }

  /** True if it is empty, and neither a review, nor the input so far, nor a takeover could bring it an element. */
  private get isSpent(): boolean {
    if (!this.vacancy.isOver || this.publisher.isHeld || this.solvedTo > this.setting.horizon.solved) return false;
    const { stability } = this.publisher;
    return stability.isIdle && stability.judge().stable === true;
  }

  private get canImprove(): boolean {
    return !this.isSearched && (this.engine.canImprove || this.proof?.isDue === true);
  }

  private workIn(awaitedEpoch: number | undefined, isShort: boolean): Work {
    const isSearching = this.searching || this.proof?.isWaiting === true;
    const { reviewedEpoch, withdrawals } = this.history;
    return { awaitedEpoch, reviewedEpoch, isSearching, isShort, withdrawals };
  }

  private free(out: OutgoingRecord[], nextOrder: number): void {
    const { engine, proof, publisher, records } = this;
    proof?.giveUp();
    for (const entry of proof?.takeChanges() ?? []) records.writeEntry(out, entry);
    const asOf = publisher.stability.published.asOf!;
    this.stub = records.writeStub(out, { asOf, epoch: engine.epoch, nextOrder, proofVersion: proof?.version });
  }

  private createRows(saved: SavedGroup | undefined): GroupRows {
    const owner: RowsOwner = {
      engine: () => this.engine,
      hasPublished: (id) => this.records.hasPublished(id),
      countWithdrawal: (id, cause) => this.countWithdrawal(id, cause),
      publishAgain: () => this.publishAgain(),
    };
    return new GroupRows(this.context, this.setting.truncations, owner, saved);
  }

  private startProof(): void {
    const { context, engine, saved, setting } = this;
    const { prove, atMost } = setting.goal.problem;
    if (prove || atMost || saved?.proof) this.proof = new GroupProof(context, setting.name, engine, saved?.proof);
    // The bound must go in the same transaction as the first candidate that is not counted.
    if (!prove && saved?.proof?.prices) this.isUnsaved = true;
  }

  /** True if the element is newly stored. */
  private take(element: Element, candidate: Candidate, offer: () => boolean, isAnew = false): boolean {
    if (this.proof?.count(element, candidate, isAnew)) [this.isUnsaved, this.isSearched] = [true, false];
    const isStored = offer();
    return (candidate.isBargain === true && this.engine.proof.storeBargain(element)) || isStored;
  }

  private add(element: Element, candidate: Candidate): boolean {
    const { engine } = this;
    if (this.take(element, candidate, () => engine.offerElement(element))) return true;
    if (candidate.isReview || !engine.has(element.id) || !engine.mayStore(element)) return false;
    this.setting.tally.counts.conflicts++;
    if (this.publisher.noteConflict(candidate)) this.publishAgain();
    return false;
  }

  private countWithdrawal(id: string, cause: WithdrawalCause): void {
    this.publisher.tables?.withdrawn(id);
    this.setting.tally.withdrew(cause);
    this.history.withdrawals++;
    this.rebuild.outdate();
    this.isUnsaved = this.vacancy.hasLost = true;
  }

  private *refresh(): Generator<void> {
    const { engine, rebuild } = this;
    const { clock, events } = this.context;
    const start = clock.now();
    const { needsRefresh } = engine;
    yield* rebuild.isRinging ? engine.rebuildSteps({ force: rebuild.isDemanded }) : engine.refreshSteps();
    const isNewEpoch = engine.epoch !== this.savedEpoch;
    this.savedEpoch = engine.epoch;
    rebuild.refreshed(engine, isNewEpoch ? clock.now() - start : undefined);
    if (isNewEpoch) this.setting.tally.counts.rebuilds++;
    if (!needsRefresh && !isNewEpoch) return;
    events.emit('refreshed', (clock.now() - start) / 1000);
    this.publisher.stability.changed();
    this.isSearched = false;
    this.publisher.answerChanged();
  }
}
