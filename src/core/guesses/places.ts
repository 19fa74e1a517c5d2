import type { Place } from '../state/types.js';

export const NOWHERE: readonly Place[] = [];

/** Stored elements have several places each, but few of them differ, so equal ones share an object. */
const recent = new Array<Place | undefined>(4096).fill(undefined);

export function placeOf(from: number, to: number, set: number): Place {
  const cell = (Math.imul(from, 0x9e3779b1) + Math.imul(to, 0x85ebca6b) + Math.imul(set, 0xc2b2ae35)) >>> 20;
  const known = recent[cell];
  if (known?.from === from && known.to === to && known.set === set) return known;
  return (recent[cell] = { from, to, set });
}

/** `places`, followed by the parts of `others` on exponents where it has none. Both are by rising exponent. */
export function withFreeParts(places: readonly Place[], others: readonly Place[]): readonly Place[] {
  let all: Place[] | undefined;
  for (const other of others) {
    const { to, set } = other;
    let { from } = other;
    for (const taken of places) {
      if (taken.to < from || taken.from > to) continue;
      if (taken.from > from) (all ??= [...places]).push(placeOf(from, taken.from - 1, set));
      from = taken.to + 1;
    }
    if (from <= to) (all ??= [...places]).push(placeOf(from, to, set));
  }
  // A list that has grown keeps spare room, and this one may be stored for long.
  return all?.slice() ?? places;
}

export function samePlaces(some: readonly Place[], others: readonly Place[]): boolean {
  const isSame = ({ from, to, set }: Place, at: number): boolean =>
    from === others[at]!.from && to === others[at]!.to && set === others[at]!.set;
  return some.length === others.length && some.every(isSame);
}
