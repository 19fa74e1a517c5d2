import type { Element } from '../core/element.js';
import type { Objective } from '../core/objective.js';
import { type Amounts, forEachAmount } from './needs/payload.js';

/**
 * What a coverage-like objective counts: f(S) = Σ over items of worth × min(need, the amount in S). Its matrix, shares,
 * shortfall and prices are all worked out from this view, and so is the explanation of an answer.
 */
export interface Itemization<Payload = unknown> {
  /** What to call an item in a message. */
  readonly noun: 'item' | 'point';
  /** The items that the settings name: those with a need, the reference points, or else those with a value. */
  readonly listed: readonly string[];
  /** Visits each distinct item of a payload, with the amount that it gives. */
  forEachItem(this: void, payload: Payload, visit: (item: string, amount: number) => void): void;
  /** The same for elements that will be asked about again, whose items may be worth remembering. */
  asAmounts(this: void, pool: readonly Element<Payload>[]): readonly Element<Amounts>[];
  /** The most of the item that counts. It is 0 for an item that nobody wants. */
  needOf(this: void, item: string): number;
  /** What one unit of the item is worth. */
  worthOf(this: void, item: string): number;
  /** Where the elements are the listed items: two payloads with the same key have the same items. */
  twinKeyOf?(this: void, payload: Payload): string;
}

export interface ItemizedObjective<Payload = unknown> extends Objective<Payload> {
  readonly itemization: Itemization<Payload>;
}

export function itemizationOf<Payload>(objective: Objective<Payload>): Itemization<Payload> | undefined {
  return (objective as Partial<ItemizedObjective<Payload>>).itemization;
}

/** How much of each item the elements give together. */
export function supplyOf<Payload>(view: Itemization<Payload>, pool: readonly Element<Payload>[]): Map<string, number> {
  const supply = new Map<string, number>();
  const add = (item: string, amount: number): void => void supply.set(item, (supply.get(item) ?? 0) + amount);
  for (const { payload } of view.asAmounts(pool)) forEachAmount(payload, add);
  return supply;
}
