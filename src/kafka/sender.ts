import { type OutgoingRecord, RecordTooLargeError } from '../service/topics/log.js';
import { byPartition, placeKey, type Producer } from './apis.js';
import { encodeBatch, encodedSize } from './batches/encode.js';
import { PACKERS } from './batches/pack.js';
import { loadCodecs } from './batches/unpack.js';
import type { Cluster } from './cluster.js';
import type { Pool } from './pool.js';
import { ProduceRequests } from './produce.js';

/** Half of a broker's default limit. */
const BATCH_BYTES = 512 * 1024;
const BATCH_RECORDS = 10_000;
const SEQUENCE_RANGE = 2 ** 31;
/** Under a quota, a batch outside a transaction is this many seconds' worth, since a large one earns a long throttle. */
const THROTTLED_BATCH_S = 0.25;
const LEAST_THROTTLED_BATCH_BYTES = 16 * 1024;

/** Writes records in batches, each acknowledged before the next for its partition is sent. */
export class Sender {
  private readonly sequences = new Map<string, number>();
  /** Lowered for a topic that has refused a batch for its size. */
  private readonly batchBytes = new Map<string, number>();
  private readonly requests: ProduceRequests;

  constructor(
    private readonly cluster: Cluster,
    private readonly pool: Pool,
    private readonly producer?: Producer,
  ) {
    this.requests = new ProduceRequests(cluster, pool.signal, producer?.transactionalId);
  }

  async send(records: readonly OutgoingRecord[]): Promise<void> {
    if (this.cluster.options.compression !== 'none') await loadCodecs();
    // Nothing may still be in flight when the caller hears of a failure.
    const results = await Promise.allSettled(byPartition(records).map((partition) => this.sendPartition(partition)));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  /** A transaction is already sized to the quota, and must not wait out a throttle after each small batch. */
  private get pacedBytes(): number {
    if (this.producer) return Infinity;
    return Math.max(LEAST_THROTTLED_BATCH_BYTES, THROTTLED_BATCH_S * this.cluster.throttle.bytesPerSecond);
  }

  private async sendPartition(records: readonly OutgoingRecord[]): Promise<void> {
    const { topic } = records[0]!;
    for (let start = 0; start < records.length;) {
      const maxBytes = Math.min(this.pacedBytes, this.batchBytes.get(topic) ?? BATCH_BYTES);
      const { chunk, bytes } = nextChunk(records, start, maxBytes);
      try {
        await this.sendBatch(chunk, bytes);
        start += chunk.length;
      } catch (error) {
        if (!(error instanceof RecordTooLargeError)) throw error;
        if (chunk.length === 1) {
          throw new RecordTooLargeError(`a record of ${bytes} bytes is over the max.message.bytes of topic ${topic}`);
        }
        this.batchBytes.set(topic, bytes / 2);
      }
    }
  }

  private async sendBatch(records: readonly OutgoingRecord[], bytes: number): Promise<void> {
    const { topic, partition } = records[0]!;
    const topicPartition = { topic, partition };
    const sequence = this.sequences.get(placeKey(topicPartition)) ?? 0;
    const { compression, maxUnpackedBatchBytes } = this.cluster.options;
    // Our own readers must be able to unpack it.
    const packer = bytes <= maxUnpackedBatchBytes ? PACKERS[compression] : undefined;
    // A retry sends the same sequence numbers, so within a transaction the broker stores the batch once.
    const batch = { ...topicPartition, batch: encodeBatch(records, Date.now(), this.producer, sequence, packer) };
    await this.pool.retry(() =>
      this.cluster.atLeader(this.pool, topicPartition, (connection) => this.requests.send(connection, batch, bytes)),
    );
    this.sequences.set(placeKey(topicPartition), (sequence + records.length) % SEQUENCE_RANGE);
  }
}

/** At least one record, and as many more as fit. */
function nextChunk(records: readonly OutgoingRecord[], start: number, maxBytes: number) {
  const limit = Math.min(records.length, start + BATCH_RECORDS);
  let bytes = encodedSize(records[start]!);
  let end = start + 1;
  for (; end < limit; end++) {
    const size = encodedSize(records[end]!);
    if (bytes + size > maxBytes) break;
    bytes += size;
  }
  return { chunk: records.slice(start, end), bytes };
}
