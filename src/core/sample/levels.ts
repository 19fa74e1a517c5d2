// Which elements a sample holds follows from their ids alone, so it does not depend on their order or on who asks.
import type { DemandEntry } from '../demand.js';
import { hashOf } from '../hash.js';

/** Each level keeps this share of the one below. Level 0 keeps everything. */
const KEPT = 7 / 8;
/** One sampled element in this many is held back from the search. */
const HELD_BACK = 3;

/** By level, the hashes below which it keeps an id. The last keeps none. */
const LIMITS = [2 ** 32];
while (LIMITS.at(-1)! > 0) LIMITS.push(Math.floor(LIMITS.at(-1)! * KEPT));

/** The share of all ids that a level keeps. */
export const shareAt = (level: number): number => LIMITS[level]! / 2 ** 32;

export const isKeptAt = (level: number, id: string): boolean => level === 0 || hashOf(id) < LIMITS[level]!;

/** The lowest level from `level` on that keeps no more than `most` of these ids. */
export function levelFor(ids: Iterable<string>, most: number, level: number): number {
  const firstLeftOut = Uint32Array.from(ids, hashOf).sort()[most] ?? Infinity;
  while (LIMITS[level]! > firstLeftOut) level++;
  return level;
}

export const isHeldBack = (level: number, id: string): boolean => level > 0 && hashOf(id) % HELD_BACK === 0;

/** A sampled element as the search sees it. Undefined if it is held back. */
export function referenceAt(level: number, entry: DemandEntry): DemandEntry | undefined {
  if (level === 0) return entry;
  return isHeldBack(level, entry.id) ? undefined : { ...entry, isSampled: true };
}
