// What the pages show of the demand: what is left of it, and where it lies.
import type { Account } from '../../core/account.js';
import type { Served } from '../../core/demand.js';
import type { Solution } from '../../core/solution.js';
import { reachOf } from './question.js';

export interface DemandSummary {
  readonly noun: string;
  readonly count: number;
  /** False if there may be more items, which only elements that were not stored have. */
  readonly isWhole: boolean;
  readonly uncovered: number;
  /** The uncovered whose lack costs the most, or where there are similarities, the least similar. */
  readonly worst: readonly Pick<Served, 'item' | 'value' | 'missing' | 'element' | 'similarity'>[];
  readonly hasSimilarities: boolean;
}

/** `site` is the place in `sites` of the element that serves it, or -1. */
type MapPoint = [id: string, first: number, second: number, site: number, distance: number | null, missing: number];

export interface MapView {
  /** Null on a plane. With one, coordinates are a latitude and a longitude. */
  readonly unit: string | null;
  readonly reach: number | null;
  /** The chosen elements, and then the given records. */
  readonly sites: readonly [id: string, first: number, second: number][];
  /** The place in `sites` of the first given record, if there is one. */
  readonly firstGiven?: number;
  /** An even sample, if there are too many. */
  readonly points: readonly MapPoint[];
}

export function summaryOf(
  account: Account,
  { solution: { total }, isWhole }: { solution: Solution; isWhole?: boolean },
  room: number,
): DemandSummary {
  const { noun, measure } = account.objective.demand!;
  const [served, uncovered] = [account.served(), account.uncovered()];
  const hasSimilarities = measure === 'similarity';
  const worst = hasSimilarities
    ? served.toSorted((a, b) => (a.similarity ?? 0) - (b.similarity ?? 0))
    : uncovered.toSorted((a, b) => b.value * b.missing - a.value * a.missing);
  const known = served.reduce((sum, { value, need }) => sum + value * need, 0);
  return {
    noun,
    count: served.length,
    isWhole: isWhole ?? (noun === 'point' || (total !== null && known >= total * (1 - 1e-9))),
    uncovered: uncovered.length,
    worst: worst
      .slice(0, room)
      .map(({ item, value, missing, element, similarity }) => ({ item, value, missing, element, similarity })),
    hasSimilarities,
  };
}

function evenSample<Entry>(entries: readonly Entry[], room: number): readonly Entry[] {
  if (entries.length <= room) return entries;
  return Array.from({ length: room }, (_, index) => entries[Math.floor((index * entries.length) / room)]!);
}

/** Null unless the demand is of points with two coordinates. */
export function mapOf(account: Account, room: number): MapView | null {
  const { objective, chosen, serving } = account;
  const served = account.served();
  if (served[0]?.point?.length !== 2) return null;
  const places = new Map(serving.map(({ id }, index) => [id, index]));
  // A few uncovered points are what the map is looked at for, so a sample keeps them first.
  const uncovered = evenSample(
    account.uncovered(),
    Math.max(Math.ceil(room / 2), room - served.length + account.uncovered().length),
  );
  const covered = evenSample(
    served.filter(({ missing }) => missing === 0),
    room - uncovered.length,
  );
  return {
    unit: objective.demand!.unit ?? null,
    reach: reachOf(objective) ?? null,
    sites: serving.map(({ id, payload }) => [id, ...(payload as [number, number])]),
    ...(serving.length > chosen.length && { firstGiven: chosen.length }),
    points: [...covered, ...uncovered].map(({ item, point, element, distance, missing }) => [
      item,
      ...(point as [number, number]),
      element === null ? -1 : places.get(element)!,
      distance === undefined ? null : Number(distance.toPrecision(4)),
      missing,
    ]),
  };
}
