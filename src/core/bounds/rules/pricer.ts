// One price list for a goal of several parts: each part's own prices times its multiplier, plus a premium for each
// minimum and less a toll for each limit. An answer that obeys every rule collects at least what `askedOf` wants.
import type { Objective } from '../../objective.js';
import type { Problem } from '../../problem.js';
import { bonusOf } from '../../rules/fields.js';
import { hasParts, partsOf } from '../../rules/goal-parts.js';
import { pricingOf } from '../gain-pricing.js';
import type { FoundList, Pricer } from '../prices.js';

/** `share` is the value of `targetPer`, or null for the whole, which has the bonus. `terms` are its objective's. */
export interface PartTerms {
  readonly share: string | null;
  readonly factor: number;
  readonly terms: unknown;
}

export type GroupPrice = readonly [field: string, value: string, price: number];

export interface RuleTerms {
  readonly parts: readonly PartTerms[];
  readonly premiums: readonly GroupPrice[];
  readonly tolls: readonly GroupPrice[];
}

/** A part that the demand does not have asks for nothing, and gets nothing. */
const NO_PART: Pricer<unknown> = { priceOf: () => 0 };

export const keyOf = (field: string, value: string): string => JSON.stringify([field, value]);

export function pricerFor<Payload>(problem: Problem<Payload>, terms: unknown): Pricer<Payload> {
  return hasParts(problem) ? rulePricer(problem, terms as RuleTerms) : pricingOf(problem.objective).pricerOf(terms);
}

function rulePricer<Payload>(problem: Problem<Payload>, terms: RuleTerms): Pricer<Payload> {
  const objectives = new Map<string | null, Objective<Payload>>([[null, problem.objective]]);
  for (const { value, objective } of partsOf(problem).shares) objectives.set(value, objective);
  const parts = terms.parts.map((part) => {
    const objective = objectives.get(part.share);
    return { ...part, pricer: objective ? pricingOf(objective).pricerOf(part.terms) : NO_PART };
  });
  const bonusFactor = parts.find(({ share }) => share === null)?.factor ?? 0;
  const byField = new Map<string, Map<string, number>>();
  for (const [field, value, price] of [
    ...terms.premiums,
    ...terms.tolls.map(([f, v, toll]) => [f, v, -toll] as const),
  ]) {
    const prices = byField.get(field) ?? new Map<string, number>();
    byField.set(field, prices.set(value, (prices.get(value) ?? 0) + price));
  }

  return {
    priceOf(element, ignored) {
      let price = bonusFactor * bonusOf(problem, element);
      for (const [field, prices] of byField) price += prices.get(element.fields?.[field] as string) ?? 0;
      const mayIgnore = ignored > 0 && parts.length === 1;
      for (const { factor, pricer } of parts)
        price += factor * pricer.priceOf(element, mayIgnore ? Math.max(0, (ignored - price) / factor) : 0);
      return price;
    },
    itemsOf(element) {
      const items = parts.flatMap(({ pricer }) => pricer.itemsOf?.(element) ?? []);
      if (items.length === 0 || problem.bonus) return undefined;
      // Elements of another group are no rivals, since an answer may need this group, or have no room in theirs.
      const labels = [...byField.keys()].map((field) => keyOf(field, element.fields?.[field] ?? ''));
      return [...items, ...labels];
    },
  };
}

/**
 * What a list asks of an answer's prices, and the constant that they start from. Targets move, and minimums come and go,
 * so this is for the problem as it is now. It gives way by a share `rounding`.
 */
export function askedOf(problem: Problem, list: FoundList, rounding = 0): { target?: number; constant: number } {
  const { parts: rules, target, atMost } = problem;
  if (!hasParts(problem)) return { target: target && target * (1 - rounding), constant: list.constant };
  const { parts, premiums, tolls } = list.terms as RuleTerms;
  const targets = new Map<string | null, number | undefined>(rules?.shares.map((one) => [one.value, one.target]));
  const counts = new Map(rules?.minimums.map(({ field, value, count }) => [keyOf(field, value), count]));
  targets.set(null, target);
  let [wanted, { constant }] = [0, list];
  for (const { share, factor } of parts) wanted += factor * (targets.get(share) ?? 0);
  for (const [field, value, premium] of premiums) wanted += premium * (counts.get(keyOf(field, value)) ?? 0);
  for (const [field, , toll] of tolls) constant += toll * atMost![field]!;
  // Tolls and premiums cancel, so their rounding can be far more than that of what is left.
  wanted *= 1 - rounding;
  constant *= 1 + rounding;
  return target === undefined ? { constant: constant - wanted } : { target: wanted, constant };
}
