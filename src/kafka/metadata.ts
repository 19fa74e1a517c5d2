import type { Address, Apis } from './apis.js';
import type { Call, Connection } from './connection.js';
import { Decoder, Encoder, type Exchange } from './kafkajs.js';

/** Version 10 is the first with topic ids. kafkajs stops at 6, which also lacks the leaders' epochs. */
const METADATA_WITH_IDS = { apiKey: 3, apiVersion: 10, apiName: 'Metadata' };
const UUID_BYTES = 16;

type Metadata = Apis['Metadata']['response'];

/** Unchecked, because kafkajs fails the whole response for one partition without a leader. */
export async function askMetadata(connection: Connection, topic: string, call: Call): Promise<Metadata> {
  return (await connection.supports(METADATA_WITH_IDS))
    ? connection.send(() => metadataExchange(topic), call)
    : connection.call('Metadata', { topics: [topic], allowAutoTopicCreation: false }, { ...call, unchecked: true });
}

function metadataExchange(topic: string): Exchange<Metadata> {
  const encode = () =>
    new Encoder()
      .writeUVarInt(0) // the header's tagged fields
      .writeUVarInt(2) // one topic
      .writeBuffer(Buffer.alloc(UUID_BYTES))
      .writeUVarIntString(topic)
      .writeBuffer(Buffer.alloc(5)); // no tagged fields, no auto-creation, no lists of allowed operations
  return { request: { ...METADATA_WITH_IDS, encode }, response: { decode: decodeMetadata, parse: (data) => data } };
}

function decodeMetadata(payload: Buffer): Metadata & { clientSideThrottleTime: number } {
  const decoder = new Decoder(payload);
  const int = () => decoder.readInt32();
  const bytes = (length: number) => {
    decoder.forward(length);
    return payload.subarray(decoder.offset - length, decoder.offset);
  };
  const length = () => Math.max(0, decoder.readUVarInt() - 1);
  const text = () => bytes(length()).toString();
  const list = <T>(readOne: () => T) => Array.from({ length: length() }, readOne);
  const skipTaggedFields = () => {
    for (let left = decoder.readUVarInt(); left > 0; left--) {
      decoder.readUVarInt();
      decoder.forward(decoder.readUVarInt());
    }
  };

  const readBroker = (): Address & { nodeId: number } => {
    const broker = { nodeId: int(), host: text(), port: int() };
    text(); // rack
    skipTaggedFields();
    return broker;
  };
  const readPartition = () => {
    decoder.forward(2); // error code, which says no more than a leader of -1 does
    const partition = { partitionId: int(), leader: int(), leaderEpoch: int(), replicas: list(int) };
    list(int); // in-sync replicas
    list(int); // offline replicas
    skipTaggedFields();
    return partition;
  };

  skipTaggedFields();
  const clientSideThrottleTime = int();
  const brokers = list(readBroker);
  text(); // cluster id
  const controllerId = int();
  length(); // one topic
  const topicErrorCode = decoder.readInt16();
  text(); // name
  const uuid = bytes(UUID_BYTES);
  // As Kafka's tools show it.
  const id = uuid.some(Boolean) ? uuid.toString('base64url') : undefined;
  decoder.forward(1); // is internal
  const topicMetadata = [{ topicErrorCode, id, partitionMetadata: list(readPartition) }];
  return { clientSideThrottleTime, brokers, controllerId, topicMetadata };
}
