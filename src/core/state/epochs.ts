import type { Element } from '../element.js';
import { NOWHERE, samePlaces } from '../guesses/places.js';
import type { MemoryWatch } from '../memory/watch.js';
import { SinglePassCover } from '../paper/single-pass-cover.js';
import { SinglePassKnapsack } from '../paper/single-pass-knapsack.js';
import type { Problem } from '../problem.js';
import { reaches } from '../search/goal.js';
import type { Steps } from '../search/steps.js';
import { NO_ANSWER, type Answer } from './answer.js';
import { ChangeCost } from './change-cost.js';
import { CoverState, type SinglePass } from './cover-state.js';
import { checkPinsFit, isExcluded, isPinned, pinsAmong, pinsFit } from './id-lists.js';
import { Refiner } from './refiner.js';
import { residualOf, restOfTarget } from './residual.js';
import { lastSetOf } from './saved-state.js';
import { withShareOf } from './share.js';
import type { EngineState, EpochHeader, StateHeader, StoredElement } from './types.js';

const ELEMENTS_PER_STEP = 8;
/** A refresh starts a new epoch once this share of the store has been withdrawn, or a share has moved by as much. */
const DRIFT = 0.1;
/** A state whose sets do not fit the memory keeps at least this share of its elements. */
const LEAST_LOADED_SHARE = 0.3;

function algorithmFor<Payload>(state: CoverState<Payload>): SinglePass<Payload> {
  return state.problem.budget === undefined ? new SinglePassCover(state) : new SinglePassKnapsack(state);
}

/**
 * Follows changes that sets which only grow cannot: an element that goes, a pin, a share that moves, another goal. The
 * answer is repaired at once. Then a new epoch offers the stored elements to fresh guesses, and a review all the others.
 */
export class Epochs<Payload> {
  readonly state: CoverState<Payload>;
  readonly refiner: Refiner<Payload>;
  /** The user's problem. With a share, its target is what that came to at the last refresh. */
  asked: Problem<Payload>;
  number = 0;
  isReviewed = true;
  /** The stored pins, by order. */
  pins: StoredElement<Payload>[] = [];
  /** The ids that the guesses still hold, though their elements have gone. */
  readonly withdrawn = new Set<string>();
  /** The guesses' target, with the pins' value in it. */
  private target: number | undefined;
  /** The guesses are for other pins or another goal, so not even a repair can use them. */
  private mustRebuild = false;
  /** `lacksDemand` as this epoch began. Only a review can make up for it. */
  private lackedDemand = false;
  /** An element has gone, or the goal has changed, since the last review before this epoch. */
  private beganOutdated = false;

  constructor(problem: Problem<Payload>, memory: MemoryWatch) {
    const asked = (this.asked = problem.share === undefined ? problem : withShareOf(problem, []));
    this.state = new CoverState(asked, algorithmFor, memory);
    this.refiner = new Refiner(this.state);
    this.target = asked.target;
    if (asked.changeCost)
      this.state.changeCost = new ChangeCost(asked.changeCost, () => !this.state.isMet(this.state.answer));
  }

  get needsRebuild(): boolean {
    return this.state.isOutdated || this.target !== this.asked.target;
  }

  /** With a share: true if a limit may have kept out an element that reaches more than the stored ones do. */
  get lacksDemand(): boolean {
    return this.state.hasRefusedDemand || (this.lackedDemand && !this.isReviewed);
  }

  /** With a share: true if the stored elements are known to reach all that the current ones do. */
  get knowsDemand(): boolean {
    return !this.state.isOutdated && (this.isReviewed || !this.beganOutdated) && !this.lacksDemand;
  }

  get isRebuildDue(): boolean {
    const { asked, target, state } = this;
    const hasShareMoved = target !== undefined && Math.abs(asked.target! - target) > DRIFT * target;
    return this.mustRebuild || hasShareMoved || this.withdrawn.size > DRIFT * state.store.size;
  }

  /** True if a repair could not do with the stored elements, so the others are needed soon. */
  get hasRepairFailed(): boolean {
    const { isOutdated, answer, sought } = this.state;
    return (
      isOutdated && sought.target !== undefined && sought.mode === 'target' && !reaches(answer.value, sought.target)
    );
  }

  get header(): StateHeader {
    const { guesses, nextOrder, limited, bicriteria, isOutdated } = this.state;
    const header = { ceiling: guesses.ceiling, nextOrder, limited, bicriteriaRung: bicriteria?.exponent ?? null };
    const { number, isReviewed, asked } = this;
    const epoch: EpochHeader = {
      number,
      target: asked.share === undefined ? null : this.target!,
      isOutdated,
      isReviewed,
      // Without it, a limited state is taken to lack some.
      ...(asked.share !== undefined && (limited || this.lacksDemand) && { lacksDemand: this.lacksDemand }),
    };
    return number > 0 || isOutdated || asked.share !== undefined ? { ...header, epoch } : header;
  }

  /** True if the element was stored. */
  offer(element: Element<Payload>): boolean {
    const { asked, withdrawn, state } = this;
    const hasSpecialIds = withdrawn.size > 0 || asked.pinned !== undefined || asked.excluded !== undefined;
    return (hasSpecialIds ? this.offerSpecial(element) : undefined) ?? state.algorithm.offer(element);
  }

  /** Offers an element that may be pinned, excluded or a withdrawn one's new version. Undefined if it is none of them. */
  private offerSpecial(element: Element<Payload>): boolean | undefined {
    const { asked, state } = this;
    const { id } = element;
    if (isExcluded(asked, id)) return false;
    const isPin = isPinned(asked, id);
    if (!isPin && !this.withdrawn.has(id)) return undefined;
    if (state.store.get(id) !== undefined) return false;
    this.check(element);
    // The next epoch offers it to the guesses. These may still hold its former version.
    if (!state.keepAside(element)) {
      state.hasRefusedDemand ||= asked.share !== undefined;
      return false;
    }
    if (isPin) this.pins.push(state.store.get(id)!);
    if (isPin) this.outdate();
    return true;
  }

  /** Throws a RecordError if the element could not be stored in place of any that has its id. */
  check(element: Element<Payload>): void {
    const { asked, pins } = this;
    this.state.guesses.check(element);
    if (isPinned(asked, element.id)) checkPinsFit(asked, [...pins.filter(({ id }) => id !== element.id), element]);
  }

  withdraw(element: StoredElement<Payload>): void {
    this.state.withdraw(element);
    this.state.fallback ??= [];
    this.withdrawn.add(element.id);
    if (!isPinned(this.asked, element.id)) return;
    this.pins = this.pins.filter((pin) => pin !== element);
    this.outdate();
  }

  /** Makes the next refresh start a new epoch. */
  outdate(): void {
    this.mustRebuild = this.state.isOutdated = this.state.isStale = true;
  }

  /** Takes another goal for the same objective. */
  revise(problem: Problem<Payload>): void {
    const { store } = this.state;
    this.asked = problem;
    for (const { id } of store.list()) if (isExcluded(problem, id)) this.state.withdraw(store.get(id)!);
    this.pins = pinsAmong(problem, store);
    // A review offers such a pin again, which is then an error that names it.
    while (!pinsFit(problem, this.pins)) this.state.withdraw(this.pins.pop()!);
    this.outdate();
  }

  /** Works out what a share comes to now. The stored elements are worth as much as all, once they are reviewed. */
  followShare(): void {
    const { state } = this;
    if (this.asked.share === undefined) return;
    this.asked = withShareOf(this.asked, state.store.list());
    state.sought = { ...state.problem, target: restOfTarget(this.asked.target!, state.problem.paid?.value ?? 0) };
  }

  *rebuild(): Steps {
    const { state, asked } = this;
    const chosen = state.answer.elements.filter(({ id }) => !isPinned(asked, id));
    this.lackedDemand = this.lacksDemand;
    this.beganOutdated = !this.knowsDemand;
    state.restart(residualOf(asked, this.pins));
    const rest = state.score(chosen);
    state.answer = rest.weight > (state.problem.budget ?? Infinity) ? NO_ANSWER : rest;
    // The repaired answer gives the new guesses a ceiling from the start, which spares most of them.
    yield* this.refiner.refine();
    state.algorithm.dropGuesses();
    yield* this.replay();
    this.number++;
    this.target = asked.target;
    this.withdrawn.clear();
    this.isReviewed = this.mustRebuild = false;
  }

  *load(saved: EngineState<Payload>, isRevised: boolean): Steps {
    const { state } = this;
    const { header } = saved;
    const { epoch } = header;
    const elements = saved.elements.toSorted((a, b) => a.order - b.order);
    for (const element of elements) state.store.add(element);
    state.nextOrder = header.nextOrder;
    state.isStale = saved.needsRefresh ?? false;
    this.number = epoch?.number ?? 0;
    this.isReviewed = epoch?.isReviewed ?? true;
    this.pins = pinsAmong(this.asked, state.store);
    if (this.asked.share !== undefined) this.target = epoch?.target ?? 0;
    state.restart(residualOf({ ...this.asked, target: this.target }, this.pins));
    const lacksDemand = this.asked.share !== undefined && (epoch?.lacksDemand ?? header.limited);
    this.lackedDemand = lacksDemand;
    this.beganOutdated = true;
    // A refusal in this epoch has also left it limited.
    state.hasRefusedDemand = lacksDemand && header.limited;
    this.followShare();
    state.answer = this.scoreIds(saved.answer);
    state.changeCost?.publish((saved.published ?? saved.answer).flatMap((id) => state.store.get(id) ?? []));
    // Sets that have lost elements are not worth restoring.
    if (isRevised || epoch?.isOutdated) return;

    state.limited = header.limited;
    state.guesses.lowerCeiling(header.ceiling);
    if (header.bicriteriaRung !== null) {
      state.bicriteria = { answer: this.scoreIds(saved.bicriteria), exponent: header.bicriteriaRung };
    }
    let placedShare = 1;
    for (const [index, element] of elements.entries()) {
      if (placedShare === 1 && state.isShortOfMemory()) {
        placedShare = index / elements.length;
        state.giveUpGuessesOf(elements.slice(index));
      }
      state.place(element, false);
      if ((index + 1) % ELEMENTS_PER_STEP === 0) yield;
    }
    if (placedShare < 1) state.shed(Math.max(LEAST_LOADED_SHARE, 0.8 * placedShare));
  }

  private scoreIds(ids: readonly string[]): Answer<Payload> {
    return this.state.score(ids.map((id) => this.state.store.get(id)!));
  }

  /** In order of arrival, so that most elements keep their places, and need not be written again. */
  private *replay(): Steps {
    const { state } = this;
    const { guesses, store, problem, answer } = state;
    // A revision may have left fewer sets.
    const lastSet = lastSetOf(this.asked);
    for (const [index, former] of store.list().entries()) {
      const places = isPinned(problem, former.id) ? NOWHERE : guesses.placesFor(former);
      const isSame =
        former.places.every(({ set }) => set <= lastSet) && samePlaces(guesses.livePartsOf(former.places), places);
      const element = isSame ? former : { ...former, places };
      if (element !== former) store.rewrite(element);
      state.place(element, true);
      if (guesses.outgrowingValue > 0) {
        state.witness = { id: element.id, value: guesses.outgrowingValue };
        guesses.outgrowingValue = 0;
        state.algorithm.dropGuesses();
      }
      while (guesses.width > problem.maxGuesses) {
        state.limited = true;
        guesses.lowerCeiling(guesses.live.at(-1)!.from - 1);
      }
      if ((index + 1) % ELEMENTS_PER_STEP === 0) yield;
    }
    state.answer = { ...answer, elements: answer.elements.map(({ id }) => store.get(id)!) };
    this.pins = pinsAmong(problem, store);
  }
}
