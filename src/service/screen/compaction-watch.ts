import type { Context } from '../runtime/context.js';
import type { Batch, Position, TopicDescription } from '../topics/log.js';

const DEFAULT_TOMBSTONE_MS = 86_400_000;

/** How long the cleaner leaves a tombstone in place. Infinity if the topic is not compacted. */
export function tombstoneLifeMs({ config }: TopicDescription): number {
  if (!config['cleanup.policy']?.includes('compact')) return Infinity;
  return Number(config['delete.retention.ms'] ?? DEFAULT_TOMBSTONE_MS);
}

/** Notices when a table's tombstone may have been cleaned away while the screen was stopped or behind. */
export class CompactionWatch {
  private readonly lifeMs: number;
  /** By partition: no unread record that could end a stored one is older than this. */
  private readonly readUpTo = new Map<number, number>();
  private readonly ends: Map<number, number>;

  /** `ends` are those of the partitions before the first read. */
  constructor(
    private readonly context: Context,
    ends: ReadonlyMap<number, number>,
  ) {
    this.ends = new Map(ends);
    this.lifeMs = context.rules.isTable ? tombstoneLifeMs(context.topics.input) : Infinity;
  }

  /** For a partition that nothing has been read from yet. */
  startsAfresh(partition: number): void {
    this.readUpTo.set(partition, this.context.clock.now());
  }

  /** For a read that was asked for at `time`. No batch need not mean the end: a throttled fetch is answered with none. */
  read(batches: readonly Batch[], reached: readonly Position[], time: number): void {
    for (const { partition, endOffset } of batches) this.ends.set(partition, endOffset);
    for (const { partition, offset } of reached) {
      if (offset >= this.ends.get(partition)!) this.readUpTo.set(partition, time);
    }
  }

  /** For a batch that has offsets with no record. Transactions leave those too, so a gap alone proves nothing. */
  mayHideTombstone({ partition }: Batch): boolean {
    const since = this.readUpTo.get(partition) ?? -Infinity;
    return this.lifeMs < Infinity && this.context.clock.now() - since >= this.lifeMs;
  }
}
