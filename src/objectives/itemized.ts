import type { Objective } from '../core/objective.js';

/** What a coverage-like objective counts, by name, so that an answer can be explained. */
export interface Itemization<Payload = unknown> {
  /** What to call an item in a message. */
  readonly noun: 'item' | 'point';
  /** The items that the settings name: those with a need, the reference points, or else those with a value. */
  readonly listed: readonly string[];
  /** Visits each distinct item of a payload, with the amount that it gives. */
  forEachItem(this: void, payload: Payload, visit: (item: string, amount: number) => void): void;
  /** The most of the item that counts. It is 0 for an item that nobody wants. */
  needOf(this: void, item: string): number;
  /** What one unit of the item is worth. */
  worthOf(this: void, item: string): number;
}

export interface ItemizedObjective<Payload = unknown> extends Objective<Payload> {
  readonly itemization: Itemization<Payload>;
}

export function itemizationOf<Payload>(objective: Objective<Payload>): Itemization<Payload> | undefined {
  return (objective as Partial<ItemizedObjective<Payload>>).itemization;
}
