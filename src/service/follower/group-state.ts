import { ElementStore } from '../../core/state/element-store.js';
import type { Problem } from '../../core/problem.js';
import { Replica } from '../../core/state/replica.js';
import type { GuessSummary, StoredElement } from '../../core/state/types.js';
import type { AnswersBlock, GroupHeader } from '../formats/changelog.js';

/** A group as one transaction left it. */
export interface SavedGroup {
  readonly header: GroupHeader;
  readonly elements: readonly StoredElement[];
  readonly guesses: readonly GuessSummary[];
  readonly blocks: ReadonlyMap<number, AnswersBlock>;
  readonly answer: readonly string[];
  readonly bicriteria: readonly string[];
}

/** One group's records, as far as the changelog has been read. */
export class GroupState {
  header: GroupHeader | undefined;
  readonly elements = new ElementStore();
  readonly guesses = new Map<number, GuessSummary>();
  readonly blocks = new Map<number, AnswersBlock>();
  /** What the screen asks. It lags the records until `updateReplica` has run, which only makes it forward more. */
  replica: Replica | undefined;
  /** It may still list elements that have gone since. */
  private notInReplica: StoredElement[] = [];

  constructor(
    readonly name: string,
    readonly partition: number,
  ) {}

  setElement(id: string, element: StoredElement | null): void {
    if (this.elements.get(id)) this.elements.remove(id);
    if (!element) return;
    this.elements.add(element);
    // A restore reads all before it updates the replica, and must not hold every element that was ever stored.
    if (this.notInReplica.push(element) > 2 * this.elements.size)
      this.notInReplica = this.notInReplica.filter((one) => this.has(one));
  }

  *updateReplica(problem: Problem): Generator<void> {
    this.replica ??= new Replica(problem, this.elements);
    if (this.header) this.replica.lowerCeiling(this.header.ceiling);
    const added = this.notInReplica.sort((a, b) => a.order - b.order);
    this.notInReplica = [];
    for (const element of added) {
      if (this.has(element)) this.replica.add(element);
      yield;
    }
  }

  listGuesses(): GuessSummary[] {
    return [...this.guesses.values()].sort((a, b) => a.from - b.from);
  }

  /** Undefined if the records do not add up: some are lost, a tombstone was missed, or a transaction is half read. */
  snapshot(): SavedGroup | undefined {
    const { header } = this;
    const elements = this.elements.list().sort((a, b) => a.order - b.order);
    const [answer, bicriteria] = (['answer', 'bicriteria'] as const).map((list) => {
      const orders = new Set([...this.blocks.values()].flatMap((block) => block[list]));
      return elements.filter(({ order }) => orders.has(order)).map(({ id }) => id);
    }) as [string[], string[]];
    const addsUp =
      header?.elements === elements.length &&
      header.guesses === this.guesses.size &&
      header.answerSize === answer.length &&
      header.bicriteriaSize === bicriteria.length;
    if (!addsUp) return undefined;
    return { header, elements, guesses: this.listGuesses(), blocks: new Map(this.blocks), answer, bicriteria };
  }

  private has(element: StoredElement): boolean {
    return this.elements.get(element.id) === element;
  }
}
