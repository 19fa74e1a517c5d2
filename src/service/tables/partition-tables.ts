import type { Context } from '../runtime/context.js';
import type { Horizon } from '../solver/horizon.js';
import type { StoredRows } from '../solver/stored-rows.js';
import type { OutgoingRecord } from '../topics/log.js';
import { GroupTables, type SharedTables } from './group-tables.js';
import type { Table } from './table.js';

/** A larger write is shared out among several transactions, since one that timed out would be tried again for ever. */
const MOST_BYTES = 32 * 1024 * 1024;

/** One solver's part of the chosen and assignments topics, and what its next transaction writes there. */
export class PartitionTables implements SharedTables {
  records: OutgoingRecord[] = [];
  /** True once a group has been compared with the topics. */
  hasWritten = false;
  private bytes = 0;
  private isSwept = false;

  constructor(
    private readonly context: Context,
    readonly chosen: Table | undefined,
    readonly assignments: Table | undefined,
  ) {}

  get isFull(): boolean {
    return this.bytes > Math.min(MOST_BYTES, this.context.log.quota.transactionBytes / 2);
  }

  add(record: OutgoingRecord): void {
    this.records.push(record);
    this.bytes += record.key!.length + (record.value?.length ?? 0);
  }

  forGroup(group: string, horizon: Horizon, rows: StoredRows | undefined): GroupTables {
    return new GroupTables(this.context, this, { group, horizon, rows });
  }

  /** What belongs to no group goes with the first write, or if there is no group to write, when the first backlog ends. */
  isSweepDue(groups: ReadonlyMap<string, unknown>, horizon: Horizon): boolean {
    return !this.isSwept && (this.hasWritten || (groups.size === 0 && horizon.isPastFirstBacklog));
  }

  /** A group has been freed. */
  sweepAgain(): void {
    [this.isSwept, this.hasWritten] = [false, true];
  }

  /** Ends a transaction, after its groups. */
  *takeRecords(groups: ReadonlyMap<string, unknown>, horizon: Horizon): Generator<void, OutgoingRecord[]> {
    if (this.isSweepDue(groups, horizon)) {
      this.isSwept = true;
      for (const table of [this.chosen, this.assignments])
        if (table && !(yield* table.sweep(this, (group) => groups.has(group)))) this.isSwept = false;
    }
    this.bytes = 0;
    return this.records.splice(0);
  }
}
