import type { Element } from '../element.js';
import type { RuleOptions } from './options.js';
import { countsOf, type Values } from './parts.js';

/** One is enough to keep an answer from being `met`. */
const MOST_DOUBTS = 1000;
const ANY_VALUE = '*';

/**
 * `atLeast` holds for each value that a current element has, and the shelves store some of each. When the last stored one
 * goes, others may exist that were turned down. Its value is then in doubt, and counts until a review has found none.
 */
export class Doubts {
  /** The epoch in which each arose, by the JSON of a field and a value. */
  private readonly epochs = new Map<string, number>();

  save(): string[] | undefined {
    return this.epochs.size > 0 ? [...this.epochs.keys()] : undefined;
  }

  restore(saved: readonly string[], epoch: number): void {
    for (const key of saved) this.epochs.set(key, epoch);
  }

  /** The element has gone, or a limit has kept it out. */
  add({ atLeast }: RuleOptions, { fields }: Element, epoch: number): void {
    for (const field in atLeast) {
      const value = fields?.[field];
      if (typeof value !== 'string') continue;
      this.epochs.set(this.epochs.size < MOST_DOUBTS ? JSON.stringify([field, value]) : ANY_VALUE, epoch);
    }
  }

  /** Elements may have been turned down whose values nobody looked at. */
  addAnyValue(epoch: number): void {
    this.epochs.set(ANY_VALUE, epoch);
  }

  /** Every current element has been offered in this epoch. True if that ends a doubt. */
  endReview(epoch: number): boolean {
    const { size } = this.epochs;
    for (const [key, since] of this.epochs) if (since < epoch) this.epochs.delete(key);
    return this.epochs.size < size;
  }

  /** The minimums are by field and value. It forgets the doubts that these elements settle. */
  valuesOf({ atLeast = {} }: RuleOptions, stored: readonly Element[]): Values {
    const values = new Map(Object.keys(atLeast).map((field) => [field, new Set(countsOf(stored, field).keys())]));
    for (const key of this.epochs.keys()) {
      if (key === ANY_VALUE && values.size > 0) continue;
      const [field = '', value = ''] = key === ANY_VALUE ? [] : (JSON.parse(key) as string[]);
      if (values.get(field)?.has(value) === false) values.get(field)!.add(value);
      else this.epochs.delete(key);
    }
    const minimums = [...values].flatMap(([field, all]) =>
      [...all].sort().map((value) => ({ field, value, count: atLeast[field]! })),
    );
    return { minimums, isBlind: this.epochs.has(ANY_VALUE) };
  }
}
