import type { Element } from '../../core/element.js';
import { Engine, type EngineOptions } from '../../core/engine.js';
import type { Problem } from '../../core/problem.js';
import type { Solution } from '../../core/solution.js';
import { fingerprintOf } from '../../core/state/fingerprint.js';
import { isPinned } from '../../core/state/id-lists.js';
import type { EngineState, StateChanges } from '../../core/state/types.js';
import type { SavedGroup } from '../follower/group-state.js';
import type { Candidate, Signal } from '../formats/candidate.js';
import type { Truncations } from '../input-rules.js';
import { SMALL_GROUP } from '../memory/guard.js';
import type { PublishedSolution, WithdrawalCause } from '../monitor.js';
import type { Context } from '../runtime/context.js';
import type { OutgoingRecord } from '../topics/log.js';
import { GroupHistory } from './group-history.js';
import { GroupProof } from './group-proof.js';
import { GroupRecords, type Publishing } from './group-records.js';
import { conflictNote, INCOMPLETE_NOTE, isConflictNote } from './notes.js';
import { RebuildTimer } from './rebuild-timer.js';
import { Sources } from './sources.js';
import type { Tally } from './tally.js';

/** A member whose clock is this far ahead may have left an element out of its tally as expired. */
const CLOCK_SKEW_MS = 5000;
const NO_BOUND = { lowerBound: null, upperBound: null, gap: null };

export interface GroupSetting {
  readonly name: string;
  readonly partition: number;
  readonly problem: Problem;
  readonly tally: Tally;
  readonly truncations: Truncations;
}

/** One group's engine, and what of it has yet to be written. */
export class GroupSolver {
  /** True while there is something for the next transaction. */
  isUnsaved: boolean;
  searching: boolean;
  private isUnpublished: boolean;
  private loaded: Engine | undefined;
  /** In place of an engine that was unloaded. */
  private unloaded: EngineState | undefined;
  private deferred: (() => void)[] | undefined;
  private problem: Problem;
  private proof: GroupProof | undefined;
  private savedEpoch: number;
  private isOutdated = false;
  private conflict: string | undefined;
  private readonly records: GroupRecords;
  private readonly history: GroupHistory;
  private readonly sources: Sources | undefined;
  private readonly rebuild: RebuildTimer;

  constructor(
    private readonly context: Context,
    private readonly setting: GroupSetting,
    private saved?: SavedGroup,
  ) {
    this.problem = setting.problem;
    if (!saved) this.start(new Engine(setting.problem, this.engineOptions));
    this.isUnsaved = this.isUnpublished = !saved;
    const isProvedAnew = saved && Boolean(setting.problem.prove) !== Boolean(saved.proof?.prices);
    this.searching = isProvedAnew || (saved?.header.searching ?? false);
    this.savedEpoch = saved?.header.epoch?.number ?? 0;
    this.records = new GroupRecords(context, setting.name, setting.partition);
    this.history = new GroupHistory(saved?.header.history);
    this.sources = context.rules.isChanging ? new Sources(saved?.sources) : undefined;
    this.rebuild = new RebuildTimer(context.clock, { isDue: this.history.unsettledSince !== null });
  }

  get isLoaded(): boolean {
    return this.loaded !== undefined;
  }

  /** A proof lives in its engine. */
  get canUnload(): boolean {
    return !this.proof && this.loaded !== undefined && this.loaded.size <= SMALL_GROUP;
  }

  /** By the clock's `now`: when an element expires or a new epoch is due. */
  get dueAt(): number {
    const { clock, rules } = this.context;
    if (!this.sources || rules.windowMs === Infinity) return this.rebuild.dueAt;
    return Math.min(this.rebuild.dueAt, clock.now() + this.sources.oldest + rules.windowMs - clock.wallTime());
  }

  /** Must come before anything that needs the engine. It waits until then so that taking over quiet groups is quick. */
  *load(): Generator<void> {
    if (this.loaded) return;
    const { saved, problem, deferred = [] } = this;
    const state = this.unloaded ?? { ...saved!, version: 2, fingerprint: fingerprintOf(problem), proof: undefined };
    this.start(yield* Engine.restoreSteps(problem, state, this.engineOptions));
    if (saved) {
      const pins = saved.elements.map(({ id }) => id).filter((id) => isPinned(problem, id));
      this.records.goOnFrom(saved, [...saved.answer, ...pins]);
    }
    this.saved = this.unloaded = this.deferred = undefined;
    if (this.engine.epoch !== this.savedEpoch || this.engine.size !== state.elements.length) this.publishAgain();
    for (const work of deferred) work();
  }

  /** For a group that has nothing unsaved. */
  unload(): void {
    this.unloaded = this.engine.save();
    this.loaded = undefined;
  }

  /** What concerns every group must not load them all at once, so it waits for the next transaction at the latest. */
  onceLoaded(work: () => void): void {
    if (this.loaded) return work();
    (this.deferred ??= []).push(work);
    this.isUnsaved = true;
  }

  shed(keptShare: number): void {
    this.onceLoaded(() => this.engine.shed(keptShare));
    this.publishAgain();
  }

  /** Takes over what only the former owner's last solution says. */
  recall(latest: PublishedSolution | undefined): void {
    this.conflict = latest?.notes.find(isConflictNote);
    this.records.lastSeen = latest;
  }

  /** True if the element was stored. It may throw a RecordError. */
  offer(element: Element, candidate: Candidate): boolean {
    const isStored = this.sources ? this.upsert(element, candidate, this.sources) : this.add(element, candidate);
    if (this.engine.needsRefresh) this.isUnsaved = true;
    return isStored;
  }

  withdraw(id: string, cause: WithdrawalCause): void {
    if (this.engine.withdraw(id)) this.countWithdrawal(cause);
  }

  revise(problem: Problem): void {
    this.engine.revise((this.problem = problem));
    this.proof?.giveUp();
    this.isUnsaved = true;
  }

  obey(signal: Exclude<Signal, { kind: 'Goal' }>): void {
    const { engine, history, setting } = this;
    if (signal.kind === 'Withdrawal') return this.withdraw(signal.id, signal.cause);
    if (signal.kind === 'Truncate') {
      for (const id of this.sources?.take((source) => setting.truncations.removed(source)) ?? [])
        this.withdraw(id, 'deleted');
    } else if (signal.kind === 'Unsettle') {
      this.rebuild.demand();
      this.publishAgain();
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
    const { clock, rules } = this.context;
    if (this.dueAt > clock.now()) return;
    yield* this.load();
    const now = clock.wallTime();
    if (this.sources && rules.isExpired(this.sources.oldest, now)) {
      for (const id of this.sources.take(({ timestamp }) => rules.isExpired(timestamp, now)))
        this.withdraw(id, 'expired');
    }
    if (this.rebuild.ring()) this.isUnsaved = true;
  }

  publishAgain(): void {
    this.isUnsaved = this.isUnpublished = true;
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
    } else if (engine.improve()) {
      this.publishAgain();
    }
    this.searching = this.canImprove;
    if (!this.searching) this.isUnsaved = true;
  }

  /** Refreshes, and adds what changed to `out`. If that is not committed, this solver must be dropped. */
  *save(out: OutgoingRecord[], { notes, encoder }: Publishing): Generator<void> {
    yield* this.load();
    const { engine, records, sources } = this;
    yield* this.refresh();
    const changes = engine.takeChanges();
    if (sources) this.saveSources(out, changes, sources);
    const recordsBefore = out.length;
    yield* records.writeChanges(out, changes, engine, (id) => sources?.get(id));
    const guesses = engine.guesses();
    records.writeSummaries(out, guesses, changes, engine);
    if (this.proof?.takeMove()) this.isUnpublished = true;
    // The end of a search can drop guesses and elements, which a solution counts.
    if (this.isUnpublished || out.length > recordsBefore) records.publish(out, this.solution(notes), encoder);

    const { epoch } = changes.header;
    const isUnsettled = engine.needsRebuild || epoch?.isReviewed === false;
    this.history.unsettledSince = isUnsettled ? (this.history.unsettledSince ?? this.context.clock.wallTime()) : null;
    this.searching = this.canImprove;
    for (const entry of this.proof?.takeChanges() ?? []) records.writeEntry(out, entry);
    records.writeHeader(out, {
      ...changes.header,
      ...(epoch && { history: this.history.saved }),
      elements: engine.stats().storedElements,
      guesses: guesses.length,
      answerSize: changes.answer.length,
      bicriteriaSize: changes.bicriteria.length,
      searching: this.searching || this.proof?.isWaiting === true,
    });
    this.isUnsaved = this.isUnpublished = false;
    yield;
  }

  private get engine(): Engine {
    return this.loaded!;
  }

  private get engineOptions(): EngineOptions {
    const { memory, rules } = this.context;
    return { autoRefresh: false, trackChanges: true, isScreened: true, keepFallback: rules.isChanging, memory };
  }

  private get canImprove(): boolean {
    return this.engine.canImprove || this.proof?.isDue === true;
  }

  private start(engine: Engine): void {
    const { context, saved, setting } = this;
    this.loaded = engine;
    if (setting.problem.prove || saved?.proof) this.proof = new GroupProof(context, setting.name, engine, saved?.proof);
    // The bound must go in the same transaction as the first candidate that is not counted.
    if (!setting.problem.prove && saved?.proof?.prices) this.isUnsaved = true;
  }

  /** True if the element is newly stored. */
  private take(element: Element, candidate: Candidate, offer: () => boolean, isAnew = false): boolean {
    if (this.proof?.count(element, candidate, isAnew)) this.isUnsaved = true;
    const isStored = offer();
    return (candidate.isBargain === true && this.engine.proof.storeBargain(element)) || isStored;
  }

  private add(element: Element, candidate: Candidate): boolean {
    const { engine } = this;
    const { inputPartition: partition, inputOffset: offset, isReview } = candidate;
    if (this.take(element, candidate, () => engine.offerElement(element))) return true;
    if (isReview || !engine.has(element.id) || !engine.mayStore(element)) return false;
    this.setting.tally.counts.conflicts++;
    if (this.conflict !== undefined) return false;
    this.conflict = conflictNote(element.id);
    this.context.logger.warn({ group: this.setting.name, partition, offset }, this.conflict);
    this.publishAgain();
    return false;
  }

  private upsert(element: Element, candidate: Candidate, sources: Sources): boolean {
    const { engine } = this;
    const { clock, rules } = this.context;
    const { id } = element;
    const source = {
      partition: candidate.inputPartition,
      offset: candidate.inputOffset,
      timestamp: candidate.timestamp!,
    };
    const isExpired = rules.isExpired(source.timestamp, clock.wallTime());
    if (isExpired || this.setting.truncations.removed(source)) {
      if (rules.isTable) this.withdraw(id, isExpired ? 'expired' : 'deleted');
      return false;
    }
    const former = engine.element(id);
    if (former && !rules.isTable && sources.get(id)!.timestamp > source.timestamp) return false;
    const isAnew = former && rules.isExpired(sources.get(id)!.timestamp, clock.wallTime() + CLOCK_SKEW_MS);
    const isStored = this.take(element, candidate, () => engine.replaceElement(element), isAnew);
    if (former && engine.element(id) !== former) this.countWithdrawal('replaced');
    if (!isStored) return false;
    sources.set(id, source);
    this.isUnsaved = true;
    return true;
  }

  private countWithdrawal(cause: WithdrawalCause): void {
    this.setting.tally.withdrew(cause);
    this.history.withdrawals++;
    this.isUnsaved = this.isOutdated = true;
  }

  private *refresh(): Generator<void> {
    const { engine, rebuild } = this;
    const { clock, events } = this.context;
    const start = clock.now();
    const { needsRefresh } = engine;
    yield* rebuild.isRinging ? engine.rebuildSteps({ force: rebuild.isDemanded }) : engine.refreshSteps();
    const isNewEpoch = engine.epoch !== this.savedEpoch;
    this.savedEpoch = engine.epoch;
    if (isNewEpoch) this.isOutdated = false;
    rebuild.refreshed(engine, { isOutdated: this.isOutdated, rebuildMs: isNewEpoch ? clock.now() - start : undefined });
    if (isNewEpoch) this.setting.tally.counts.rebuilds++;
    if (!needsRefresh && !isNewEpoch) return;
    events.emit('refreshed', (clock.now() - start) / 1000);
    this.isUnpublished = true;
  }

  /** Forgets the sources of elements that have gone, and writes those of elements that came again as they were. */
  private saveSources(out: OutgoingRecord[], { added, removed }: StateChanges, sources: Sources): void {
    for (const { id } of added) sources.unsaved.delete(id);
    for (const id of removed) if (!this.engine.has(id)) sources.delete(id);
    for (const id of sources.unsaved) {
      const element = this.engine.element(id);
      if (element) this.records.writeElement(out, { id, element, source: sources.get(id) });
      else sources.delete(id);
    }
    sources.unsaved.clear();
  }

  private solution(notes: readonly string[]): Solution {
    const solution = this.engine.solution();
    const voiding = this.history.isComplete ? notes : [...notes, INCOMPLETE_NOTE];
    const all = [...solution.notes, ...voiding, ...(this.conflict === undefined ? [] : [this.conflict])];
    return { ...solution, ...(voiding.length > 0 && { ...NO_BOUND, settled: false }), notes: all };
  }
}
