import { storingBytes } from '../runtime/ration.js';
import type { OutgoingRecord, Quota } from '../topics/log.js';

const FIRST_GROUP_BYTES = 4096;
/** A quota shows only once a burst has spent it. So transactions start at this size, and at most double what has got through. */
const FIRST_TRANSACTION_BYTES = 256 * 1024;

/**
 * Foresees the size of a partition's next transaction. Under a quota, one that took in all that is waiting would time
 * out, and be done again for ever.
 */
export class TransactionSize {
  private storedBytes = 0;
  private sentBytes = 0;
  /** What a changed group adds, whatever it stored: its solution, its guesses and its header. */
  private groupBytes = FIRST_GROUP_BYTES;

  constructor(private readonly quota: Quota) {}

  add(bytes: number): void {
    this.storedBytes += bytes;
  }

  isFull(changedGroups: number): boolean {
    const { quota, storedBytes, groupBytes } = this;
    if (quota.bytesPerSecond === Infinity) return storedBytes >= Math.max(FIRST_TRANSACTION_BYTES, this.sentBytes);
    // No smaller transaction would spare the first group's part. Most of a quota must not go to such parts.
    const wanted = Math.max(storingBytes(quota), changedGroups * groupBytes);
    const allowed = Math.max(quota.transactionBytes, 2 * groupBytes);
    return storedBytes >= wanted || storedBytes + changedGroups * groupBytes >= allowed;
  }

  /** Learns from a transaction, and starts on the next. */
  sent(records: readonly OutgoingRecord[], changedGroups: number): void {
    const bytes = records.reduce((sum, { key, value }) => sum + (key?.length ?? 0) + (value?.length ?? 0), 0);
    if (changedGroups > 0 && bytes > this.storedBytes) this.groupBytes = (bytes - this.storedBytes) / changedGroups;
    this.sentBytes += this.storedBytes;
    this.storedBytes = 0;
  }
}
