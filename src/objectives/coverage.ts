import { RecordError } from '../core/errors.js';
import { coverageOf, type ItemSource } from './coverage/from-items.js';
import { type CoverageOptions, type NeedOptions, Terms } from './coverage/terms.js';
import type { ItemizedObjective } from './itemized.js';
import { readNames } from './names.js';
import { type Amounts, forEachAmount, isMap, readAmounts, readWholeItems } from './needs/payload.js';

export type { Amounts, CoverageOptions, NeedOptions };

/** Distinct item names. */
export type Items = readonly string[];

/** The payload is the items themselves. */
const NAMED_ITEMS: ItemSource<Amounts> = {
  noun: 'item',
  givesWholes: false,
  forEachItem: forEachAmount,
  asAmounts: (pool) => pool,
  sets: (family) => family,
};

function readItems(raw: unknown, terms: Terms): Items {
  if (!isMap(raw)) return readNames(raw, 'items');
  if (terms.hasNeeds) return readWholeItems(raw, terms.needOf);
  const advice = 'for amounts, give --needs with a file of counts, or --need (1 counts each item once)';
  throw new RecordError('invalid-payload', `items must be a list, not an object; ${advice}`);
}

/**
 * Reaching things: customers by depots, branches by tests. f(S) is the total value of the distinct items in S.
 * The payload is a list of strings or numbers, and a repeated item counts once.
 */
export function coverage(options?: CoverageOptions): ItemizedObjective<Items>;
/** With needs, f(S) = Σ over items of value × min(need, the amount in S), and a payload may be a map of amounts. */
export function coverage(options: CoverageOptions & NeedOptions): ItemizedObjective<Amounts>;
export function coverage(options: CoverageOptions & NeedOptions = {}): ItemizedObjective<Amounts> {
  const terms = new Terms(options);
  return {
    name: 'coverage',
    field: 'items',
    parse: terms.isPlain ? (raw) => readItems(raw, terms) : readAmounts,
    ...coverageOf(terms, NAMED_ITEMS),
  };
}
