import type { Engine } from '../../core/engine.js';
import type { SavedGroup } from '../follower/group-state.js';
import type { ChangelogEntry } from '../formats/changelog.js';

/** In place of a row that no review could find. */
export const LOST_ROW = 'null';

/** The whole row of each of a group's stored elements, as JSON. */
export class StoredRows {
  private readonly byId: Map<string, string>;
  /** The ids whose rows the changelog has, and those whose rows it has yet to follow. */
  private readonly saved: Set<string>;
  private readonly unsaved = new Set<string>();
  /** The stored elements that came with no row, from before rows were wanted. */
  private readonly missing = new Set<string>();
  /** The review that is to bring them. */
  private fetch: { readonly epoch: number; readonly ids: readonly string[] } | undefined;

  constructor(
    private readonly group: string,
    saved: (Pick<SavedGroup, 'elements'> & Partial<Pick<SavedGroup, 'rows'>>) | undefined,
  ) {
    this.byId = saved?.rows ?? new Map<string, string>();
    this.saved = new Set(this.byId.keys());
    const stored = new Set(saved?.elements.map(({ id }) => id));
    for (const id of stored) if (!this.byId.get(id)) this.missing.add(id);
    for (const id of this.saved) if (!stored.has(id)) this.unsaved.add(id);
  }

  get isIncomplete(): boolean {
    return this.missing.size > 0;
  }

  get(id: string): string | undefined {
    return this.byId.get(id);
  }

  /** True if that is a change. */
  set(id: string, row: string | undefined): boolean {
    if (row === undefined) {
      this.byId.delete(id);
      this.missing.add(id);
    } else {
      if (row === this.byId.get(id)) return false;
      this.byId.set(id, row);
      this.missing.delete(id);
    }
    this.unsaved.add(id);
    return true;
  }

  /** True if the engine must start a new epoch now, whose review will fetch the missing rows. */
  fetchMissing(engine: Engine, reviewedEpoch: number): boolean {
    const { fetch, missing } = this;
    if (fetch && reviewedEpoch < fetch.epoch) return false;
    for (const id of fetch?.ids ?? []) if (missing.has(id)) this.set(id, LOST_ROW);
    this.fetch = missing.size > 0 ? { epoch: engine.epoch + 1, ids: [...missing] } : undefined;
    return this.fetch !== undefined;
  }

  /** For rows that are kept no longer. */
  deletions(): ChangelogEntry[] {
    return Array.from(this.saved, (id) => ({ kind: 'row', key: [this.group, id], value: null }));
  }

  takeChanges(engine: Engine, removed: readonly string[]): ChangelogEntry[] {
    const { byId, saved, unsaved } = this;
    for (const id of [...removed, ...unsaved]) {
      if (engine.has(id)) continue;
      byId.delete(id);
      this.missing.delete(id);
      unsaved.add(id);
    }
    const entries: ChangelogEntry[] = [];
    for (const id of unsaved) {
      const json = byId.get(id);
      if (json !== undefined) saved.add(id);
      else if (!saved.delete(id)) continue;
      entries.push({ kind: 'row', key: [this.group, id], value: json === undefined ? null : { json } });
    }
    unsaved.clear();
    return entries;
  }
}
