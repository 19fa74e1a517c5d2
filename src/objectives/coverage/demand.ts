import { byId, type DemandView, type Served } from '../../core/demand.js';
import type { Element } from '../../core/element.js';
import { type Itemization, supplyOf } from '../itemized.js';
import { forEachAmount } from '../needs/payload.js';

/** Sums of fractions miss a need by this much. */
const ROUNDING = 1e-9;

/** Where items are places, or vectors. */
export interface Places<Payload> {
  readonly unit: string | undefined;
  pointOf(item: string): readonly number[];
  readonly measure: 'distance' | 'similarity';
  measureTo(item: string, payload: Payload): number;
}

/** An item is served by the nearest element that has it, or with no places by the one that gives the most of it. */
export function demandOfItems<Payload>(view: Itemization<Payload>, places?: Places<Payload>): DemandView<Payload> {
  const { noun, listed, asAmounts, needOf, worthOf } = view;
  const sign = places?.measure === 'similarity' ? -1 : 1;
  const missingOf = (item: string, has: number): number =>
    has < needOf(item) * (1 - ROUNDING) && worthOf(item) > 0 ? needOf(item) - has : 0;

  function serversOf(chosen: readonly Element<Payload>[]): Map<string, { id: string; remoteness: number }> {
    const servers = new Map<string, { id: string; remoteness: number }>();
    const sorted = chosen.toSorted(byId);
    for (const [index, { payload: amounts }] of asAmounts(sorted).entries()) {
      const { id, payload } = sorted[index]!;
      forEachAmount(amounts, (item, amount) => {
        const remoteness = places ? sign * places.measureTo(item, payload) : -amount;
        if (remoteness < (servers.get(item)?.remoteness ?? Infinity)) servers.set(item, { id, remoteness });
      });
    }
    return servers;
  }

  return {
    noun,
    ...(places && { measure: places.measure, unit: places.unit }),
    served(chosen, known, onlyMissing = false) {
      const supply = supplyOf(view, chosen);
      const isWanted = (item: string): boolean =>
        (onlyMissing ? missingOf(item, supply.get(item) ?? 0) : needOf(item)) > 0;
      const wanted = new Set<string>();
      const see = (item: string): unknown => isWanted(item) && wanted.add(item);
      listed.forEach(see);
      for (const { payload } of places ? [] : [...known, ...chosen]) view.forEachItem(payload, see);
      const items = [...wanted];
      const servers = serversOf(items.some((item) => supply.has(item)) ? chosen : []);
      return items.map((item): Served => {
        const server = servers.get(item);
        const missing = missingOf(item, supply.get(item) ?? 0);
        const place = places && {
          ...(server && { [places.measure]: sign * server.remoteness }),
          ...(places.measure === 'distance' && { point: places.pointOf(item) }),
        };
        return { item, element: server?.id ?? null, ...place, value: worthOf(item), need: needOf(item), missing };
      });
    },
    supply: (elements) => supplyOf(view, elements),
    dependents(chosen) {
      const supply = supplyOf(view, chosen);
      return asAmounts(chosen).map(({ payload }) => {
        const items: string[] = [];
        forEachAmount(payload, (item, given) => missingOf(item, supply.get(item)! - given) > 0 && items.push(item));
        return items;
      });
    },
  };
}
