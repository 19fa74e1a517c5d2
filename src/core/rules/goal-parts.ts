// How a problem's rules become the parts of its goal.
import { tableOf, withDemand } from '../demand-table.js';
import type { DemandEntry } from '../demand.js';
import type { Element } from '../element.js';
import type { Objective } from '../objective.js';
import type { Problem } from '../problem.js';
import { fromSource, sourceOf } from '../state/pool-source.js';
import { labelOf } from './demand-fields.js';
import type { Doubts } from './doubts.js';
import { constraintOf } from './options.js';
import type { Parts, SharePart, Values } from './parts.js';

/** Each part has sets of its own, which every element is tested against. */
export const MAX_SHARE_PARTS = 1000;

export interface Split<Payload> {
  /** With no targets yet. Empty if there would be too many. */
  readonly shares: readonly SharePart<Payload>[];
  readonly valueCount: number;
  /** How many entries came before the field was asked for. */
  readonly unread: number;
}

const splits = new WeakMap<Objective, Map<string, Split<unknown>>>();

/** An objective's demand by the values of a field. */
export function splitOf<Payload>(objective: Objective<Payload>, field: string): Split<Payload> {
  const known = splits.get(objective) ?? new Map<string, Split<unknown>>();
  if (known.has(field)) return known.get(field) as Split<Payload>;
  const table = tableOf(objective);
  const byValue = new Map<string, DemandEntry[]>();
  let unread = 0;
  for (const entry of table.entries()) {
    const value = labelOf(table, entry, field);
    if (value === undefined) unread++;
    else if (value !== null && !byValue.get(value)?.push(entry)) byValue.set(value, [entry]);
  }
  const shares = (byValue.size > MAX_SHARE_PARTS ? [] : [...byValue.keys()].sort()).map((value) => {
    const entries = byValue.get(value)!;
    const total = entries.reduce((sum, entry) => sum + entry.value * entry.need, 0);
    return { field, value, objective: withDemand(objective, entries), target: 0, total, cap: 0, paid: 0 };
  });
  const split = { shares, valueCount: byValue.size, unread };
  splits.set(objective, known.set(field, split));
  return split;
}

export const hasParts = (problem: Problem): boolean =>
  constraintOf(problem) !== undefined || problem.bonus !== undefined;

const NO_VALUES: Values = { minimums: [] };

/** The parts of a whole problem. A share's targets are those that it was last worked out for. */
export function partsOf<Payload>(problem: Problem<Payload>, { minimums, isBlind }: Values = NO_VALUES): Parts<Payload> {
  const { objective, atMost = {}, targetPer, demand } = problem;
  const shares = targetPer === undefined ? [] : splitOf(objective, targetPer).shares;
  const share = problem.share ?? demand?.share ?? 100;
  return {
    minimums,
    isBlind,
    limits: Object.entries(atMost).map(([field, count]) => ({ field, count, used: new Map() })),
    shares: shares.map((part) => ({
      ...part,
      target: demand?.parts?.get(part.value)?.target ?? 0,
      cap: (part.total * share) / 100,
    })),
    plain: objective,
  };
}

/** The problem with its parts worked out, if it has any. */
export function withParts<Payload>(
  problem: Problem<Payload>,
  doubts: Doubts,
  stored: () => readonly Element[],
): Problem<Payload> {
  return hasParts(problem) ? { ...problem, parts: partsOf(problem, doubts.valuesOf(problem, stored())) } : problem;
}

/** What counts toward f whatever is chosen. */
export function paidOf<Payload>(
  { given }: Problem<Payload>,
  pins: readonly Element<Payload>[],
): readonly Element<Payload>[] {
  if (!given) return pins;
  const source = sourceOf(pins);
  return source ? fromSource([...given, ...pins], source) : [...given, ...pins];
}
