import type { Element } from '../element.js';
import { createGuesses } from '../guesses/extra-sets.js';
import { NOWHERE } from '../guesses/places.js';
import type { SharedGuesses } from '../guesses/shared-guesses.js';
import type { MemoryWatch } from '../memory/watch.js';
import type { Problem } from '../problem.js';
import { Goal } from '../search/goal.js';
import { createRandom, type Random } from '../search/random.js';
import type { Steps } from '../search/steps.js';
import { answerOf, NO_ANSWER, type Answer, type Bicriteria } from './answer.js';
import type { ChangeCost } from './change-cost.js';
import { ElementStore } from './element-store.js';
import { isPinned } from './id-lists.js';
import { fromSource } from './pool-source.js';
import { LOWEST_EXPONENT, type Place, type StoredElement } from './types.js';

/** When memory is short, a store keeps this share of its elements. */
const KEPT_SHARE = 0.8;

/** SINGLE-PASS-COVER or SINGLE-PASS-KNAPSACK, at work on a state. */
export interface SinglePass<Payload> {
  /** True if the element was stored. */
  offer(element: Element<Payload>): boolean;
  /** Runs UnconstrainedMax on the guesses that have changed and can matter, for the paper's own answer. */
  maximize(random: Random): Steps;
  /** Lowers the ceiling as far as the answers allow. */
  dropGuesses(): void;
}

/** All that an engine remembers, and the rules for what it may forget. */
export class CoverState<Payload> {
  readonly store = new ElementStore<Payload>();
  algorithm: SinglePass<Payload>;
  guesses: SharedGuesses<Payload>;
  /** What the answer is for. It is `problem`, but for a share that has moved since the guesses were made. */
  sought: Problem<Payload>;
  bicriteria: Bicriteria<Payload> | undefined;
  changeCost: ChangeCost<Payload> | undefined;
  /** With a budget: the element whose own value set the ceiling, until the answer is worth as much. */
  witness: { readonly id: string; readonly value: number } | undefined;
  /** The ids of the met answer before this one, where elements may go and a repair would need them. */
  fallback: readonly string[] | undefined;
  /** The ids of the elements that prices have asked for, which stay whether or not a guess holds them. */
  readonly bargains = new Set<string>();
  /** True while every element that was offered, and could be in an answer, is stored or withdrawn. */
  holdsAll = true;
  /** The guesses hold elements that have gone, or are for another problem. Nothing is dropped on their word. */
  isOutdated = false;
  /** The answers do not yet take every change into account. */
  isStale = false;
  nextOrder = 0;
  limited = false;
  /** In this epoch, a limit has refused an element that the set of the whole universe wanted. */
  hasRefusedDemand = false;
  /** The most elements that the memory has room for, once it has been short. */
  private room = Infinity;
  private scored: Answer<Payload> = NO_ANSWER;
  private hasAnswerLostElements = false;
  /** Elements of the answer that only it holds, and that a limit may take from it, last first. */
  private spare: StoredElement<Payload>[] = [];
  /** Stored elements by the lowest ceiling that keeps them, so that a sweep looks only at those that may go. */
  private readonly byLowestCeiling = new Map<number, StoredElement<Payload>[]>();
  /** Those that no guess held at the last sweep, and that were kept for another reason. */
  private keptAside: StoredElement<Payload>[] = [];

  /** `problem` is what the guesses are for, with the pins paid for. */
  constructor(
    public problem: Problem<Payload>,
    private readonly algorithmFor: (state: CoverState<Payload>) => SinglePass<Payload>,
    private readonly memory: MemoryWatch,
  ) {
    this.sought = problem;
    this.guesses = createGuesses(problem);
    this.algorithm = algorithmFor(this);
  }

  get answer(): Answer<Payload> {
    if (this.hasAnswerLostElements) this.scored = this.score(this.scored.elements.filter((one) => this.has(one)));
    this.hasAnswerLostElements = false;
    return this.scored;
  }

  set answer(answer: Answer<Payload>) {
    this.spare = [];
    this.scored = answer;
    this.hasAnswerLostElements = false;
  }

  get isAtLimit(): boolean {
    return !this.hasRoom || this.guesses.width >= this.problem.maxGuesses;
  }

  get hasRoom(): boolean {
    return this.store.size < Math.min(this.problem.maxStoredElements, this.room);
  }

  /** The stored elements that an answer may choose from. */
  pool(): readonly StoredElement<Payload>[] {
    const { problem, store } = this;
    const elements = store.list();
    return fromSource(problem.pinned ? elements.filter(({ id }) => !isPinned(problem, id)) : elements, store);
  }

  score(elements: readonly StoredElement<Payload>[]): Answer<Payload> {
    return answerOf(this.sought, elements);
  }

  random(): Random {
    return createRandom(this.problem.seed, this.nextOrder);
  }

  /** Takes a better answer. */
  adopt(answer: Answer<Payload>): void {
    const former = this.answer;
    const isFallback = this.fallback && former !== answer && this.isMet(former);
    if (isFallback) this.fallback = former.elements.map(({ id }) => id);
    this.answer = answer;
  }

  /** Stores an element at the places that the guesses have just found. False for a stored id, or if a limit refuses. */
  keep({ id, weight, payload }: Element<Payload>, places: readonly Place[]): boolean {
    if (this.store.get(id) !== undefined) return false;
    if (this.isShortOfMemory()) this.shed();
    this.isStale = true;
    const element = { id, weight, payload, order: this.nextOrder, places };
    if (!this.hasRoom) this.dropBargains();
    while (!this.hasRoom && this.guesses.holds(element)) {
      if (this.makeRoom()) continue;
      // With no guess left, only the universe's set holds it.
      this.hasRefusedDemand = true;
      return false;
    }
    if (!this.guesses.holds(element)) return false;
    this.nextOrder++;
    this.store.add(element);
    this.place(element, true);
    while (this.guesses.width > this.problem.maxGuesses) this.dropLargestGuess();
    return this.has(element);
  }

  /** Stores an element that no guess holds. Only a pin may go past the limit. */
  keepAside({ id, weight, payload }: Element<Payload>): boolean {
    if (this.isShortOfMemory()) this.shed();
    this.isStale = true;
    if (!this.hasRoom) this.dropBargains();
    if (!this.hasRoom && !isPinned(this.problem, id)) {
      this.limited = true;
      return false;
    }
    const element = { id, weight, payload, order: this.nextOrder++, places: NOWHERE };
    this.store.add(element);
    this.place(element, false);
    return true;
  }

  isShortOfMemory(): boolean {
    if (this.room < Infinity && this.memory.isRoomy) this.room = Infinity;
    return this.memory.mustShed(this.store);
  }

  /** Gives up guesses until this share of the elements is left, and stays that small while memory is scarce. */
  shed(keptShare = KEPT_SHARE): void {
    this.room = Math.max(1, Math.floor(keptShare * this.store.size));
    this.isStale = true;
    this.bargains.clear();
    this.sweep();
    while (this.store.size > this.room && this.makeRoom());
  }

  /** Drops the guesses that would hold any of these elements, so that the others are whole without them. */
  giveUpGuessesOf(elements: readonly StoredElement<Payload>[]): void {
    const { guesses } = this;
    const lowest = elements.reduce((least, element) => Math.min(least, guesses.lowestCeilingFor(element)), Infinity);
    if (lowest > guesses.ceiling) return;
    this.limited = true;
    if (this.bicriteria && this.bicriteria.exponent >= lowest) this.bicriteria = undefined;
    guesses.lowerCeiling(Math.max(lowest, LOWEST_EXPONENT) - 1);
  }

  /** Adds a stored element to the guesses. */
  place(element: StoredElement<Payload>, isJustPlaced: boolean): void {
    this.guesses.add(element, isJustPlaced);
    const exponent = this.guesses.lowestCeilingFor(element);
    const peers = this.byLowestCeiling.get(exponent);
    if (peers) peers.push(element);
    else this.byLowestCeiling.set(exponent, [element]);
  }

  /** The element leaves the store and the answers. It stays in the guesses' sets, which only grow. */
  withdraw(element: StoredElement<Payload>): void {
    this.store.remove(element.id);
    this.bargains.delete(element.id);
    this.changeCost?.withdraw(element.id);
    this.spare = [];
    this.hasAnswerLostElements = this.isOutdated = this.isStale = true;
    if (this.bicriteria?.answer.elements.includes(element)) this.bicriteria = undefined;
  }

  /** Starts empty guesses for another epoch. The store stays, and its elements must be placed again. */
  restart(problem: Problem<Payload>): void {
    this.problem = this.sought = problem;
    this.guesses = createGuesses(problem);
    this.algorithm = this.algorithmFor(this);
    this.byLowestCeiling.clear();
    this.keptAside = [];
    this.bicriteria = this.witness = undefined;
    this.isOutdated = this.limited = this.hasRefusedDemand = false;
  }

  /** Drops the guesses that have become needless, and the elements that nothing holds. */
  tighten(): void {
    this.spare = [];
    if (this.isOutdated) return;
    this.algorithm.dropGuesses();
    this.sweep();
  }

  private has(element: StoredElement<Payload>): boolean {
    return this.store.get(element.id) === element;
  }

  isMet({ value }: Answer<Payload>): boolean {
    return new Goal(this.sought).isMet(value);
  }

  private sweep(): void {
    let loose = this.keptAside;
    for (const [exponent, elements] of this.byLowestCeiling) {
      if (exponent <= this.guesses.ceiling) continue;
      loose = loose.concat(elements);
      this.byLowestCeiling.delete(exponent);
    }
    if (loose.length === 0) return;
    const chosen = [...this.answer.elements, ...(this.bicriteria?.answer.elements ?? [])].map(({ id }) => id);
    const needed = new Set([...chosen, ...(this.fallback ?? []), ...(this.changeCost?.publishedIds ?? [])]);
    this.keptAside = [];
    for (const element of loose) {
      const { id } = element;
      if (!this.has(element)) continue;
      const isKept = needed.has(id) || this.bargains.has(id) || id === this.witness?.id || isPinned(this.problem, id);
      if (isKept) this.keptAside.push(element);
      else this.drop(id);
    }
  }

  private drop(id: string): void {
    this.store.remove(id);
    this.holdsAll = false;
  }

  /** The guarantee does not rest on them, so at a limit they go first. */
  private dropBargains(): void {
    if (this.bargains.size === 0) return;
    this.bargains.clear();
    this.sweep();
  }

  /** False if nothing is left to give up. */
  private makeRoom(): boolean {
    this.limited = true;
    if (this.spare.length === 0) this.spare = this.findSpare();
    const spare = this.spare.pop();
    if (spare) {
      this.drop(spare.id);
      this.hasAnswerLostElements = true;
    } else if (this.guesses.live.length > 0) {
      this.dropLargestGuess();
    } else {
      return false;
    }
    return true;
  }

  /** Only an answer that is below its target gives way, or it could fill the store and shut out better elements. */
  private findSpare(): StoredElement<Payload>[] {
    if (this.problem.target === undefined || this.isMet(this.answer)) return [];
    const needed = new Set(this.bicriteria?.answer.elements);
    return this.answer.elements.filter((element) => !this.guesses.holds(element) && !needed.has(element));
  }

  private dropLargestGuess(): void {
    this.limited = true;
    const largest = this.guesses.live.at(-1)!;
    const bestSet = largest.bestSet();
    const isBetter = !this.isOutdated && new Goal(this.sought).prefers(bestSet, this.answer);
    if (isBetter) this.answer = this.score(bestSet.elements);
    if (this.bicriteria && this.bicriteria.exponent >= largest.from) this.bicriteria = undefined;
    this.guesses.lowerCeiling(largest.from - 1);
    this.sweep();
  }
}
