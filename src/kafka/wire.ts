import type { Position, TopicPartition } from '../service/topics/log.js';
import { type Broker, Decoder, Encoder, type Exchange, exchangeFor } from './kafkajs.js';

// Requests that kafkajs lacks, or whose record batches it would take apart or put together itself.

const PARTITION_FETCH_BYTES = 1024 * 1024;
const FETCH_BYTES = 8 * PARTITION_FETCH_BYTES;
const READ_COMMITTED = 1;
const ALL_REPLICAS = -1;
const UUID_BYTES = 16;

const same = <T>(value: T) => value;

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

interface FetchResponse {
  readonly clientSideThrottleTime: number;
  readonly errorCode: number;
  readonly partitions: FetchedPartition[];
}

/** The broker fills its response in the order of `positions`. */
export function fetchExchange(broker: Broker, positions: readonly Position[], waitMs: number): Exchange<FetchResponse> {
  const { request } = exchangeFor(broker, 'Fetch', {
    replicaId: -1,
    isolationLevel: READ_COMMITTED,
    maxWaitTime: waitMs,
    minBytes: 1,
    maxBytes: FETCH_BYTES,
    topics: positions.map(({ topic, partition, offset }) => ({
      topic,
      partitions: [{ partition, fetchOffset: offset, maxBytes: PARTITION_FETCH_BYTES }],
    })),
  });
  if (request.apiVersion !== 11) throw new Error('the broker is older than Kafka 2.4');
  return { request, response: { decode: decodeFetch, parse: same } };
}

function decodeFetch(payload: Buffer): FetchResponse {
  const decoder = new Decoder(payload);
  const readLong = () => Number(decoder.readInt64());
  const readPartition = (topic: string): FetchedPartition => {
    const partition = decoder.readInt32();
    const errorCode = decoder.readInt16();
    decoder.forward(8); // high watermark
    const endOffset = readLong();
    decoder.forward(8); // log start offset
    const aborted = decoder.readArray(() => ({ producerId: readLong(), firstOffset: readLong() }));
    decoder.forward(4); // preferred replica
    return { topic, partition, errorCode, endOffset, aborted, bytes: decoder.readBytes() ?? Buffer.alloc(0) };
  };
  const clientSideThrottleTime = decoder.readInt32();
  const errorCode = decoder.readInt16();
  decoder.forward(4); // session id
  const topics = decoder.readArray(() => {
    const topic = decoder.readString();
    return decoder.readArray(() => readPartition(topic));
  });
  return { clientSideThrottleTime, errorCode, partitions: topics.flat() };
}

interface ProduceRequest extends TopicPartition {
  readonly batch: Buffer;
  readonly transactionalId: string | undefined;
  readonly timeoutMs: number;
}

/** One batch for one partition, so that a request never half succeeds. */
export function produceExchange(broker: Broker, produce: ProduceRequest): Exchange {
  const { request, response } = exchangeFor(broker, 'Produce', { acks: ALL_REPLICAS, topicData: [] });
  const encode = () =>
    new Encoder()
      .writeString(produce.transactionalId ?? null)
      .writeInt16(ALL_REPLICAS)
      .writeInt32(produce.timeoutMs)
      .writeInt32(1)
      .writeString(produce.topic)
      .writeInt32(1)
      .writeInt32(produce.partition)
      .writeBytes(produce.batch);
  return { request: { ...request, encode }, response };
}

export const METADATA_WITH_IDS = { apiKey: 3, apiVersion: 10, apiName: 'Metadata' };

/** Metadata version 10, the first with topic ids. The id is written as Kafka's tools show it. */
export function topicIdExchange(topic: string): Exchange<{ errorCode: number; id: string | undefined }> {
  const encode = () =>
    new Encoder()
      .writeUVarInt(0) // the header's tagged fields
      .writeUVarInt(2) // one topic
      .writeBuffer(Buffer.alloc(UUID_BYTES))
      .writeUVarIntString(topic)
      .writeBuffer(Buffer.alloc(5)); // no tagged fields, no auto-creation, no lists of allowed operations

  const decode = (payload: Buffer) => {
    const decoder = new Decoder(payload);
    const skipString = () => decoder.forward(Math.max(0, decoder.readUVarInt() - 1));
    const skipTaggedFields = () => {
      for (let left = decoder.readUVarInt(); left > 0; left--) {
        decoder.readUVarInt();
        decoder.forward(decoder.readUVarInt());
      }
    };
    skipTaggedFields();
    decoder.forward(4); // throttle time
    for (let brokers = decoder.readUVarInt() - 1; brokers > 0; brokers--) {
      decoder.forward(4); // node id
      skipString(); // host
      decoder.forward(4); // port
      skipString(); // rack
      skipTaggedFields();
    }
    skipString(); // cluster id
    decoder.forward(4); // controller id
    decoder.readUVarInt(); // one topic
    const errorCode = decoder.readInt16();
    skipString(); // name
    const id = decoder.readAll().subarray(0, UUID_BYTES);
    return { errorCode, id: id.some(Boolean) ? id.toString('base64url') : undefined };
  };

  return {
    request: { ...METADATA_WITH_IDS, encode },
    response: { decode, parse: same },
  };
}
