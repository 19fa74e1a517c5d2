import { withDemand } from '../demand-table.js';
import type { DemandEntry } from '../demand.js';
import type { Element } from '../element.js';
import type { MemoryWatch } from '../memory/watch.js';
import { singlePassCover } from '../paper/single-pass-cover.js';
import { singlePassKnapsack } from '../paper/single-pass-knapsack.js';
import type { GuessesView, SinglePass, SinglePassState } from '../paper/single-pass.js';
import type { Problem } from '../problem.js';
import { Doubts } from '../rules/doubts.js';
import { withParts } from '../rules/goal-parts.js';
import { constraintOf, hasRules } from '../rules/options.js';
import { lackOf, withinLimits } from '../rules/parts.js';
import { Aim, AIM_SLACK } from '../sample/aim.js';
import type { Sample } from '../sample/sample.js';
import { reaches } from '../search/goal.js';
import { createRandom, type Random } from '../search/random.js';
import type { Steps } from '../search/steps.js';
import type { Answer, Bicriteria } from './answer.js';
import type { ChangeCost } from './change-cost.js';
import { DemandBook, type DemandBookView } from './demand-book.js';
import { ElementStore, type StoreView } from './element-store.js';
import { Epoch } from './epoch.js';
import { canInherit, placesOfHeirs } from './heirs.js';
import { Holdings, type Parts } from './holdings.js';
import { allPinsAmong, checkPinsFit, isExcluded, isListed, isPinned, pinsAmong, pinsFit } from './id-lists.js';
import { Keepers } from './keepers.js';
import { ELEMENTS_PER_STEP, loadParts } from './load.js';
import { Phase, type PhaseView } from './phase.js';
import { fromSource } from './pool-source.js';
import type { Reprieve } from './reprieve.js';
import { residualOf } from './residual.js';
import { suits } from './saved-state.js';
import { withAim, withShareOf } from './share.js';
import type { EngineState, Place, StateHeader, StoredElement } from './types.js';

interface StateOptions {
  readonly keepsFallback: boolean;
  /** An epoch may inherit the sets of the last one, and so go without a review. */
  readonly inherits: boolean;
  readonly sample?: Sample;
  readonly reprieve?: Reprieve;
}

/**
 * The one owner of all that an engine remembers. The algorithms, the search and the proof read it through its getters,
 * and change it only by its methods. `Phase` has the life cycle that those go through.
 */
export class CoverState<Payload> implements SinglePassState<Payload> {
  private readonly parts: Parts<Payload>;
  private readonly holdings: Holdings<Payload>;
  private readonly inherits: boolean;
  private current: Problem<Payload>;
  private storedPins: readonly StoredElement<Payload>[] = [];
  private book: DemandBook<Payload> | undefined;
  /** Every element asks this, and the problem's options are slower to read. */
  hasRules: boolean;
  /** Undefined unless the references are the elements themselves. */
  readonly aim: Aim<Payload> | undefined;

  constructor(
    problem: Problem<Payload>,
    memory: MemoryWatch,
    { keepsFallback, inherits, sample, reprieve }: StateOptions,
  ) {
    const doubts = new Doubts();
    this.inherits = inherits && !sample;
    this.hasRules = hasRules(problem);
    this.current = withParts(problem.share === undefined ? problem : withShareOf(problem, []), doubts, () => []);
    this.book = problem.objective.demand?.table?.isChanging ? this.createBook() : undefined;
    this.aim = sample && new Aim(this, sample);
    const store = new ElementStore<Payload>();
    const epoch = new Epoch(this.current, []);
    const keepers = new Keepers(epoch.goal, store);
    if (keepsFallback) keepers.fallback = [];
    this.parts = { store, keepers, doubts, epoch, phase: new Phase(), nextOrder: 0, isStale: false };
    this.holdings = new Holdings(this.parts, memory, reprieve);
  }

  // What may be read.

  /** The user's problem. Its demand, and what a share comes to, are as of the last refresh. */
  get asked(): Problem<Payload> {
    return this.current;
  }

  /** What the guesses are for. */
  get goal(): Problem<Payload> {
    return this.parts.epoch.goal;
  }

  /** What the answer is for: the goal, but for a share or a demand that has moved since the epoch began. */
  get sought(): Problem<Payload> {
    return this.parts.keepers.sought;
  }

  get phase(): PhaseView {
    return this.parts.phase;
  }

  get store(): StoreView<Payload> {
    return this.parts.store;
  }

  get guesses(): GuessesView<Payload> {
    return this.parts.epoch.guesses;
  }

  /** Undefined unless the demand is one that changes. */
  get demand(): DemandBookView<Payload> | undefined {
    return this.book;
  }

  /** True if the stored elements reach all of the demand that any current element does. */
  get knowsDemand(): boolean {
    const { phase, book } = this;
    const { demand } = this.asked;
    if (phase.knowsDemand || !book) return phase.knowsDemand;
    return phase.holdsAll || (demand !== undefined && reaches(demand.reachable, demand.total));
  }

  /** True until an element is offered. */
  get isBlank(): boolean {
    return this.parts.nextOrder === 0 && this.phase.holdsAll;
  }

  /** How many elements have come or gone that the guesses could not follow. */
  get backlog(): number {
    return this.withdrawn.size + this.parts.epoch.waiting;
  }

  /** By order. */
  get pins(): readonly StoredElement<Payload>[] {
    return this.storedPins;
  }

  /** The ids that the guesses still hold, though their elements have gone. */
  get withdrawn(): Pick<ReadonlySet<string>, 'has' | 'size'> {
    return this.parts.epoch.withdrawn;
  }

  /** Without the pins. */
  get answer(): Answer<Payload> {
    return this.parts.keepers.answer;
  }

  get answerCost(): number {
    return this.changeCost?.costOf(this.answer) ?? this.answer.weight;
  }

  get isMet(): boolean {
    return this.parts.keepers.isMet;
  }

  get meetsShares(): boolean {
    const { answer, sought } = this;
    return !answer.lack || lackOf({ ...sought.parts!, minimums: [] }, answer.elements) === 0;
  }

  get bicriteria(): Bicriteria<Payload> | undefined {
    return this.parts.keepers.bicriteria;
  }

  get witnessValue(): number {
    return this.parts.keepers.witness?.value ?? 0;
  }

  get bargains(): ReadonlySet<string> {
    return this.parts.keepers.bargains;
  }

  get changeCost(): Readonly<Omit<ChangeCost<Payload>, 'publish' | 'withdraw'>> | undefined {
    return this.parts.keepers.changeCost;
  }

  /** True if the answers do not yet take every change into account. */
  get isStale(): boolean {
    return this.parts.isStale;
  }

  get isAtLimit(): boolean {
    return this.holdings.isAtLimit;
  }

  get isReprieving(): boolean {
    return this.holdings.isReprieving;
  }

  /** How far a share has moved from the guesses' target, as a part of that. */
  get drift(): number {
    const { wholeTarget } = this.parts.epoch;
    const { target } = this.asked;
    const drift = target === wholeTarget ? 0 : Math.abs(target! - wholeTarget!) / wholeTarget!;
    return this.aim?.isActive && drift <= AIM_SLACK ? 0 : drift;
  }

  get header(): StateHeader {
    const { phase, epoch, nextOrder } = this.parts;
    const bicriteriaRung = this.bicriteria?.exponent ?? null;
    const doubts = this.parts.doubts.save();
    const header = {
      ceiling: epoch.guesses.ceiling,
      nextOrder,
      limited: phase.isLimited,
      bicriteriaRung,
      ...(doubts && { doubts }),
    };
    const ofEpoch = phase.toHeader(this.asked.share === undefined ? undefined : (epoch.wholeTarget ?? 0));
    return ofEpoch ? { ...header, epoch: ofEpoch } : header;
  }

  /** The stored elements that an answer may choose from. */
  pool(): readonly StoredElement<Payload>[] {
    const { goal, store } = this;
    const elements = store.list();
    return fromSource(goal.pinned ? elements.filter(({ id }) => !isPinned(goal, id)) : elements, store);
  }

  random(): Random {
    return createRandom(this.goal.seed, this.parts.nextOrder);
  }

  /** Throws a RecordError if the element could not be stored in place of any that has its id. */
  check(element: Element<Payload>): void {
    const { asked, store } = this;
    this.book?.entries.checkLength(element.payload, this.store);
    this.guesses.check(element);
    if (!isPinned(asked, element.id)) return;
    checkPinsFit(asked, [...allPinsAmong(asked, store).filter(({ id }) => id !== element.id), element]);
  }

  // Elements come and go.

  /** True if the element was stored. */
  offer(element: Element<Payload>): boolean {
    const { asked, withdrawn } = this;
    this.book?.entries.checkLength(element.payload, this.store);
    if (withdrawn.size > 0 || asked.pinned !== undefined || asked.excluded !== undefined || this.hasRules) {
      if (isExcluded(asked, element.id)) return false;
      if (isPinned(asked, element.id) || withdrawn.has(element.id)) return this.keepForNextEpoch(element);
    }
    const isStored = this.algorithm.offer(this, element);
    // No answer could have it, but `atLeast` holds for its value too.
    if (this.hasRules && !isStored && asked.atLeast && element.weight > asked.budget! && !this.store.get(element.id))
      this.leaveOut();
    return isStored;
  }

  keep(element: Element<Payload>, places: readonly Place[]): boolean {
    return this.holdings.keep(element, places);
  }

  keepWitness(element: Element<Payload>, places: readonly Place[], value: number): boolean {
    if (this.store.get(element.id) !== undefined) return false;
    this.parts.keepers.witness = { id: element.id, value };
    this.tighten();
    return this.keep(element, places) || this.holdings.keepAside(element);
  }

  /** Stores an element that prices have asked for, whether or not a guess wants it. True if it is new. */
  keepBargain(element: Element<Payload>): boolean {
    const { holdings, store } = this;
    const isNew = !store.get(element.id) && (this.offer(element) || (holdings.hasRoom && holdings.keepAside(element)));
    if (store.get(element.id)) this.parts.keepers.bargains.add(element.id);
    return isNew;
  }

  /** Stores an element that the guesses have turned down. One that `waits` is for those of the current demand to judge. */
  keepRefused(element: Element<Payload>, { waits }: { waits: boolean }): boolean {
    const isKept = this.holdings.keepRefused(element, this.asked);
    if (isKept && waits) this.parts.epoch.waiting++;
    return isKept;
  }

  releaseBargain(id: string): void {
    this.parts.keepers.bargains.delete(id);
  }

  /** Says that an element which could be in an answer is not stored. */
  leaveOut(): void {
    this.parts.phase.leaveOut();
  }

  /** The element leaves the store and the answers. It stays in the guesses' sets, which only grow. */
  withdraw(element: StoredElement<Payload>): void {
    const { keepers, epoch } = this.parts;
    this.remove(element);
    keepers.fallback ??= [];
    if (!epoch.withdrawn.has(element.id)) epoch.withdrawn.set(element.id, element);
    if (isPinned(this.asked, element.id)) this.voidGuesses(pinsAmong(this.asked, this.store));
  }

  shed(keptShare: number): void {
    this.holdings.shed(keptShare);
  }

  // The answers change.

  /** Runs UnconstrainedMax, for the paper's own answer. That would not obey a rule. */
  *maximize(): Steps {
    if (constraintOf(this.asked)) return;
    this.parts.keepers.bicriteria = yield* this.algorithm.maximize(this, this.random());
  }

  /** Takes a better answer. */
  adopt(answer: Answer<Payload>): void {
    this.parts.keepers.adopt(answer);
    this.holdings.forgetSpare();
  }

  /** The answer has been handed out, so a `changeCost` counts from it. True if that changes any weight. */
  publish(): boolean {
    return this.parts.keepers.changeCost?.publish(this.answer.elements) ?? false;
  }

  /** Stores these elements by `offer` or else aside, and takes them for the last answer returned. */
  startFrom(elements: readonly Element<Payload>[], offer: (element: Element<Payload>) => boolean): void {
    const { keepers, store } = this.parts;
    const allowed = elements.filter(({ id }) => !isListed(this.asked, id));
    keepers.changeCost?.publish(allowed);
    for (const element of allowed) if (!offer(element) && !store.get(element.id)) this.holdings.keepAside(element);
    const former = keepers.score(this.allowedOf([...new Set(allowed.flatMap(({ id }) => store.get(id) ?? []))]));
    if (allowed.length > 0 && former.weight <= (this.goal.budget ?? Infinity)) this.setAnswer(former);
  }

  /** Drops the guesses that have become needless, and the elements that nothing holds. */
  tighten(): void {
    this.holdings.forgetSpare();
    if (this.phase.isOutdated) return;
    this.dropNeedlessGuesses();
    this.holdings.sweepUnlessReprieving();
  }

  /** The answers take every change into account. */
  endRefresh(): void {
    this.parts.isStale = false;
  }

  // The goal changes.

  /** Sets the entry of this id, or with none deletes it. True if that changed anything. */
  changeDemand(id: string, entry?: DemandEntry): boolean {
    const { parts } = this;
    const book = this.book ?? this.createBook();
    if (!book.change(id, entry, this.store)) return false;
    this.book = book;
    parts.phase.changeDemand();
    parts.keepers.bicriteria = undefined;
    parts.keepers.fallback ??= [];
    return (parts.isStale = true);
  }

  /**
   * Works out the current demand, and what a share of it and the rules come to. The stored elements are worth as much as all, once
   * they are reviewed.
   */
  follow(): void {
    const { book, pins, phase } = this;
    const { keepers, epoch } = this.parts;
    const stored = book && this.asked.share !== undefined ? this.listStored() : undefined;
    const moved = book?.isAhead ? book.objectiveFor({ pins, answer: keepers.chosen, stored }) : undefined;
    this.setObjective(moved ?? this.asked.objective);
    if (phase.isVoid) return;
    if (moved) keepers.seek(residualOf(this.asked, pins));
    else if (this.asked.parts) keepers.seek(epoch.goalFor(this.asked));
    else if (this.asked.share !== undefined) keepers.sought = epoch.goalFor(this.asked);
  }

  /** The elements that a sample holds back have changed, and so may what its references must be served. */
  doubtAim(): void {
    if (this.aim?.isActive) this.parts.isStale = true;
  }

  /** Moves the target toward what the answer's estimate calls for. True if it moved. */
  takeAim({ mayLower }: { mayLower: boolean }): boolean {
    const { asked } = this;
    if (!this.aim?.move({ mayLower })) return false;
    this.follow();
    return this.asked.target !== asked.target;
  }

  /** Takes another goal. The current demand stays, if it is one that changes, unless the problem has a new one. */
  revise(problem: Problem<Payload>, { hasNewDemand = false, hasNewValues = false } = {}): void {
    const { store, keepers, doubts, phase } = this.parts;
    phase.lose();
    this.hasRules = hasRules(problem);
    if (hasNewValues && !this.isBlank) doubts.addAnyValue(phase.epoch);
    const { objective } = problem;
    const keepsDemand = this.book && (!hasNewDemand || objective.demand?.table?.isChanging);
    const own = keepsDemand && hasNewDemand ? withDemand(objective, this.book!.entries.list()) : objective;
    this.current = { ...problem, objective: keepsDemand && !hasNewDemand ? this.asked.objective : own };
    if (hasNewDemand) this.book = this.asked.objective.demand?.table?.isChanging ? this.createBook() : undefined;
    for (const element of store.list()) if (!suits(problem, element, { hasNewDemand })) this.remove(element);
    keepers.setChangeCost(problem.changeCost);
    for (const element of store.list()) if (isExcluded(problem, element.id)) this.remove(element);
    const pins = allPinsAmong(problem, store);
    // A review offers such a pin again, which is then an error that names it.
    while (!pinsFit(problem, pins)) this.remove(pins.pop()!);
    this.voidGuesses(pinsAmong(problem, store));
    this.follow();
  }

  /** Makes the next refresh start a new epoch. */
  voidGuesses(pins = this.pins): void {
    this.storedPins = pins;
    this.parts.phase.changeGoal();
    this.parts.isStale = true;
  }

  /** Starts a new epoch from the stored elements. `repair` is to improve the answer among them. */
  *rebuild(repair: () => Steps): Steps {
    // With every element stored, the new shelves show every value.
    if (this.phase.holdsAll) this.parts.doubts.endReview(this.phase.epoch + 1);
    this.setObjective(this.book?.beginEpoch() ?? this.asked.objective);
    const { asked, parts } = this;
    const { keepers, store } = parts;
    const chosen = this.allowedOf(keepers.chosen.filter(({ id }) => !isPinned(asked, id)));
    const last = this.inherits && parts.phase.mayHaveHeirs ? parts.epoch : undefined;
    const epoch = (parts.epoch = new Epoch(asked, this.pins));
    parts.phase.rebuild();
    // A demand that comes before any element has made the guesses miss nothing.
    if (this.book && this.isBlank) parts.phase.endReview(parts.phase.epoch);
    keepers.sought = epoch.goal;
    keepers.bicriteria = keepers.witness = undefined;
    const rest = keepers.score(chosen);
    this.setAnswer(rest.weight > (epoch.goal.budget ?? Infinity) ? keepers.score([]) : rest);
    // The repaired answer gives the new guesses a ceiling from the start, which spares most of them.
    yield* repair();
    this.dropNeedlessGuesses();
    const heirs = last && canInherit(epoch, last, store) ? yield* placesOfHeirs(epoch, last, store) : undefined;
    // In order of arrival, so that most elements keep their places.
    for (const [index, former] of store.list().entries()) {
      this.replay(former, heirs && (heirs.get(former.id) ?? epoch.guesses.livePartsOf(former.places)));
      if ((index + 1) % ELEMENTS_PER_STEP === 0) yield;
    }
    if (heirs && !parts.phase.isLimited) this.endReview(parts.phase.epoch);
    this.setAnswer({ ...this.answer, elements: this.answer.elements.map(({ id }) => store.get(id)!) });
    this.storedPins = pinsAmong(asked, store);
  }

  endReview(epoch: number): void {
    const { parts } = this;
    parts.phase.endReview(epoch);
    if (parts.doubts.endReview(epoch)) parts.isStale = true;
  }

  /** Goes on from a saved state. Without `keepsSets` the goal must be revised next. */
  *load(saved: EngineState<Payload>, { keepsSets }: { keepsSets: boolean }): Steps {
    const { asked, parts, holdings } = this;
    yield* loadParts(parts, holdings, { asked, saved, keepsSets, follow: () => this.follow() });
    this.storedPins = pinsAmong(asked, parts.store);
    if (!this.aim?.isActive) return;
    this.aim.resume(parts.epoch.wholeTarget!);
    this.follow();
  }

  private get algorithm(): SinglePass {
    return this.goal.budget === undefined ? singlePassCover : singlePassKnapsack;
  }

  private setObjective(objective: Problem<Payload>['objective']): void {
    let asked = objective === this.asked.objective ? this.asked : { ...this.asked, objective };
    if (this.aim?.isActive) asked = withAim(asked, this.listStored(), this.aim.share);
    else if (asked.share !== undefined) asked = withShareOf(asked, this.listStored());
    this.current = withParts(asked, this.parts.doubts, () => this.store.list());
  }

  private createBook(): DemandBook<Payload> {
    return new DemandBook(this.asked.objective, () => this.hasRules);
  }

  /** Those of these elements that `atMost` has room for beside the pins. */
  private allowedOf(elements: readonly StoredElement<Payload>[]): StoredElement<Payload>[] {
    return withinLimits(this.asked.atMost, [...this.pins, ...elements]).slice(this.pins.length);
  }

  /** Listed as a search lists them, the objective numbers their items once, and not at each refresh. */
  private listStored(): readonly StoredElement<Payload>[] {
    const { asked, store } = this;
    if (!asked.pinned) return fromSource(store.list(), store);
    if (!this.book) return store.list();
    return fromSource([...pinsAmong(asked, store), ...store.list().filter(({ id }) => !isPinned(asked, id))], store);
  }

  /** For a pin, or the new version of a withdrawn element, whose former version the guesses may still hold. */
  private keepForNextEpoch(element: Element<Payload>): boolean {
    if (this.store.get(element.id) !== undefined) return false;
    this.check(element);
    const isKept = this.holdings.keepAside(element);
    if (!isKept && this.asked.share !== undefined) this.parts.phase.cutDemand();
    if (isKept && isPinned(this.asked, element.id)) this.voidGuesses(pinsAmong(this.asked, this.store));
    return isKept;
  }

  private remove(element: StoredElement<Payload>): void {
    const { store, keepers, doubts, phase } = this.parts;
    store.remove(element.id);
    doubts.add(this.asked, element, phase.epoch);
    keepers.forget(element);
    phase.withdraw();
    phase.lose();
    this.holdings.forgetSpare();
    this.parts.isStale = true;
  }

  private setAnswer(answer: Answer<Payload>): void {
    this.parts.keepers.answer = answer;
    this.holdings.forgetSpare();
  }

  private dropNeedlessGuesses(): void {
    this.parts.epoch.guesses.lowerCeiling(this.algorithm.ceiling(this));
    this.parts.keepers.releaseWitness();
  }

  private replay(former: StoredElement<Payload>, places?: readonly Place[]): void {
    const { epoch, keepers, store } = this.parts;
    const { guesses, goal } = epoch;
    const element = epoch.placeAgain(former, places);
    if (element !== former) store.rewrite(element);
    if (guesses.outgrowingValue > 0) {
      keepers.witness = { id: element.id, value: guesses.outgrowingValue };
      guesses.outgrowingValue = 0;
      this.dropNeedlessGuesses();
    }
    while (guesses.width > goal.maxGuesses) this.holdings.giveUpGuessesFrom(guesses.live.at(-1)!.from);
  }
}
