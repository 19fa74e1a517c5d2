import { MARKS } from '../../core/memory/policy.js';
import type { StoredElement } from '../../core/state/types.js';
import type { GroupState } from '../follower/group-state.js';
import { type MemoryGuard, SMALL_GROUP } from './guard.js';

const ROUNDS = 8;

const lowestExponentOf = ({ places }: StoredElement): number =>
  places.reduce((lowest, { from }) => Math.min(lowest, from), Infinity);

/** The largest first, until they make up this share of all their bytes. */
export function largestOf(groups: readonly GroupState[], share: number): { group: GroupState; part: number }[] {
  const sized = groups.map((group) => ({ group, bytes: group.elements.roughBytes }));
  sized.sort((a, b) => b.bytes - a.bytes);
  let wanted = share * sized.reduce((sum, { bytes }) => sum + bytes, 0);
  return sized.flatMap(({ group, bytes }) => {
    if (wanted <= 0 || group.elements.size < 2) return [];
    const part = Math.min(Math.max(0.5, share), Math.max(0.1, wanted / bytes));
    wanted -= part * bytes;
    return [{ group, part }];
  });
}

/** Keeps a restore within the memory, where the state was written with more. It forgets elements, but not their ids. */
export class Cuts {
  /** `known` has each group's last header and answers, which the restore has yet to come to. */
  constructor(
    private readonly memory: MemoryGuard,
    private readonly known: ReadonlyMap<string, GroupState>,
    private readonly pins: ReadonlySet<string>,
  ) {}

  /** To be called at a shortage. */
  makeRoom(groups: readonly GroupState[]): void {
    const { gauge } = this.memory;
    if (gauge.share < MARKS.refusing) return;
    // Most of these have a tombstone further on, so a state that has shrunk since loses nothing.
    for (const group of groups) this.cut(group, 0);
    for (let round = 0; round < ROUNDS && gauge.measure() >= MARKS.relieved; round++) {
      for (const { group, part } of largestOf(groups, 0.25)) this.cut(group, part);
    }
  }

  /** At the end. A large group that has lost its guarantee anyway leaves room for its sets. */
  leaveRoom(groups: readonly GroupState[]): void {
    for (const group of groups) if (group.cut?.size && group.elements.size > SMALL_GROUP) this.cut(group, 0.6);
  }

  /** Cuts what the last ceiling leaves out, and then what only the largest guesses hold, up to this part of all. */
  private cut(group: GroupState, part: number): void {
    const { header, blocks } = this.known.get(group.name)!;
    const chosen = new Set([...blocks.values()].flatMap(({ answer, bicriteria }) => [...answer, ...bicriteria]));
    const elements = group.elements.list().filter(({ id }) => !this.pins.has(id));
    const others = elements.filter(({ order }) => !chosen.has(order));
    const ranked = [others, elements.filter(({ order }) => chosen.has(order))].flatMap((some) =>
      some.sort((a, b) => lowestExponentOf(b) - lowestExponentOf(a) || b.order - a.order),
    );
    const unheld = others.filter((one) => lowestExponentOf(one) > (header?.ceiling ?? Infinity)).length;
    for (const element of ranked.slice(0, Math.max(unheld, Math.floor(part * elements.length))))
      group.forget(element.id, lowestExponentOf(element));
  }
}
