import { DEFAULT_GROUP } from '../../records/fields/mapping.js';
import { checkReadable } from '../follower/changelog-state.js';
import { TABLE_ROLES, type TableRole } from '../options.js';
import { Pacer } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { type Batch, messageIn, type TopicPartition, type TransactionalWriter } from '../topics/log.js';
import { partitionOf } from '../topics/partitioner.js';
import { readRanges } from '../topics/read-ranges.js';
import { keysFor } from './keys.js';
import { PartitionTables } from './partition-tables.js';
import { digestOf, type Found, Table } from './table.js';

const HELD_UP_MS = 10_000;

interface Takeover {
  /** By candidates partition. Each has fenced its former owner. */
  readonly writers: ReadonlyMap<number, TransactionalWriter>;
  readonly signal: AbortSignal;
}

/** A broker that restarts can leave a former owner's transaction open for ever, so a reading that stands still aborts it. */
function unblocking({ clock, logger }: Context, { writers }: Takeover, places: readonly TopicPartition[]) {
  let movedAt = clock.now();
  return async (read: () => Promise<Batch[]>): Promise<Batch[]> => {
    const batches = await read();
    if (batches.length === 0 && clock.now() - movedAt < HELD_UP_MS) return batches;
    if (batches.length === 0) {
      logger.warn(`solving waits behind an open transaction in ${places[0]!.topic}`);
      for (const writer of writers.values()) await writer.abortLeftovers(places);
    }
    movedAt = clock.now();
    return batches;
  };
}

/** By candidates partition. A key is its group's solver's, and one that has no group is that of the default group. */
async function readTable(context: Context, topic: string, takeover: Takeover): Promise<Map<number, Table>> {
  const { clock, log, settings, topics } = context;
  const { writers, signal } = takeover;
  const keys = keysFor(settings.input);
  const ownerOf = (key: Buffer): number =>
    partitionOf(Buffer.from(keys.groupOf(key.toString()) ?? DEFAULT_GROUP), topics.candidates.partitions);
  // The former owner's last records may lie behind another solver's open transaction.
  const ranges = (await log.offsets(topic)).map(({ partition, start, highWatermark: end }) => ({
    topic,
    partition,
    start,
    end,
  }));
  const latest = new Map<string, Found>();
  const pacer = new Pacer(clock);
  for await (const batch of readRanges(log, ranges, { signal, attempt: unblocking(context, takeover, ranges) })) {
    checkReadable(batch);
    while (batch.records.next()) {
      const { key, value } = messageIn(batch.records);
      if (!key || !writers.has(ownerOf(key))) continue;
      const found = { key: Buffer.from(key), partition: batch.partition, digest: value && digestOf(value) };
      latest.set(`${batch.partition} ${key.toString('latin1')}`, found);
    }
    if (pacer.due) await pacer.pause();
  }
  signal.throwIfAborted();
  const tables = new Map(
    [...writers.keys()].map((own) => [own, new Table({ name: topic, partitions: ranges.length }, keys)]),
  );
  for (const found of latest.values()) tables.get(ownerOf(found.key))!.adopt(found);
  return tables;
}

/** What the chosen and assignments topics hold for each of these solvers. One reading serves them all. */
export async function readTables(context: Context, takeover: Takeover): Promise<Map<number, PartitionTables>> {
  const read: Partial<Record<TableRole, Map<number, Table>>> = {};
  for (const role of TABLE_ROLES) {
    const topic = context.topics[role];
    if (topic) read[role] = await readTable(context, topic.name, takeover);
  }
  const tablesOf = (own: number): PartitionTables =>
    new PartitionTables(context, read.chosen?.get(own), read.assignments?.get(own));
  return new Map([...takeover.writers.keys()].map((own) => [own, tablesOf(own)]));
}
