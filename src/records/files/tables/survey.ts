import { kindOfMark, type MarkKind } from '../cells/marks.js';
import type { Table } from './rows.js';

const MAX_SURVEYED_CELLS = 50_000;

/** What the sample's cells are like. */
export class Survey {
  readonly rows: string[][];
  readonly counts: Record<MarkKind, number> = { yes: 0, no: 0, missing: 0, number: 0, other: 0 };
  readonly kinds = new Map<string, MarkKind>();

  constructor(table: Table, columns: readonly number[], missing: readonly string[] = []) {
    const sample = table.sample.slice(0, Math.ceil(MAX_SURVEYED_CELLS / columns.length));
    this.rows = sample.map(({ cells }) => columns.map((index) => cells[index] ?? ''));
    for (const cell of missing) this.kinds.set(cell, 'missing');
    for (const cell of this.rows.flat()) {
      if (!this.kinds.has(cell)) this.kinds.set(cell, kindOfMark(cell));
      this.counts[this.kinds.get(cell)!]++;
    }
  }

  distinct(...kinds: MarkKind[]): string[] {
    return [...this.kinds].filter(([, kind]) => kinds.includes(kind)).map(([cell]) => cell);
  }

  /** The rows that have a cell of these kinds twice, as a row of names would not. */
  rowsRepeating(...kinds: MarkKind[]): number {
    const filled = this.rows.map((cells) => cells.filter((cell) => kinds.includes(this.kinds.get(cell)!)));
    return filled.filter((cells) => new Set(cells).size < cells.length).length;
  }

  /** True if no cell is a word, other than one for no or for missing. */
  get isNumbers(): boolean {
    return this.counts.other === 0 && this.distinct('yes').every((cell) => /^1([.,]0+(e\+00)?)?$/.test(cell));
  }
}
