import { RecordError } from '../core/errors.js';
import { CountedSets } from './coverage/counted-sets.js';
import { ItemNumbering } from './coverage/numbering.js';
import { itemPricing } from './coverage/pricing.js';
import { CoverageSelection } from './coverage/selection.js';
import { type CoverageOptions, type NeedOptions, Terms } from './coverage/terms.js';
import { ValuedSets } from './coverage/valued-sets.js';
import type { Itemization, ItemizedObjective } from './itemized.js';
import { readNames } from './names.js';
import { demandsOf, supplyOf } from './needs/demands.js';
import { type Amounts, forEachAmount, isMap, readAmounts, readWholeItems } from './needs/payload.js';
import { NeedSelection } from './needs/selection.js';
import { NeedSets } from './needs/sets.js';
import { shortfallOf } from './needs/shortfall.js';

export type { Amounts, CoverageOptions, NeedOptions };

/** Distinct item names. */
export type Items = readonly string[];

function itemizationOn({ needs, values, needOf, worthOf }: Terms): Itemization<Amounts> {
  return {
    noun: 'item',
    listed: [...((needs ?? values)?.keys() ?? [])],
    forEachItem: forEachAmount,
    needOf,
    worthOf,
  };
}

function readItems(raw: unknown, terms: Terms): Items {
  if (!isMap(raw)) return readNames(raw, 'items');
  if (terms.hasNeeds) return readWholeItems(raw, terms.needOf);
  const advice = 'for amounts, give --needs with a file of counts, or --need (1 counts each item once)';
  throw new RecordError('invalid-payload', `items must be a list, not an object; ${advice}`);
}

/** An item is either covered or not. */
function plainCoverage(terms: Terms): ItemizedObjective<Items> {
  const { values, needs } = terms;
  const table = needs ? new Map([...needs.keys()].map((item) => [item, terms.worthOf(item)])) : values;
  const unlisted = needs ? 0 : 1;
  const numbering = new ItemNumbering(table, unlisted);
  return {
    name: 'coverage',
    field: 'items',
    monotone: true,
    settings: terms.settings,
    parse: (raw) => readItems(raw, terms),
    value: (elements) => numbering.worthOf(elements),
    createSets: () => (table ? new ValuedSets(table, unlisted) : new CountedSets()),
    createSelection: (pool) => new CoverageSelection(numbering.incidenceOf(pool)),
    incidence: (pool) => numbering.incidenceOf(pool),
    shortfall: needs && ((elements) => shortfallOf(supplyOf(elements), terms)),
    shares: {
      totalOf: (elements) => (needs ? terms.totalOf(needs.keys()) : numbering.worthOf(elements)),
      isWhole: !values,
    },
    itemization: itemizationOn(terms),
    pricing: itemPricing(itemizationOn(terms)),
  };
}

function coverageOfAmounts(terms: Terms): ItemizedObjective<Amounts> {
  return {
    name: 'coverage',
    field: 'items',
    monotone: true,
    settings: terms.settings,
    parse: readAmounts,
    value(elements) {
      let value = 0;
      for (const [item, amount] of supplyOf(elements))
        value += terms.worthOf(item) * Math.min(terms.needOf(item), amount);
      return value;
    },
    createSets: () => new NeedSets(terms),
    createSelection: (pool) => new NeedSelection(demandsOf(pool, terms)),
    demands: (pool) => demandsOf(pool, terms),
    shortfall: (elements) => shortfallOf(supplyOf(elements), terms),
    // Amounts may be fractions, so a share is not rounded.
    shares: { totalOf: (elements) => terms.totalOf((terms.needs ?? supplyOf(elements)).keys()), isWhole: false },
    itemization: itemizationOn(terms),
    pricing: itemPricing(itemizationOn(terms)),
  };
}

export const coverageOn = (terms: Terms): ItemizedObjective<Amounts> =>
  terms.isPlain ? plainCoverage(terms) : coverageOfAmounts(terms);

/**
 * Reaching things: customers by depots, branches by tests. f(S) is the total value of the distinct items in S.
 * The payload is a list of strings or numbers, and a repeated item counts once.
 */
export function coverage(options?: CoverageOptions): ItemizedObjective<Items>;
/** With needs, f(S) = Σ over items of value × min(need, the amount in S), and a payload may be a map of amounts. */
export function coverage(options: CoverageOptions & NeedOptions): ItemizedObjective<Amounts>;
export function coverage(options: CoverageOptions & NeedOptions = {}): ItemizedObjective<Amounts> {
  return coverageOn(new Terms(options));
}
