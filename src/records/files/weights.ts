import type { Element } from '../../core/element.js';
import { describeValue } from '../../core/errors.js';
import type { Weights } from './reading.js';

/** Counts the elements that have no weight of their own, for one note on them all. */
export class Unweighed {
  count = 0;
  private first = '';

  add(place: string): void {
    if (this.count++ === 0) this.first = place;
  }

  /** Such as `3 elements, first "a",`. */
  describe(noun: string): string {
    return this.count === 1
      ? `1 ${noun} (${this.first})`
      : `${this.count.toLocaleString('en-US')} ${noun}s (first ${this.first})`;
  }
}

/** Gives elements their weights from outside the file. */
export class Weigher {
  private readonly unlisted = new Unweighed();

  constructor(private readonly weights: Weights) {}

  weigh(element: Element): Element {
    const weight = this.weights.of(element.id);
    if (weight === undefined) this.unlisted.add(describeValue(element.id));
    return weight === undefined ? element : { ...element, weight };
  }

  report(note: (text: string) => void): void {
    if (this.unlisted.count === 0) return;
    note(
      `${this.weights.origin} has no weight for ${this.unlisted.describe('element')}, so its own is used, or else 1`,
    );
  }
}
