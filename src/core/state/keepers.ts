import type { Problem } from '../problem.js';
import { Goal, reaches } from '../search/goal.js';
import { answerOf, idsOf, NO_ANSWER, type Answer, type Bicriteria } from './answer.js';
import { ChangeCost } from './change-cost.js';
import type { ElementStore } from './element-store.js';
import { isPinned } from './id-lists.js';
import type { StoredElement } from './types.js';

/** The answers, and all else that keeps an element stored when no guess holds it. */
export class Keepers<Payload> {
  /** What the answer is for: the epoch's goal, but for a share or a demand that has moved since. */
  sought: Problem<Payload>;
  bicriteria: Bicriteria<Payload> | undefined;
  changeCost: ChangeCost<Payload> | undefined;
  /** With a budget: the element whose own value set the ceiling, until the answer is worth as much. */
  witness: { readonly id: string; readonly value: number } | undefined;
  /** The ids of the met answer before this one, where elements may go and a repair would need them. */
  fallback: readonly string[] | undefined;
  /** The ids of the elements that prices have asked for. */
  readonly bargains = new Set<string>();
  private scored: Answer<Payload> = NO_ANSWER;
  private isScoreStale = false;

  constructor(
    goal: Problem<Payload>,
    private readonly store: ElementStore<Payload>,
  ) {
    this.sought = goal;
    this.setChangeCost(goal.changeCost);
  }

  /** The one list of reasons to keep an element that no guess holds. */
  createTest(): (id: string) => boolean {
    const reasons = [
      idsOf(this.answer),
      idsOf(this.bicriteria?.answer),
      this.fallback,
      this.changeCost?.publishedIds,
      this.witness && [this.witness.id],
    ];
    const ids = new Set(reasons.flatMap((some) => some ?? []));
    return (id) => ids.has(id) || this.bargains.has(id) || isPinned(this.sought, id);
  }

  get answer(): Answer<Payload> {
    if (this.isScoreStale) this.answer = this.score(this.chosen);
    return this.scored;
  }

  set answer(answer: Answer<Payload>) {
    this.scored = answer;
    this.isScoreStale = false;
  }

  /** The answer's elements, without working out their value. */
  get chosen(): StoredElement<Payload>[] {
    return this.scored.elements.filter((one) => this.store.get(one.id) === one);
  }

  /** As the answer was last scored. */
  get answerSize(): number {
    return this.scored.elements.length;
  }

  get isMet(): boolean {
    return new Goal(this.sought).isMet(this.answer.value) && !this.answer.lack;
  }

  score(elements: readonly StoredElement<Payload>[]): Answer<Payload> {
    return answerOf(this.sought, elements);
  }

  /** Takes a better answer. */
  adopt(answer: Answer<Payload>): void {
    if (this.fallback && this.answer !== answer && this.isMet) this.fallback = idsOf(this.answer);
    this.answer = answer;
  }

  /** A stored element has gone. */
  forget(element: StoredElement<Payload>): void {
    this.bargains.delete(element.id);
    this.changeCost?.withdraw(element.id);
    this.noticeLoss();
    if (this.bicriteria?.answer.elements.includes(element)) this.bicriteria = undefined;
  }

  /** The answer may name an element that is stored no more. */
  noticeLoss(): void {
    this.isScoreStale = true;
  }

  /** The answer is for another demand, or other parts, from now on. */
  seek(goal: Problem<Payload>): void {
    this.sought = goal;
    this.isScoreStale = true;
  }

  releaseWitness(): void {
    if (this.witness && reaches(this.answer.value, this.witness.value)) this.witness = undefined;
  }

  /** Where there was no cost before, changes count from the present answer. */
  setChangeCost(share: number | undefined): void {
    if (!share) return void (this.changeCost = undefined);
    if (this.changeCost) return void (this.changeCost.share = share);
    this.changeCost = new ChangeCost(share, () => !this.isMet);
    this.changeCost.publish(this.answer.elements);
  }
}
