import type { Element } from '../element.js';
import { NOWHERE } from '../guesses/places.js';
import type { MemoryWatch } from '../memory/watch.js';
import type { Problem } from '../problem.js';
import type { Doubts } from '../rules/doubts.js';
import { Goal } from '../search/goal.js';
import type { ElementStore } from './element-store.js';
import type { Epoch } from './epoch.js';
import { isExcluded, isPinned } from './id-lists.js';
import type { Keepers } from './keepers.js';
import type { Phase } from './phase.js';
import type { Reprieve } from './reprieve.js';
import { ceilingWithout, type Place, type StoredElement } from './types.js';

/** When memory is short, a store keeps this share of its elements. */
const KEPT_SHARE = 0.8;

function storedAs<Payload>(element: Element<Payload>, order: number, places: readonly Place[]): StoredElement<Payload> {
  const { id, weight, payload, fields } = element;
  return fields ? { id, weight, payload, fields, order, places } : { id, weight, payload, order, places };
}

/** The parts of a state that elements enter and leave. Only `CoverState` has them. */
export interface Parts<Payload> {
  readonly store: ElementStore<Payload>;
  readonly keepers: Keepers<Payload>;
  readonly doubts: Doubts;
  phase: Phase;
  epoch: Epoch<Payload>;
  nextOrder: number;
  /** The answers do not yet take every change into account. */
  isStale: boolean;
}

/** Stores and drops elements, within the limits and the memory. It is the only code that gives up a guess. */
export class Holdings<Payload> {
  /** The most elements that the memory has room for, once it has been short. */
  private room = Infinity;
  /** Elements of the answer that only it holds, and that a limit may take from it, last first. */
  private spare: StoredElement<Payload>[] = [];
  /** True if a sweep may find elements that a reprieve has kept. */
  private hasReprieved = false;

  constructor(
    private readonly parts: Parts<Payload>,
    private readonly memory: MemoryWatch,
    private readonly reprieve?: Reprieve,
  ) {}

  get isAtLimit(): boolean {
    const { guesses, goal } = this.parts.epoch;
    return !this.hasRoom || guesses.width >= goal.maxGuesses;
  }

  get hasRoom(): boolean {
    const { store, epoch } = this.parts;
    return store.size < Math.min(epoch.goal.maxStoredElements, this.room);
  }

  /** True while even the elements that nothing holds are kept. */
  get isReprieving(): boolean {
    const { nextOrder, keepers, epoch } = this.parts;
    return this.reprieve?.lastsAt(nextOrder, keepers, epoch) === true && this.room === Infinity && this.hasRoom;
  }

  /** Stores an element at the places that the guesses have just found. False for a stored id, or if a limit refuses. */
  keep(offered: Element<Payload>, places: readonly Place[]): boolean {
    const { id } = offered;
    const { parts } = this;
    const { store, epoch } = parts;
    if (store.get(id) !== undefined) return false;
    const element = storedAs(offered, parts.nextOrder, places);
    this.prepareRoom();
    while (!this.hasRoom && epoch.guesses.holds(element)) {
      if (this.makeRoom()) continue;
      // With no guess left, only a share's set of the whole universe holds it, or a shelf.
      parts.phase.cutDemand();
      this.doubt(element);
      return false;
    }
    if (!epoch.guesses.holds(element)) return false;
    this.add(element, true);
    while (epoch.guesses.width > epoch.goal.maxGuesses) this.dropLargestGuess();
    return store.get(id) === element;
  }

  /** Stores an element that no guess holds. Only a pin may go past the limit. */
  keepAside(element: Element<Payload>): boolean {
    const { parts } = this;
    this.prepareRoom();
    const isKept = this.hasRoom || isPinned(parts.epoch.goal, element.id);
    if (isKept) this.add(storedAs(element, parts.nextOrder, NOWHERE), false);
    else parts.phase.hitLimit();
    if (!isKept) this.doubt(element);
    return isKept;
  }

  /** Stores an element that the guesses have turned down, if it could be in an answer and there is room. */
  keepRefused(element: Element<Payload>, asked: Problem<Payload>): boolean {
    const isEligible = !isExcluded(asked, element.id) && element.weight <= (asked.budget ?? Infinity);
    this.hasReprieved ||= this.isReprieving;
    return isEligible && !this.parts.store.get(element.id) && this.hasRoom && this.keepAside(element);
  }

  isShortOfMemory(): boolean {
    if (this.room < Infinity && this.memory.isRoomy) this.room = Infinity;
    return this.memory.mustShed(this.parts.store);
  }

  /** Gives up guesses until this share of the elements is left, and stays that small while memory is scarce. */
  shed(keptShare = KEPT_SHARE): void {
    const { parts } = this;
    this.room = Math.max(1, Math.floor(keptShare * parts.store.size));
    parts.isStale = true;
    parts.keepers.bargains.clear();
    this.sweep();
    while (parts.store.size > this.room && this.makeRoom());
  }

  /** Gives up this exponent's guess and all above it, for a limit. */
  giveUpGuessesFrom(exponent: number): void {
    const { phase, keepers, epoch } = this.parts;
    if (exponent > epoch.guesses.ceiling) return;
    phase.hitLimit();
    if (keepers.bicriteria && keepers.bicriteria.exponent >= exponent) keepers.bicriteria = undefined;
    epoch.guesses.lowerCeiling(ceilingWithout(exponent));
  }

  /** To be called when the answer has changed. */
  forgetSpare(): void {
    this.spare = [];
  }

  sweepUnlessReprieving(): void {
    if (this.isReprieving) this.hasReprieved = true;
    else this.sweep();
  }

  /** Drops the elements that nothing holds. */
  private sweep(): void {
    const { store, keepers, epoch } = this.parts;
    this.hasReprieved = false;
    epoch.sweep((loose) => {
      const isNeeded = keepers.createTest();
      // A shelf holds an element only until a better one comes.
      const isKept = (element: StoredElement<Payload>): boolean => isNeeded(element.id) || epoch.guesses.holds(element);
      const stored = loose.filter((element) => store.get(element.id) === element);
      for (const element of stored) if (!isKept(element)) this.drop(element);
      return stored.filter((element) => store.get(element.id) === element);
    });
  }

  private prepareRoom(): void {
    const { bargains } = this.parts.keepers;
    if (this.isShortOfMemory()) this.shed();
    this.parts.isStale = true;
    if (this.hasRoom || (bargains.size === 0 && !this.hasReprieved)) return;
    // The guarantee does not rest on them, so at a limit they go first.
    bargains.clear();
    this.sweep();
  }

  private add(element: StoredElement<Payload>, isJustPlaced: boolean): void {
    const { parts } = this;
    parts.nextOrder++;
    parts.store.add(element);
    parts.epoch.place(element, isJustPlaced);
  }

  private drop(element: Element<Payload>): void {
    const { store, phase } = this.parts;
    store.remove(element.id);
    phase.drop();
    // Its shelf may be full of elements that have gone.
    if (phase.isOutdated) this.doubt(element);
  }

  private doubt(element: Element<Payload>): void {
    const { doubts, keepers, phase } = this.parts;
    doubts.add(keepers.sought, element, phase.epoch);
  }

  /** False if nothing is left to give up. */
  private makeRoom(): boolean {
    const { phase, keepers, epoch } = this.parts;
    phase.hitLimit();
    if (this.spare.length === 0) this.spare = this.findSpare();
    const spare = this.spare.pop();
    if (spare) {
      this.drop(spare);
      keepers.noticeLoss();
    } else if (epoch.guesses.live.length > 0) {
      this.dropLargestGuess();
    } else {
      return false;
    }
    return true;
  }

  /** Only an answer that is below its target gives way, or it could fill the store and shut out better elements. */
  private findSpare(): StoredElement<Payload>[] {
    const { keepers, epoch } = this.parts;
    if (epoch.goal.target === undefined || keepers.isMet) return [];
    const needed = new Set(keepers.bicriteria?.answer.elements);
    return keepers.answer.elements.filter((element) => !epoch.guesses.holds(element) && !needed.has(element));
  }

  /** Its best set may be the best answer so far. */
  private dropLargestGuess(): void {
    const { phase, keepers, epoch } = this.parts;
    const largest = epoch.guesses.live.at(-1)!;
    const found = largest.bestSet();
    // The sets know nothing of what the rules ask.
    const bestSet = keepers.sought.parts && !phase.isOutdated ? keepers.score(found.elements) : found;
    if (!phase.isOutdated && new Goal(keepers.sought).prefers(bestSet, keepers.answer)) {
      keepers.answer = keepers.score(bestSet.elements);
      this.forgetSpare();
    }
    this.giveUpGuessesFrom(largest.from);
    this.sweep();
  }
}
