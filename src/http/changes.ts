import type { PublishedSolution } from '../service/monitor.js';

/** All that differs between one stable answer and the next, whatever the search tried in between. */
export interface Change {
  readonly sequence: number;
  readonly time: number;
  readonly added: readonly string[];
  readonly removed: readonly string[];
  readonly weights: readonly [before: number, after: number];
}

const CHANGES_FOR_A_GROUP = 10;
const IDS_FOR_ALL_GROUPS = 100_000;

const idsIn = (changes: readonly Change[]): number =>
  changes.reduce((sum, { added, removed }) => sum + added.length + removed.length, 0);

function without(ids: readonly string[], others: readonly string[]): string[] {
  const known = new Set(others);
  return ids.filter((id) => !known.has(id));
}

/** Each group's recent changes. Old ones go whole when there are too many ids, and the latest always stays. */
export class Changes {
  private readonly groups = new Map<
    string,
    { last: Pick<PublishedSolution, 'elements' | 'weight'>; changes: Change[] }
  >();

  record(solution: PublishedSolution): void {
    const { group, sequence, timestamp, elements, weight } = solution;
    // A member of an earlier release does not say what is stable.
    if (!(solution.stable ?? solution.settled)) return;
    const { last, changes = [] } = this.groups.get(group) ?? {};
    this.groups.set(group, { last: { elements, weight }, changes });
    if (!last) return;
    const [added, removed] = [without(elements, last.elements), without(last.elements, elements)];
    if (added.length + removed.length === 0) return;
    changes.unshift({ sequence, time: timestamp, added, removed, weights: [last.weight, weight] });
    const room = IDS_FOR_ALL_GROUPS / this.groups.size;
    while (changes.length > CHANGES_FOR_A_GROUP || (changes.length > 1 && idsIn(changes) > room)) changes.pop();
  }

  forget(group: string): void {
    this.groups.delete(group);
  }

  /** The latest first. */
  of(group: string): readonly Change[] {
    return this.groups.get(group)?.changes ?? [];
  }
}
