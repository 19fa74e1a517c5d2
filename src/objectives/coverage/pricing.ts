import type { PoolItems, Pricing } from '../../core/bounds/prices.js';
import { priceItems } from '../../core/bounds/price-items.js';
import type { Element } from '../../core/element.js';
import type { Demands } from '../../core/objective.js';
import type { Itemization } from '../itemized.js';
import { demandsOf } from '../needs/demands.js';

/** λ for each item that has less than its worth, as pairs of a name and a price for one unit. */
type ItemPrices = readonly (readonly [item: string, price: number])[];

/** Prices for coverage: c = Σ over items of need × (worth − λ), and p(x) = Σ of λ × amount over x's items. */
export function itemPricing<Payload>(itemization: Itemization<Payload>): Pricing<Payload, ItemPrices> {
  const { needOf, worthOf } = itemization;
  function itemsIn(pool: readonly Element<Payload>[]): PoolItems<ItemPrices> {
    const { names, ...demands } = demandsOf(itemization, pool);
    return {
      demands,
      unitPricesIn(terms) {
        const prices = new Map(terms);
        return Float64Array.from(names, (name) => prices.get(name) ?? worthOf(name));
      },
      listAt(unitPrices) {
        const terms = names
          .map((name, item) => [name, unitPrices[item]!] as const)
          .filter(([name, price]) => price < worthOf(name));
        const constant = terms.reduce((sum, [name, price]) => sum + needOf(name) * (worthOf(name) - price), 0);
        return { constant, terms };
      },
    };
  }
  return {
    itemsIn,
    *find(task) {
      const items = itemsIn(task.pool);
      const { needs } = items.demands;
      yield;
      const start = items.unitPricesIn(task.former?.terms ?? []).map((price, item) => needs[item]! * price);
      const wholes = yield* priceItems(asWholes(items.demands), task, start);
      return items.listAt(wholes.map((price, item) => price / needs[item]!));
    },
    pricerOf(terms) {
      const prices = new Map(terms);
      let sum = 0;
      const addItem = (name: string, amount: number): void => {
        sum += (prices.get(name) ?? worthOf(name)) * Math.min(amount, needOf(name));
      };
      return {
        priceOf({ payload }) {
          sum = 0;
          itemization.forEachItem(payload, addItem);
          return sum;
        },
        itemsOf({ payload }) {
          const names: string[] = [];
          itemization.forEachItem(payload, (name) => needOf(name) > 0 && names.push(name));
          return names;
        },
      };
    },
  };
}

/** An item's whole need counts as one item, of which an element gives a share. */
function asWholes({ starts, items, amounts, needs, values }: Demands) {
  const shares = amounts.map((amount, at) => amount / needs[items[at]!]!);
  return {
    starts,
    items,
    values: values.map((value, item) => needs[item]! * value),
    shares: shares.every((share) => share === 1) ? undefined : shares,
  };
}
