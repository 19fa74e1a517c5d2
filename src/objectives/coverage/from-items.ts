// All that coverage and radius have in common, which follows from their view of items.
import type { Element } from '../../core/element.js';
import type { Counting, SetFamily, Shares } from '../../core/objective.js';
import { type Itemization, type ItemizedObjective, supplyOf } from '../itemized.js';
import { demandsOf } from '../needs/demands.js';
import type { Amounts } from '../needs/payload.js';
import { NeedSelection } from '../needs/selection.js';
import { NeedSets } from '../needs/sets.js';
import { shortfallOf } from '../needs/shortfall.js';
import { CountedSets } from './counted-sets.js';
import { demandOfItems, type Places } from './demand.js';
import { ItemNumbering } from './numbering.js';
import { itemPricing } from './pricing.js';
import { CoverageSelection } from './selection.js';
import type { Terms } from './terms.js';
import { ValuedSets } from './valued-sets.js';

/** How a payload stands for items. */
export interface ItemSource<Payload> extends Pick<Itemization<Payload>, 'noun' | 'forEachItem' | 'asAmounts'> {
  /** Every item that there is, if the settings name them all. */
  readonly all?: readonly string[];
  /** True if no amount is a fraction. */
  readonly givesWholes: boolean;
  /** Sets of payloads, from sets of what they stand for. */
  sets(family: SetFamily<Amounts>): SetFamily<Payload>;
}

type Pool<Payload> = readonly Element<Payload>[];
export type Derived<Payload> = Counting<Payload> & Pick<ItemizedObjective<Payload>, 'monotone' | 'itemization'>;
type Sums<Payload> = Pick<Derived<Payload>, 'value' | 'createSelection' | 'incidence' | 'demands'> & {
  createSets(): SetFamily<Amounts>;
};

export function coverageOf<Payload>(
  terms: Terms,
  source: ItemSource<Payload>,
  places?: Places<Payload>,
): Derived<Payload> {
  const { needs, values, needOf, worthOf, isPlain } = terms;
  const { noun, forEachItem, asAmounts } = source;
  const listed = [...(needs?.keys() ?? source.all ?? values?.keys() ?? [])];
  const view: Itemization<Payload> = { noun, listed, forEachItem, asAmounts, needOf, worthOf };
  const counting = isPlain ? countingOnce(terms, view) : countingAmounts(terms, view);
  return {
    ...counting,
    monotone: true,
    createSets: () => source.sets(counting.createSets()),
    shortfall: needs || !isPlain ? (elements) => shortfallOf(supplyOf(view, elements), terms) : undefined,
    shares: sharesOf(terms, source, view, counting),
    itemization: view,
    demand: demandOfItems(view, places),
    pricing: itemPricing(view),
  };
}

/** An item is either covered or not, and every payload comes to a list. */
function countingOnce<Payload>({ values, needs, worthOf }: Terms, view: Itemization<Payload>): Sums<Payload> {
  const table = needs ? new Map([...needs.keys()].map((item) => [item, worthOf(item)])) : values;
  const unlisted = needs ? 0 : 1;
  const numbering = new ItemNumbering(table, unlisted);
  const asLists = view.asAmounts as (pool: Pool<Payload>) => Pool<readonly string[]>;
  return {
    value: (elements) => numbering.worthOf(asLists(elements)),
    createSets: () => (table ? new ValuedSets(table, unlisted) : new CountedSets()),
    createSelection: (pool) => new CoverageSelection(numbering.incidenceOf(asLists(pool))),
    incidence: (pool) => numbering.incidenceOf(asLists(pool)),
    demands: undefined,
  };
}

function countingAmounts<Payload>(terms: Terms, view: Itemization<Payload>): Sums<Payload> {
  const { needOf, worthOf } = view;
  return {
    value(elements) {
      let sum = 0;
      for (const [item, amount] of supplyOf(view, elements)) sum += worthOf(item) * Math.min(needOf(item), amount);
      return sum;
    },
    createSets: () => new NeedSets(terms),
    createSelection: (pool) => new NeedSelection(demandsOf(view, pool)),
    incidence: undefined,
    demands: (pool) => demandsOf(view, pool),
  };
}

function sharesOf<Payload>(
  terms: Terms,
  { all, givesWholes }: ItemSource<Payload>,
  view: Itemization<Payload>,
  counting: Sums<Payload>,
): Shares<Payload> {
  const { needs, values, isPlain } = terms;
  const wanted = needs && terms.totalOf(needs.keys());
  const total = wanted ?? (all && terms.totalOf(all));
  const totalOf = (elements: Pool<Payload>): number =>
    wanted ?? (isPlain ? counting.value(elements) : terms.totalOf(supplyOf(view, elements).keys()));
  /** What the items are worth that have a value of their own, and that none of these elements has. */
  const unsupplied = (elements: Pool<Payload>): number => {
    if (!values) return 0;
    const supply = supplyOf(view, elements);
    return terms.totalOf([...values.keys()].filter((item) => !supply.has(item)));
  };
  return {
    totalOf,
    isWhole: !values && (isPlain || (givesWholes && [...(needs?.values() ?? [terms.need])].every(Number.isInteger))),
    demandOf(elements) {
      const reachable = counting.value(elements);
      return { total: total ?? (isPlain ? reachable : totalOf(elements)) + unsupplied(elements), reachable };
    },
    total,
  };
}
