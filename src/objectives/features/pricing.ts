import { lowerPrices, type PoolPrices } from '../../core/bounds/lower-prices.js';
import type { Pricing } from '../../core/bounds/prices.js';
import type { Curve, Tangent } from './curves.js';
import { type Concave, type FeatureKey, type Features, forEachFeature } from './payload.js';
import { type Table, tabulate } from './table.js';

/** The features whose tangent starts above 0. */
type Tangents = readonly (readonly [FeatureKey, Tangent])[];

const slopeOf = (g: Concave, [intercept, touch]: Tangent): number => (touch > 0 ? (g(touch) - intercept) / touch : 0);

/**
 * Prices for features. Each has a tangent to g, and c is the sum of their intercepts. An amount is priced along the
 * tangent until that touches g, and along g from there. That is concave, so a total never costs more than its parts.
 */
export function tangentPricing(curve: Curve): Pricing<Features, Tangents> {
  const { g } = curve;
  return {
    *find(task) {
      const table = tabulate(task.pool);
      const totals = new Float64Array(table.keys.length);
      for (const member of task.answer.members) {
        for (let at = table.starts[member]!; at < table.starts[member + 1]!; at++)
          totals[table.columns[at]!]! += table.amounts[at]!;
      }
      const former = new Map(task.former?.terms);
      const intercepts = totals.map(
        (total, column) => former.get(table.keys[column]!)?.[0] ?? curve.interceptAt(total),
      );
      yield* lowerPrices(pricesOf(table, curve), intercepts, task);
      const terms = table.keys
        .map((key, column) => [key, curve.tangentFrom(intercepts[column]!)] as const)
        .filter(([, [intercept]]) => intercept > 0);
      return { constant: terms.reduce((sum, [, [intercept]]) => sum + intercept, 0), terms };
    },
    pricerOf(terms) {
      const lines = new Map(
        terms.map(([key, tangent]) => [key, { intercept: tangent[0], touch: tangent[1], slope: slopeOf(g, tangent) }]),
      );
      let sum = 0;
      const addFeature = (key: FeatureKey, amount: number): void => {
        const line = lines.get(key);
        sum += line && amount < line.touch ? line.slope * amount : g(amount) - (line?.intercept ?? 0);
      };
      return {
        priceOf({ payload }) {
          sum = 0;
          forEachFeature(payload, addFeature);
          return sum;
        },
      };
    },
  };
}

/** A multiplier is a tangent's intercept. */
function pricesOf({ keys, starts, columns, amounts }: Table, curve: Curve): PoolPrices {
  const [touches, slopes] = [new Float64Array(keys.length), new Float64Array(keys.length)];
  const alone = amounts.map((amount) => curve.g(amount));
  return {
    base: 0,
    size: 2 * amounts.length + 20 * starts.length + 30 * keys.length,
    limits: touches.map(() => curve.highest),
    priceAll(intercepts, prices) {
      intercepts.forEach((intercept, column) => {
        const tangent = curve.tangentFrom(intercept);
        touches[column] = tangent[1];
        slopes[column] = slopeOf(curve.g, tangent);
      });
      for (let element = 0, at = 0; element < prices.length; element++) {
        let price = 0;
        for (const end = starts[element + 1]!; at < end; at++) {
          const column = columns[at]!;
          price += amounts[at]! < touches[column]! ? slopes[column]! * amounts[at]! : alone[at]! - intercepts[column]!;
        }
        prices[element] = price;
      }
    },
    addFall(element, share, _, slope) {
      for (let at = starts[element]!; at < starts[element + 1]!; at++) {
        slope[columns[at]!]! += share * Math.min(1, amounts[at]! / touches[columns[at]!]!);
      }
    },
  };
}
