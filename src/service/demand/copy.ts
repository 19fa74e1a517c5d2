import type { DemandProgress, SavedRow } from '../formats/changelog.js';
import { type DemandRow, keyOfRow, rowOf, type SavedDemand } from '../formats/demand.js';
import { DemandRows } from './rows.js';

/** The same message gives other fields under another `targetPer`. */
const isRowOf = ({ entry, source }: DemandRow, { json, source: { partition, offset } }: SavedRow): boolean =>
  source.offset === offset &&
  source.partition === partition &&
  (entry.fields ? JSON.stringify(entry) === json : !json.includes('"fields":'));

/** One partition's demand, as far as the changelog has been read. */
export class DemandCopy {
  readonly rows = new DemandRows();
  progress: DemandProgress | undefined;

  /** Between transactions. */
  get addsUp(): boolean {
    return this.rows.size === this.progress?.rows;
  }

  /** Between transactions: true if the cleaner has taken a tombstone before it was read. */
  get hasStaleRows(): boolean {
    return this.rows.size > (this.progress?.rows ?? Infinity);
  }

  /** A row that all groups share is in every partition, and is held once. */
  set(id: string, saved: SavedRow | null, all: Iterable<DemandCopy>): void {
    let known: DemandRow | undefined;
    for (const { rows } of saved ? all : []) {
      const row = rows.get(id);
      if (row && isRowOf(row, saved!)) known = row;
    }
    this.rows.set(id, known ?? (saved ? rowOf(id, saved) : undefined));
  }

  setProgress(progress: DemandProgress | null): void {
    this.progress = progress ?? undefined;
    this.rows.takeShapes(this.progress);
  }

  dropRowsNotIn(fresh: DemandCopy | undefined): void {
    for (const key of [...this.rows].map(keyOfRow)) if (!fresh?.rows.get(key)) this.rows.set(key, undefined);
  }

  snapshot(): SavedDemand {
    return { progress: this.progress!, rows: [...this.rows] };
  }
}
