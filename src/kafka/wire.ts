import type { Position, TopicPartition } from '../service/topics/log.js';
import { byTopic } from './apis.js';
import { FrameHolders } from './frame-pool.js';
import { type Broker, Decoder, Encoder, type Exchange, exchangeFor } from './kafkajs.js';
import { READ_COMMITTED } from './list-offsets.js';

// Requests whose record batches kafkajs would take apart or put together itself.

const PARTITION_FETCH_BYTES = 1024 * 1024;
const FETCH_BYTES = 8 * PARTITION_FETCH_BYTES;
const ALL_REPLICAS = -1;

export interface AbortedTransaction {
  readonly producerId: number;
  readonly firstOffset: number;
}

export interface FetchedPartition extends TopicPartition {
  readonly errorCode: number;
  readonly endOffset: number;
  readonly aborted: readonly AbortedTransaction[];
  /** Record batches as the broker stores them. The last may be cut short. */
  readonly bytes: Buffer;
}

export interface FetchResponse {
  readonly clientSideThrottleTime: number;
  readonly errorCode: number;
  readonly partitions: FetchedPartition[];
  readonly holders: FrameHolders;
}

export type FetchPosition = Position & { readonly leaderEpoch: number };

/** The broker fills its response in the order of `positions`. */
export function fetchExchange(
  broker: Broker,
  positions: readonly FetchPosition[],
  waitMs: number,
): Exchange<FetchResponse> {
  const { request } = exchangeFor(broker, 'Fetch', {
    replicaId: -1,
    isolationLevel: READ_COMMITTED,
    maxWaitTime: waitMs,
    minBytes: 1,
    maxBytes: FETCH_BYTES,
    topics: positions.map(({ topic, partition, offset, leaderEpoch, isLone }) => ({
      topic,
      partitions: [
        // A broker sends its first batch whole, whatever the limit.
        {
          partition,
          currentLeaderEpoch: leaderEpoch,
          fetchOffset: offset,
          maxBytes: isLone ? 1 : PARTITION_FETCH_BYTES,
        },
      ],
    })),
  });
  const { apiVersion } = request;
  if (apiVersion < 4) throw new Error('the broker is older than Kafka 0.11, and has no transactions');
  return { request, response: { decode: (payload) => decodeFetch(payload, apiVersion), parse: (data) => data } };
}

function decodeFetch(payload: Buffer, version: number): FetchResponse {
  const decoder = new Decoder(payload);
  const readLong = () => Number(decoder.readInt64());
  const readPartition = (topic: string): FetchedPartition => {
    const partition = decoder.readInt32();
    const errorCode = decoder.readInt16();
    decoder.forward(8); // high watermark
    const endOffset = readLong();
    if (version >= 5) decoder.forward(8); // log start offset
    const aborted = decoder.readArray(() => ({ producerId: readLong(), firstOffset: readLong() }));
    if (version >= 11) decoder.forward(4); // preferred replica
    return { topic, partition, errorCode, endOffset, aborted, bytes: decoder.readBytes() ?? Buffer.alloc(0) };
  };
  const clientSideThrottleTime = decoder.readInt32();
  const errorCode = version >= 7 ? decoder.readInt16() : 0;
  if (version >= 7) decoder.forward(4); // session id
  const topics = decoder.readArray(() => {
    const topic = decoder.readString();
    return decoder.readArray(() => readPartition(topic));
  });
  return { clientSideThrottleTime, errorCode, partitions: topics.flat(), holders: new FrameHolders(payload) };
}

export interface PartitionBatch extends TopicPartition {
  readonly batch: Buffer;
}

interface ProduceRequest {
  readonly batches: readonly PartitionBatch[];
  readonly transactionalId: string | undefined;
  readonly timeoutMs: number;
}

interface ProduceResponse {
  readonly topics: { topicName: string; partitions: { partition: number; errorCode: number }[] }[];
  readonly clientSideThrottleTime?: number;
}

/** One batch for one partition, so that a request never half succeeds. */
export function produceExchange(broker: Broker, produce: ProduceRequest): Exchange<ProduceResponse> {
  const { request, response } = exchangeFor(broker, 'Produce', { acks: ALL_REPLICAS, topicData: [] });
  const encode = () => {
    const topics = byTopic(produce.batches);
    const encoder = new Encoder()
      .writeString(produce.transactionalId ?? null)
      .writeInt16(ALL_REPLICAS)
      .writeInt32(produce.timeoutMs)
      .writeInt32(topics.length);
    for (const { topic, partitions } of topics) {
      encoder.writeString(topic).writeInt32(partitions.length);
      for (const { partition, batch } of partitions) encoder.writeInt32(partition).writeBytes(batch);
    }
    return encoder;
  };
  return { request: { ...request, encode }, response } as Exchange<ProduceResponse>;
}
