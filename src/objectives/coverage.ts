import { RecordError } from '../core/errors.js';
import type { DemandTable } from '../core/objective.js';
import { coverageOf, type ItemSource } from './coverage/from-items.js';
import { type CoverageOptions, isEmpty, type NeedOptions, Terms, termsOver } from './coverage/terms.js';
import { CHANGING, readEntry } from './entries.js';
import type { ItemizedObjective } from './itemized.js';
import { readNames } from './names.js';
import { type Amounts, forEachAmount, isMap, readAmounts, readCounts, readWholeItems } from './needs/payload.js';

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

function tableFor(terms: Terms, usualNeed: number, isChanging: boolean): DemandTable<Amounts> {
  const { isPlain: givesWholes, needs, values, worthOf } = terms;
  return {
    isChanging,
    givesWholes,
    shareOf: 'all',
    read: (record) => readEntry(record, usualNeed, values),
    entries: () => [...needs!].map(([id, need]) => ({ id, value: worthOf(id), need })),
    over(entries) {
      const own = termsOver(entries, givesWholes);
      return coverageOf(own, own.isPlain ? COUNTS_AS_ITEMS : { ...NAMED_ITEMS, givesWholes });
    },
  };
}

const asList = <Element extends { payload: Amounts }>(element: Element): Element =>
  Array.isArray(element.payload) ? element : { ...element, payload: Object.keys(element.payload) };

/** While every need is 1, a map of whole amounts is as good as the list of its items. */
const COUNTS_AS_ITEMS: ItemSource<Amounts> = {
  ...NAMED_ITEMS,
  asAmounts: (pool) => (pool.every(({ payload }) => Array.isArray(payload)) ? pool : pool.map(asList)),
  sets(family) {
    const load = family.load.bind(family);
    family.load = (element) => load(asList(element));
    return family;
  },
};

/**
 * Reaching things: customers by depots, branches by tests. f(S) is the total value of the distinct items in S.
 * The payload is a list of strings or numbers, and a repeated item counts once.
 */
export function coverage(options?: CoverageOptions): ItemizedObjective<Items>;
/**
 * With needs, f(S) = Σ over items of value × min(need, the amount in S), and a payload may be a map of amounts.
 * Empty needs start a demand that changes, whose items take `need` and `values` unless they have their own.
 */
export function coverage(options: CoverageOptions & NeedOptions): ItemizedObjective<Amounts>;
export function coverage(options: CoverageOptions & NeedOptions = {}): ItemizedObjective<Amounts> {
  const isChanging = isEmpty(options.needs);
  const terms = new Terms(isChanging ? { ...options, need: undefined } : options);
  const usual = new Terms({ need: options.need });
  const table = terms.needs && tableFor(terms, usual.need, isChanging);
  const counting = coverageOf(terms, isChanging && terms.isPlain ? COUNTS_AS_ITEMS : NAMED_ITEMS);
  const readPlain = isChanging ? readCounts : (raw: unknown) => readItems(raw, terms);
  return {
    name: 'coverage',
    field: 'items',
    parse: terms.isPlain ? readPlain : readAmounts,
    ...counting,
    settings: {
      ...terms.settings,
      ...(isChanging && { ...usual.settings, [terms.isPlain ? 'wanted' : 'needs']: CHANGING }),
    },
    demand: { ...counting.demand, table },
  };
}
