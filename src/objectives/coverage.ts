import { createHash } from 'node:crypto';
import { describeValue, UsageError } from '../core/errors.js';
import { CountedSets } from './coverage/counted-sets.js';
import { ItemNumbering } from './coverage/numbering.js';
import { CoverageSelection } from './coverage/selection.js';
import { ValuedSets } from './coverage/valued-sets.js';
import type { ItemizedObjective } from './itemized.js';
import { readNames } from './names.js';

/** Distinct item names. */
export type Items = readonly string[];

export interface CoverageOptions {
  /** What items are worth. An item that is not listed is worth 1. */
  values?: ReadonlyMap<string, number>;
}

/** Leaves room to add up every item's value without overflow. */
const LARGEST_ITEM_VALUE = 1e100;

function checkValues(values: ReadonlyMap<string, number>): void {
  for (const [item, value] of values) {
    if (typeof item !== 'string') throw new UsageError(`an item's name must be a string, not ${describeValue(item)}`);
    if (typeof value === 'number' && value >= 0 && value <= LARGEST_ITEM_VALUE) continue;
    const expected = `a number from 0 to ${LARGEST_ITEM_VALUE}`;
    throw new UsageError(`the value of item ${describeValue(item)} must be ${expected}, not ${describeValue(value)}`);
  }
}

function digestOf(values: ReadonlyMap<string, number>): string {
  const rows = [...values].sort(([a], [b]) => (a < b ? -1 : 1));
  return createHash('sha256').update(JSON.stringify(rows)).digest('hex').slice(0, 16);
}

/**
 * Reaching things: customers by depots, branches by tests. f(S) is the total value of the distinct items in S.
 * The payload is a list of strings or numbers, and a repeated item counts once.
 */
export function coverage(options: CoverageOptions = {}): ItemizedObjective<Items> {
  const values = options.values?.size ? new Map(options.values) : undefined;
  if (values) checkValues(values);
  const numbering = new ItemNumbering(values);
  return {
    name: 'coverage',
    field: 'items',
    monotone: true,
    settings: values ? { values: digestOf(values) } : {},
    parse: (raw) => readNames(raw, 'items'),
    value: (elements) => numbering.worthOf(elements),
    createSets: () => (values ? new ValuedSets(values) : new CountedSets()),
    createSelection: (pool) => new CoverageSelection(numbering.incidenceOf(pool)),
    incidence: (pool) => numbering.incidenceOf(pool),
    shares: { totalOf: (elements) => numbering.worthOf(elements), isWhole: !values },
    itemization: {
      noun: 'item',
      listed: [...(values?.keys() ?? [])],
      forEachItem: (items, visit) => items.forEach((item) => visit(item, 1)),
      needOf: () => 1,
      worthOf: (item) => values?.get(item) ?? 1,
    },
  };
}
