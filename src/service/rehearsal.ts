import type { ServiceSettings } from './runtime/context.js';
import { screenTransactionalId } from './screen/sinks.js';
import { transactionalId } from './solver/take-over.js';
import type { StateFormat } from './state-format.js';
import { type Log, OffsetOutOfRangeError } from './topics/log.js';
import { tablesIn, type Topics } from './topics/topics.js';

async function rehearseReading(log: Log, topic: string): Promise<void> {
  const [first] = await log.offsets(topic);
  if (!first) return;
  const reader = log.createReader();
  try {
    await reader.read([{ topic, partition: first.partition, offset: first.highWatermark }], 0);
  } catch (error) {
    // The right to read is checked before the offset.
    if (!(error instanceof OffsetOutOfRangeError)) throw error;
  } finally {
    await reader.close();
  }
}

/**
 * Throws what the brokers would say only to the owner of a partition. Otherwise a standby with such a fault would be
 * ready, and a rollout would replace every member that works. Returns the transactional ids, and fences none of them.
 */
export async function rehearseOwner(
  log: Log,
  { applicationId }: ServiceSettings,
  { input, demand, candidates, changelog, solutions, dlq, ...others }: Topics,
  { delivery }: StateFormat,
): Promise<string[]> {
  const idsOf = (count: number, idOf: typeof transactionalId): string[] =>
    Array.from({ length: count }, (_, partition) => idOf(applicationId, partition));
  const ids = [
    ...idsOf(candidates.partitions, transactionalId),
    ...idsOf(delivery === 'exactly-once' ? input.partitions : 0, screenTransactionalId),
  ];
  const written = [changelog, candidates, solutions, dlq, ...tablesIn(others)].map(({ name }) => name);
  await log.rehearseWriters(ids, written);
  for (const { name } of [input, candidates, ...(demand ? [demand] : []), ...tablesIn(others)])
    await rehearseReading(log, name);
  return ids;
}
