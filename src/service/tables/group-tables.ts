import type { Assignment } from '../../core/demand.js';
import type { Element } from '../../core/element.js';
import type { Engine } from '../../core/engine.js';
import type { Context } from '../runtime/context.js';
import type { Horizon } from '../solver/horizon.js';
import { LOST_ROW, type StoredRows } from '../solver/stored-rows.js';
import { recordLimit } from '../topics/topics.js';
import { notesOnRows } from './notes.js';
import type { Entry, Outlet, Table } from './table.js';

/** A change waits no longer than this for a stable solution, which leaves time to write it within the minute. */
const LONGEST_WAIT_MS = 50_000;
/** A name stands in the key and in the value, and JSON can take six bytes for a character. */
const BYTES_PER_CHARACTER = 12;

/** What the groups of one partition share. */
export interface SharedTables extends Outlet {
  readonly chosen: Table | undefined;
  readonly assignments: Table | undefined;
  readonly records: readonly unknown[];
  hasWritten: boolean;
}

interface Owner {
  readonly group: string;
  readonly horizon: Horizon;
  readonly rows: StoredRows | undefined;
}

/** Decides when one group's answer is written to the chosen and assignments topics, and makes its records. */
export class GroupTables {
  /** By the clock's `now`: when to write, though the solution is not stable. */
  dueAt = Infinity;
  /** True if the last write did not fit its transaction. */
  isCutShort = false;
  /** Which of the topics may differ from the answer. A new owner does not know. */
  private stale = { chosen: true, assignments: true };
  private isUrgent = false;
  /** The chosen ids as last written. */
  private written: Set<string> | undefined;
  private readonly changedItems = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly tables: SharedTables,
    private readonly owner: Owner,
  ) {}

  get isStale(): boolean {
    return this.stale.chosen || this.stale.assignments;
  }

  answerChanged(): void {
    this.stale = { chosen: true, assignments: true };
  }

  rowChanged(): void {
    this.stale.chosen = true;
  }

  /** This record of the demand came, changed or went. Its assignment goes with the next transaction. */
  demandChanged(item: string): void {
    this.answerChanged();
    if (this.tables.assignments && this.owner.horizon.isPastFirstBacklog) this.changedItems.add(item);
  }

  /** A stored element has gone. If the topics name it, they are written with the next transaction. */
  withdrawn(id: string): void {
    const { group, horizon } = this.owner;
    const { chosen, assignments } = this.tables;
    if (!horizon.isPastFirstBacklog) return;
    this.isUrgent ||= chosen?.has(group, id) ?? this.written?.has(id) ?? assignments!.has(group);
  }

  /** Starts the longest wait, if there is something to wait with. */
  arm(): void {
    if (this.isStale && !this.isUrgent && this.owner.horizon.isPastFirstBacklog)
      this.dueAt = Math.min(this.dueAt, this.context.clock.now() + LONGEST_WAIT_MS);
  }

  /** True if that wait is over. */
  ring(): boolean {
    if (this.dueAt > this.context.clock.now()) return false;
    this.dueAt = Infinity;
    return (this.isUrgent = true);
  }

  /** For a refreshed engine. True if it has added records to the transaction. */
  *write(engine: Engine, { isStable }: { isStable: boolean }): Generator<void, boolean> {
    const { tables } = this;
    const before = tables.records.length;
    if (this.isStale && (isStable || this.isUrgent)) {
      this.isCutShort = this.isUrgent = tables.isFull || !(yield* this.writeAll(engine));
    } else if (this.changedItems.size > 0) {
      this.isCutShort = this.isUrgent = !(yield* this.writeItems(engine));
    }
    this.changedItems.clear();
    this.arm();
    return tables.records.length > before;
  }

  notesOn(chosen: readonly string[]): string[] {
    return this.tables.chosen ? notesOnRows(chosen, (id) => this.rowOf(id)) : [];
  }

  private *writeAll(engine: Engine): Generator<void, boolean> {
    const { tables, stale } = this;
    const { group } = this.owner;
    const account = engine.account();
    tables.hasWritten = true;
    if (tables.chosen && !(yield* tables.chosen.write(tables, group, this.rowEntries(account.chosen)))) return false;
    if (
      tables.assignments &&
      stale.assignments &&
      !(yield* tables.assignments.write(tables, group, this.entries(account.assignments())))
    )
      return false;
    this.written = new Set(account.chosen.map(({ id }) => id));
    this.stale = { chosen: false, assignments: false };
    this.dueAt = Infinity;
    return true;
  }

  /** The rows that they name go with them, so that a join of the two topics finds each. */
  private *writeItems(engine: Engine): Generator<void, boolean> {
    const { tables, changedItems } = this;
    const { group } = this.owner;
    const assignments = engine.assignments([...changedItems]).filter(({ item }) => changedItems.delete(item));
    // A given record serves too, and is not stored.
    const named = assignments.flatMap(({ element }) => (element === null ? [] : (engine.element(element) ?? [])));
    for (const { id } of named) this.written?.add(id);
    const entries = [...this.entries(assignments), ...[...changedItems].map((item): Entry => [item, null])];
    const adding = { keepsOthers: true };
    if (tables.chosen && !(yield* tables.chosen.write(tables, group, this.rowEntries(named), adding))) return false;
    return yield* tables.assignments!.write(tables, group, entries, adding);
  }

  private *entries(assignments: readonly Assignment[]): Generator<Entry> {
    const { group } = this.owner;
    for (const { item, ...rest } of assignments) yield [item, JSON.stringify({ item, group, ...rest })];
  }

  private *rowEntries(elements: readonly Element[]): Generator<Entry> {
    const { group } = this.owner;
    for (const { id, weight } of elements)
      yield [id, `${JSON.stringify({ id, group, weight }).slice(0, -1)},"record":${this.rowOf(id)}}`];
  }

  private rowOf(id: string): string {
    const { group, rows } = this.owner;
    const row = rows!.get(id)!;
    const room = recordLimit(this.context.topics.chosen!) - BYTES_PER_CHARACTER * (id.length + group.length);
    return Buffer.byteLength(row) <= room ? row : LOST_ROW;
  }
}
