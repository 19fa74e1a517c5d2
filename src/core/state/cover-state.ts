import { answerOf, NO_ANSWER, type Answer } from './answer.js';
import type { Bicriteria } from '../paper/single-pass-cover.js';
import { ElementStore } from './element-store.js';
import type { Element } from '../element.js';
import { Goal } from '../search/goal.js';
import type { SharedGuesses } from '../guesses/shared-guesses.js';
import type { Problem } from '../problem.js';
import { createGuesses } from '../guesses/reserve.js';
import type { EngineState, Place, StateHeader, StoredElement } from './types.js';
import type { Steps } from '../search/steps.js';

const ELEMENTS_PER_STEP = 8;

/** All that an engine remembers, and the rules for what it may forget. */
export class CoverState<Payload> {
  readonly ladder: SharedGuesses<Payload>;
  readonly store = new ElementStore<Payload>();
  bicriteria: Bicriteria<Payload> | undefined;
  nextOrder = 0;
  limited = false;
  private readonly goal: Goal;
  private scored: Answer<Payload> = NO_ANSWER;
  /** Elements of the answer that only it holds, and that a limit may take from it, last first. */
  private spare: StoredElement<Payload>[] = [];
  private hasLostSpare = false;
  /** Stored elements by the lowest ceiling that keeps them, so that a sweep looks only at those that may go. */
  private readonly byLowestCeiling = new Map<number, StoredElement<Payload>[]>();
  /** Those that no guess held at the last sweep, and that an answer kept. */
  private pinned: StoredElement<Payload>[] = [];

  constructor(private readonly problem: Problem<Payload>) {
    this.ladder = createGuesses(problem);
    this.goal = new Goal(problem);
  }

  get answer(): Answer<Payload> {
    if (this.hasLostSpare) {
      const kept = this.scored.elements.filter((element) => this.has(element));
      this.scored = answerOf(this.problem, kept);
      this.hasLostSpare = false;
    }
    return this.scored;
  }

  set answer(answer: Answer<Payload>) {
    this.scored = answer;
    this.spare = [];
    this.hasLostSpare = false;
  }

  get header(): StateHeader {
    const { ladder, nextOrder, limited, bicriteria } = this;
    return { ceiling: ladder.ceiling, nextOrder, limited, bicriteriaRung: bicriteria?.exponent ?? null };
  }

  get isAtLimit(): boolean {
    return this.store.size >= this.problem.maxStoredElements || this.ladder.width >= this.problem.maxGuesses;
  }

  *load({ header, elements, answer, bicriteria }: EngineState<Payload>): Steps {
    this.ladder.lowerCeiling(header.ceiling);
    for (const element of elements.toSorted((a, b) => a.order - b.order)) {
      this.add(element, false);
      if (this.store.size % ELEMENTS_PER_STEP === 0) yield;
    }
    const score = (ids: readonly string[]): Answer<Payload> =>
      answerOf(
        this.problem,
        ids.map((id) => this.store.get(id)!),
      );
    this.answer = score(answer);
    if (header.bicriteriaRung !== null)
      this.bicriteria = { answer: score(bicriteria), exponent: header.bicriteriaRung };
    this.nextOrder = header.nextOrder;
    this.limited = header.limited;
  }

  /** Stores an element at the places that the ladder has just found. False if a limit took them all away. */
  keep({ id, weight, payload }: Element<Payload>, places: readonly Place[]): boolean {
    const element = { id, weight, payload, order: this.nextOrder, places };
    while (this.store.size >= this.problem.maxStoredElements && this.ladder.holds(element)) this.makeRoom();
    if (!this.ladder.holds(element)) return false;
    this.nextOrder++;
    this.add(element, true);
    while (this.ladder.width > this.problem.maxGuesses) this.dropLargestGuess();
    return this.has(element);
  }

  /** Drops the guesses that the answers, or with a budget one element's value, show to be needless, and the elements that nothing holds. */
  tighten(singleton = 0): void {
    const { problem, ladder, answer, bicriteria } = this;
    if (problem.budget !== undefined) {
      const known = Math.max(singleton, problem.mode === 'target' ? answer.value : 0);
      ladder.lowerCeiling(ladder.exponentForValue(known));
    } else if (problem.mode === 'bicriteria') {
      if (bicriteria) ladder.lowerCeiling(bicriteria.exponent);
    } else if (this.goal.isMet(answer.value)) {
      ladder.lowerCeiling(ladder.exponentForWeight(answer.weight));
    }
    this.sweep();
  }

  private has(element: StoredElement<Payload>): boolean {
    return this.store.get(element.id) === element;
  }

  private add(element: StoredElement<Payload>, isJustPlaced: boolean): void {
    this.store.add(element);
    this.ladder.add(element, isJustPlaced);
    const exponent = this.ladder.lowestCeilingFor(element);
    const peers = this.byLowestCeiling.get(exponent);
    if (peers) peers.push(element);
    else this.byLowestCeiling.set(exponent, [element]);
  }

  private sweep(): void {
    let loose = this.pinned;
    for (const [exponent, elements] of this.byLowestCeiling) {
      if (exponent <= this.ladder.ceiling) continue;
      loose = loose.concat(elements);
      this.byLowestCeiling.delete(exponent);
    }
    if (loose.length === 0) return;
    const needed = new Set([...this.answer.elements, ...(this.bicriteria?.answer.elements ?? [])]);
    this.pinned = [];
    for (const element of loose) {
      if (needed.has(element)) this.pinned.push(element);
      else if (this.has(element)) this.store.remove(element.id);
    }
  }

  private makeRoom(): void {
    this.limited = true;
    if (this.spare.length === 0) this.spare = this.findSpare();
    const spare = this.spare.pop();
    if (spare === undefined) return this.dropLargestGuess();
    this.store.remove(spare.id);
    this.hasLostSpare = true;
  }

  /** Only an answer that is below its target gives way, or it could fill the store and shut out better elements. */
  private findSpare(): StoredElement<Payload>[] {
    if (this.problem.target === undefined || this.goal.isMet(this.answer.value)) return [];
    const needed = new Set(this.bicriteria?.answer.elements);
    return this.answer.elements.filter((element) => !this.ladder.holds(element) && !needed.has(element));
  }

  private dropLargestGuess(): void {
    this.limited = true;
    const largest = this.ladder.guesses.at(-1)!;
    const bestSet = largest.bestSet();
    if (this.goal.prefers(bestSet, this.answer)) this.answer = answerOf(this.problem, bestSet.elements);
    if (this.bicriteria && this.bicriteria.exponent >= largest.from) this.bicriteria = undefined;
    this.ladder.lowerCeiling(largest.from - 1);
    this.sweep();
  }
}
