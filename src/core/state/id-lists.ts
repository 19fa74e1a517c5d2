import { nameOf, totalWeight, type Element } from '../element.js';
import { describeValue, RecordError, UsageError } from '../errors.js';
import { isGiven, type RuleOptions } from '../rules/options.js';
import { withinLimits } from '../rules/parts.js';
import type { StoredElement } from './types.js';

export interface IdLists extends Pick<RuleOptions, 'given' | 'atMost'> {
  readonly pinned?: readonly string[];
  readonly excluded?: readonly string[];
  readonly budget?: number;
}

const NAMED_IN_A_MESSAGE = 10;
const MOST_TRACED = 1000;

/** Checked lists, so that the engines of many groups share one set for each. */
const sets = new WeakMap<readonly unknown[], ReadonlySet<string>>();

/** The distinct ids of a user's list, sorted. Undefined for none. */
export function readIdList(name: string, list: readonly unknown[] | undefined): readonly string[] | undefined {
  if (list === undefined || sets.has(list)) return list as readonly string[] | undefined;
  if (!Array.isArray(list)) throw new UsageError(`${name} must be a list of ids, not ${describeValue(list)}`);
  const ids = new Set<string>();
  for (const value of list) {
    const id = nameOf(value);
    if (!id) throw new UsageError(`${name} must hold ids, which are texts or numbers, not ${describeValue(value)}`);
    ids.add(id);
  }
  const checked = Object.freeze([...ids].sort());
  sets.set(checked, ids);
  return ids.size > 0 ? checked : undefined;
}

export const isPinned = ({ pinned }: IdLists, id: string): boolean => pinned !== undefined && sets.get(pinned)!.has(id);

/** An element with the id of a given record counts already, and so is in no answer either. */
export const isExcluded = (lists: IdLists, id: string): boolean =>
  (lists.excluded !== undefined && sets.get(lists.excluded)!.has(id)) || isGiven(lists, id);

/** The excluded ids whose records a screen forwards all the same, so that the solver learns which have none. */
export const traced = ({ excluded = [] }: IdLists): readonly string[] =>
  excluded.length <= MOST_TRACED ? excluded : [];

export const isListed = (lists: IdLists, id: string): boolean => isPinned(lists, id) || isExcluded(lists, id);

export function describeIds(ids: readonly string[]): string {
  const named = ids.slice(0, NAMED_IN_A_MESSAGE).map(describeValue).join(', ');
  return ids.length > NAMED_IN_A_MESSAGE ? `${named} and ${ids.length - NAMED_IN_A_MESSAGE} more` : named;
}

export function pinsFit({ budget = Infinity }: IdLists, pins: readonly Element[]): boolean {
  return totalWeight(pins) <= budget * (1 + 1e-12);
}

export function checkPinsFit(lists: IdLists, pins: readonly Element[]): void {
  if (pinsFit(lists, pins)) return;
  const ids = describeIds(pins.map(({ id }) => id));
  throw new RecordError(
    'invalid-weight',
    `the pinned elements (${ids}) weigh ${totalWeight(pins)}, which is more than the budget of ${lists.budget}`,
  );
}

type Pins<Payload> = { get(id: string): StoredElement<Payload> | undefined };

/** The pins of an answer, by order. No answer breaks `atMost`, so the first to come take the places. */
export function pinsAmong<Payload>(lists: IdLists, store: Pins<Payload>): StoredElement<Payload>[] {
  return withinLimits(lists.atMost, allPinsAmong(lists, store));
}

/** The pins that a store holds, by order. */
export function allPinsAmong<Payload>({ pinned = [] }: IdLists, store: Pins<Payload>): StoredElement<Payload>[] {
  return pinned.flatMap((id) => store.get(id) ?? []).sort((a, b) => a.order - b.order);
}
