import { totalWeight, type Element } from '../element.js';
import type { Answer } from './answer.js';
import { fromSource } from './pool-source.js';
import type { StoredElement } from './types.js';

/** An answer below its target must change again, which undoes much of what a change gains. So it is charged twice. */
const WHILE_SHORT = 2;

/** Makes it cost a share of an element's weight to add it to the published answer, or to drop it. */
export class ChangeCost<Payload> {
  /** The weights of the published elements that are still current, by id. */
  private published = new Map<string, number>();
  /** Kept, since an objective knows the elements of its last pool by identity. */
  private readonly standIns = new WeakMap<StoredElement<Payload>, StoredElement<Payload>>();

  constructor(
    public share: number,
    private readonly isShort: () => boolean,
  ) {}

  get publishedIds(): string[] {
    return [...this.published.keys()];
  }

  /** True if these are not the elements that were published before. */
  publish(elements: readonly Element<Payload>[]): boolean {
    const isSame = elements.length === this.published.size && elements.every(({ id }) => this.published.has(id));
    this.published = new Map(elements.map(({ id, weight }) => [id, weight]));
    return !isSame;
  }

  /** Dropping an element that has gone costs nothing. If it comes back, it still counts as published. */
  withdraw(id: string): void {
    if (this.published.has(id)) this.published.set(id, 0);
  }

  /** What a search for a target sees: a published element at (1 − c) times its weight, and any other at (1 + c). */
  standInsFor(pool: readonly StoredElement<Payload>[]): readonly StoredElement<Payload>[] {
    const share = this.searchShare;
    return fromSource(
      pool.map((element) => this.standInFor(element, share)),
      this,
    );
  }

  standInAnswer(answer: Answer<Payload>): Answer<Payload> {
    const share = this.searchShare;
    const elements = answer.elements.map((element) => this.standInFor(element, share));
    return { ...answer, elements, weight: totalWeight(elements) };
  }

  /** Weight and change together. It only falls, so no later answer weighs more than this. */
  costOf(answer: Answer<Payload>): number {
    return answer.weight + this.share * this.changedWeight(answer);
  }

  /** With a budget weights must stay true, so a change is charged to the value, at the answer's value for its weight. */
  isWorthIt(challenger: Answer<Payload>, holder: Answer<Payload>, budget: number): boolean {
    if ((challenger.lack ?? 0) < (holder.lack ?? 0)) return true;
    const price = budget > 0 ? (this.share * Math.max(0, holder.value)) / budget : 0;
    return challenger.value - holder.value > price * (this.changedWeight(challenger) - this.changedWeight(holder));
  }

  private get searchShare(): number {
    return this.isShort() ? 1 - (1 - this.share) ** WHILE_SHORT : this.share;
  }

  private changedWeight({ elements }: Answer<Payload>): number {
    const dropped = new Map(this.published);
    let changed = totalWeight(elements.filter(({ id }) => !dropped.delete(id)));
    for (const weight of dropped.values()) changed += weight;
    return changed;
  }

  private standInFor(element: StoredElement<Payload>, share: number): StoredElement<Payload> {
    const weight = element.weight * (this.published.has(element.id) ? 1 - share : 1 + share);
    let standIn = this.standIns.get(element);
    if (standIn?.weight !== weight) this.standIns.set(element, (standIn = { ...element, weight }));
    return standIn;
  }
}
