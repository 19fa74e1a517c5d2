import { DEFAULT_GROUP } from '../../records/fields/mapping.js';
import type { InputOptions } from '../../records/messages/options.js';
import { WatchedIds } from '../../records/messages/watched-ids.js';

/** The ids that some group stores, or may be about to. A change to one of them must reach its solver. */
export class HeldIds {
  readonly watched = new WatchedIds();
  /** By id, once for each `add`. A tombstone names no group, so a table with groups must remember them. */
  private readonly groups: Map<string, string[]> | undefined;

  constructor({ mode, groupBy }: InputOptions) {
    if (mode === 'table' && groupBy !== undefined) this.groups = new Map();
  }

  add(id: string, group: string): void {
    this.watched.add(id);
    this.groups?.set(id, [...(this.groups.get(id) ?? []), group]);
  }

  delete(id: string, group: string): void {
    this.watched.delete(id);
    const groups = this.groups?.get(id);
    groups?.splice(groups.indexOf(group), 1);
    if (groups?.length === 0) this.groups!.delete(id);
  }

  /** In a table. */
  groupsOf(id: string): Iterable<string> {
    if (this.groups) return new Set(this.groups.get(id));
    return this.watched.has(id) ? [DEFAULT_GROUP] : [];
  }
}
