import { DEFAULT_GROUP } from '../../records/fields/mapping.js';
import type { InputOptions } from '../../records/messages/options.js';
import { WatchedIds } from '../../records/messages/watched-ids.js';

/** The ids that some group stores, or may be about to. A change to one of them must reach its solver. */
export class HeldIds {
  readonly watched = new WatchedIds();
  /**
   * By id, once for each `add`. A tombstone names no group, so a table with groups must remember them. Most ids have
   * only one, which takes no list.
   */
  private readonly groups: Map<string, string | string[]> | undefined;

  constructor({ mode, groupBy }: InputOptions) {
    if (mode === 'table' && groupBy !== undefined) this.groups = new Map();
  }

  add(id: string, group: string): void {
    this.watched.add(id);
    this.groups?.set(id, this.groups.has(id) ? this.listOf(id).concat(group) : group);
  }

  delete(id: string, group: string): void {
    this.watched.delete(id);
    if (!this.groups) return;
    const groups = this.listOf(id);
    groups.splice(groups.indexOf(group), 1);
    if (groups.length === 0) this.groups.delete(id);
    else if (groups.length === 1) this.groups.set(id, groups[0]!);
  }

  /** In a table. */
  groupsOf(id: string): Iterable<string> {
    if (this.groups) return new Set(this.listOf(id));
    return this.watched.has(id) ? [DEFAULT_GROUP] : [];
  }

  private listOf(id: string): string[] {
    const groups = this.groups!.get(id) ?? [];
    return typeof groups === 'string' ? [groups] : groups;
  }
}
