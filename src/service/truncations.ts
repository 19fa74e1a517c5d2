import type { Source } from './formats/changelog.js';

/** Messages that are further apart go by their timestamps, since a database that is restored counts positions anew. */
const SAME_LOG_MS = 600_000;

/** For messages in two partitions. A transaction's messages often share a millisecond, which their positions do not. */
function isBefore(row: Source, truncate: Source): boolean {
  const [own, other] = [row.position, truncate.position];
  const isSameLog = own && own.length === other?.length && Math.abs(row.timestamp - truncate.timestamp) < SAME_LOG_MS;
  const at = isSameLog ? own.findIndex((part, index) => part !== other[index]) : -1;
  return at < 0 ? row.timestamp < truncate.timestamp : own![at]! < other![at]!;
}

/** The latest truncate in each input partition. It has no key, so it goes to one partition, and concerns them all. */
export class Truncations {
  private readonly latest = new Map<number, Source>();

  get all(): Source[] {
    return [...this.latest.values()];
  }

  add({ partition, offset, timestamp, position }: Source): void {
    if (offset > (this.latest.get(partition)?.offset ?? -1))
      this.latest.set(partition, { partition, offset, timestamp, position });
  }

  removed(row: Source): boolean {
    for (const truncate of this.latest.values()) {
      if (truncate.partition === row.partition ? row.offset < truncate.offset : isBefore(row, truncate)) return true;
    }
    return false;
  }
}
