import { createRandom, randomBelow } from '../../src/core/search/random.js';
import type { Application } from '../../test/support/service-application.js';

export interface Row {
  readonly point: number[];
  readonly weight?: number;
}

/** A topic's true table. It keeps its size, and no id comes back, so that whatever remembers ids grows. */
export class Table {
  readonly rows = new Map<string, Row>();
  private readonly ids: string[] = [];
  private unsent: [string, Row | null][] = [];
  private inserted = 0;
  private readonly random = createRandom(1);

  constructor(
    private readonly topic: string,
    size: number,
    private readonly createRow: () => Row,
  ) {
    for (let at = 0; at < size; at++) this.insert(at);
  }

  /** Updates a row, or deletes it and inserts another. Without `id`, or if that is gone, it is any row. */
  change(id?: string): void {
    const at = id !== undefined && this.rows.has(id) ? this.ids.indexOf(id) : randomBelow(this.random, this.ids.length);
    if (this.random() < 0.5) return this.set(this.ids[at]!, this.createRow());
    this.set(this.ids[at]!, null);
    this.insert(at);
  }

  async send(app: Application): Promise<void> {
    const { unsent } = this;
    this.unsent = [];
    if (unsent.length > 0) await app.sendRows(unsent, this.topic);
  }

  private insert(at: number): void {
    this.ids[at] = `r${this.inserted++}`;
    this.set(this.ids[at], this.createRow());
  }

  private set(id: string, row: Row | null): void {
    if (row) this.rows.set(id, row);
    else this.rows.delete(id);
    this.unsent.push([id, row]);
  }
}
