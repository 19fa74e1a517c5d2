import type { Context } from '../runtime/context.js';
import type { Batch, TopicDescription } from '../topics/log.js';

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

  constructor(private readonly context: Context) {
    this.lifeMs = context.rules.isTable ? tombstoneLifeMs(context.topics.input) : Infinity;
  }

  /** For a partition that a read, asked for at `time`, found the end of, or that nothing has been read from yet. */
  caughtUp(partition: number, time: number): void {
    this.readUpTo.set(partition, time);
  }

  /** For a batch that has offsets with no record. Transactions leave those too, so a gap alone proves nothing. */
  mayHideTombstone({ partition }: Batch): boolean {
    const since = this.readUpTo.get(partition) ?? -Infinity;
    return this.lifeMs < Infinity && this.context.clock.now() - since >= this.lifeMs;
  }
}
