import { totalWeight, type Element } from '../element.js';
import { NOWHERE } from '../guesses/places.js';
import { ProcessWatch } from '../memory/watch.js';
import type { Problem } from '../problem.js';
import type { Answer } from './answer.js';
import type { Stats } from './describe.js';
import { ElementStore } from './element-store.js';
import { isListed } from './id-lists.js';
import type { StoredElement } from './types.js';

/** What one pass of MULTI-PASS-COVER stores. An element's order is its position in the input. */
export class PassStore<Payload> extends ElementStore<Payload> {
  limited = false;
  private position = -1;
  private readonly memory = new ProcessWatch();

  constructor(private readonly problem: Problem<Payload>) {
    super();
  }

  /** To be called for each element of the input. False for one that is pinned or excluded. */
  admits({ id }: Element<Payload>): boolean {
    this.position++;
    return !isListed(this.problem, id);
  }

  keep(element: Element<Payload>): StoredElement<Payload> | undefined {
    if (this.get(element.id)) return undefined;
    this.limited ||= this.size >= this.problem.maxStoredElements || this.memory.mustShed(this);
    if (this.limited) return undefined;
    const stored = { ...element, order: this.position, places: NOWHERE };
    this.add(stored);
    return stored;
  }

  /** Takes an earlier pass's answer in, and gives it back in terms of this pass's elements. */
  adopt(answer: Answer<Payload>): Answer<Payload> {
    const elements = answer.elements.map((element) => {
      const own = this.get(element.id);
      if (own?.order === element.order) return own;
      this.remove(element.id);
      this.add(element);
      return element;
    });
    return { ...answer, elements };
  }

  stats(pins: readonly Element<Payload>[]): Stats {
    const storedWeight = this.weight + totalWeight(pins);
    return { guesses: 1, storedWeight, storedElements: this.size + pins.length, limited: this.limited };
  }
}
