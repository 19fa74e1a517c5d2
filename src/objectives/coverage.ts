import type { Element } from '../core/element.js';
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

/** What the items are worth that have a value of their own, and that none of these elements has. */
function unsupplied(terms: Terms, elements: readonly Element<Amounts>[]): number {
  if (!terms.values) return 0;
  const supply = supplyOf(elements);
  return terms.totalOf([...terms.values.keys()].filter((item) => !supply.has(item)));
}

/** An item is either covered or not. */
function plainCoverage(terms: Terms): ItemizedObjective<Items> {
  const { values, needs } = terms;
  const table = needs ? new Map([...needs.keys()].map((item) => [item, terms.worthOf(item)])) : values;
  const unlisted = needs ? 0 : 1;
  const total = needs && terms.totalOf(needs.keys());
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
      totalOf: (elements) => total ?? numbering.worthOf(elements),
      isWhole: !values,
      demandOf(elements) {
        const reachable = numbering.worthOf(elements);
        return { total: total ?? reachable + unsupplied(terms, elements), reachable };
      },
      total,
    },
    itemization: itemizationOn(terms),
    pricing: itemPricing(itemizationOn(terms)),
  };
}

function coverageOfAmounts(terms: Terms): ItemizedObjective<Amounts> {
  const total = terms.needs && terms.totalOf(terms.needs.keys());
  const totalOf = (elements: readonly Element<Amounts>[]): number => total ?? terms.totalOf(supplyOf(elements).keys());
  const value = (elements: readonly Element<Amounts>[]): number => {
    let sum = 0;
    for (const [item, amount] of supplyOf(elements)) sum += terms.worthOf(item) * Math.min(terms.needOf(item), amount);
    return sum;
  };
  return {
    name: 'coverage',
    field: 'items',
    monotone: true,
    settings: terms.settings,
    parse: readAmounts,
    value,
    createSets: () => new NeedSets(terms),
    createSelection: (pool) => new NeedSelection(demandsOf(pool, terms)),
    demands: (pool) => demandsOf(pool, terms),
    shortfall: (elements) => shortfallOf(supplyOf(elements), terms),
    shares: {
      totalOf,
      // Amounts may be fractions, so a share is not rounded.
      isWhole: false,
      demandOf: (elements) => ({
        total: total ?? totalOf(elements) + unsupplied(terms, elements),
        reachable: value(elements),
      }),
      total,
    },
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
