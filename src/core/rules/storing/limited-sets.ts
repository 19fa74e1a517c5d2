import { acceleratorsOf, type SetAccelerators } from '../../accelerators.js';
import type { Element } from '../../element.js';
import type { SetFamily } from '../../objective.js';
import { roomIn, type Limit } from '../parts.js';

/**
 * Sets that each obey `atMost`: an element gains nothing in one that is full for its value. So one landlord's sites
 * cannot fill them, and shut out the others' sites that an answer will need.
 */
export function limitedSets<Payload>(family: SetFamily<Payload>, limits: readonly Limit[]): SetFamily<Payload> {
  const quick = acceleratorsOf(family);
  /** By set, how many elements it has under each key. */
  const counts: (Map<string, number> | undefined)[] = [];
  /** The current element's values. */
  let current: { key: string; room: number }[] = [];

  const loadBy = (load: (element: Element<Payload>) => number) => (element: Element<Payload>) => {
    current = [];
    for (const [index, limit] of limits.entries()) {
      const value = element.fields?.[limit.field];
      if (typeof value === 'string') current.push({ key: `${index}:${value}`, room: roomIn(limit, value) });
    }
    return load(element);
  };
  const closeFull = (sets: Int32Array, count: number, gains: Float64Array): void => {
    for (const { key, room } of current)
      for (let at = 0; at < count; at++) if ((counts[sets[at]!]?.get(key) ?? 0) >= room) gains[sets[at]!] = 0;
  };
  const count = (set: number): void => {
    const own = (counts[set] ??= new Map<string, number>());
    for (const { key } of current) own.set(key, (own.get(key) ?? 0) + 1);
  };

  const accelerators: SetAccelerators<Payload> = {
    loadRoughly: quick.loadRoughly && loadBy((element) => quick.loadRoughly!(element)),
    loadLazily: quick.loadLazily && loadBy((element) => quick.loadLazily!(element)),
    lookAhead: quick.lookAhead?.bind(quick),
    gainsReaching:
      quick.gainsReaching &&
      ((sets, size, gains, least) => {
        quick.gainsReaching!(sets, size, gains, least);
        closeFull(sets, size, gains);
      }),
    addToSets:
      quick.addToSets &&
      ((sets, size) => {
        quick.addToSets!(sets, size);
        sets.subarray(0, size).forEach(count);
      }),
    copySets:
      quick.copySets &&
      ((from, to, size) => {
        quick.copySets!(from, to, size);
        for (let at = 0; at < size; at++) counts[to + at] = counts[from + at] && new Map(counts[from + at]);
      }),
  };
  return {
    accelerators,
    load: loadBy((element) => family.load(element)),
    gains(sets, size, gains) {
      family.gains(sets, size, gains);
      closeFull(sets, size, gains);
    },
    add(set) {
      family.add(set);
      count(set);
    },
    clear(sets) {
      family.clear(sets);
      for (const set of sets) counts[set] = undefined;
    },
  };
}
