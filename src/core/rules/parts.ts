// A goal has parts, each with a target of its own. The search and the bounds read the rules in this form.
import type { Element } from '../element.js';
import type { Objective } from '../objective.js';
import { reaches } from '../search/goal.js';
import type { ByField } from './options.js';

/** At least `count` chosen elements have this value. */
export interface Minimum {
  readonly field: string;
  readonly value: string;
  readonly count: number;
}

/** At most `count` chosen elements have the same value, of which the pins have `used` some. */
export interface Limit {
  readonly field: string;
  readonly count: number;
  readonly used: ReadonlyMap<string, number>;
}

/** The demand that has one value of `targetPer`. */
export interface SharePart<Payload = unknown> {
  readonly field: string;
  readonly value: string;
  /** f over that demand alone. */
  readonly objective: Objective<Payload>;
  readonly target: number;
  /** What all of that demand is worth. */
  readonly total: number;
  /** The target if all of that demand could be reached, with nothing paid for. No element can move it. */
  readonly cap: number;
  /** What the pins and the given records serve of it, where `objective` and `target` are the rest. */
  readonly paid: number;
}

export interface Parts<Payload = unknown> {
  readonly minimums: readonly Minimum[];
  readonly limits: readonly Limit[];
  /** By value. */
  readonly shares: readonly SharePart<Payload>[];
  /** f without the bonus. */
  readonly plain: Objective<Payload>;
  /** True if `atLeast` may have further values, which only a review can show. */
  readonly isBlind?: boolean;
}

/** What is known of the values that `atLeast` holds for. */
export type Values = Pick<Parts, 'minimums' | 'isBlind'>;

export const roomIn = ({ count, used }: Limit, value: string): number => count - (used.get(value) ?? 0);

/** How many of these elements have each value of the field. */
export function countsOf(elements: Iterable<Element>, field: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { fields } of elements) {
    const value = fields?.[field];
    if (typeof value === 'string') counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  return counts;
}

/** Tells whether an element could join the chosen ones and break no limit. */
export function hasRoomBeside(limits: readonly Limit[], chosen: readonly Element[]): (element: Element) => boolean {
  const counts = limits.map(({ field }) => countsOf(chosen, field));
  return ({ fields }) =>
    limits.every((limit, at) => {
      const value = fields?.[limit.field];
      return typeof value !== 'string' || (counts[at]!.get(value) ?? 0) < roomIn(limit, value);
    });
}

/** The elements that are left when each that would pass a limit is passed over. */
export function withinLimits<One extends Element>(atMost: ByField | undefined, elements: readonly One[]): One[] {
  const limits = Object.entries(atMost ?? {}).map(([field, count]) => ({
    field,
    count,
    used: new Map<string, number>(),
  }));
  return elements.filter(({ fields }) => {
    const own = limits.flatMap((limit) => {
      const value = fields?.[limit.field];
      return typeof value === 'string' ? [{ limit, value }] : [];
    });
    if (own.some(({ limit, value }) => roomIn(limit, value) <= 0)) return false;
    for (const { limit, value } of own) limit.used.set(value, (limit.used.get(value) ?? 0) + 1);
    return true;
  });
}

/** The missing fractions of all parts, added up. It is 0 only if each holds, and endless if a limit is broken. */
export function lackOf<Payload>(parts: Parts<Payload>, elements: readonly Element<Payload>[]): number {
  for (const limit of parts.limits)
    for (const [value, count] of countsOf(elements, limit.field)) if (count > roomIn(limit, value)) return Infinity;
  const counts = new Map<string, Map<string, number>>();
  let lack = 0;
  for (const { field, value, count } of parts.minimums) {
    if (!counts.has(field)) counts.set(field, countsOf(elements, field));
    const had = counts.get(field)!.get(value) ?? 0;
    if (had < count) lack += 1 - had / count;
  }
  for (const { objective, target } of parts.shares) {
    const had = target > 0 && elements.length > 0 ? objective.value(elements) : 0;
    if (!reaches(had, target)) lack += 1 - had / target;
  }
  return lack;
}
