import { createRequire } from 'node:module';
import type { Socket } from 'node:net';

// kafkajs carries the connections, SASL and the wire protocol. Its consumer and producer can lose or repeat records,
// so this folder works one level below them. That level has no published types, and so the version is pinned.
// test/integration/kafka proves each of these differences on a real broker:
//
// - batches/decode.ts filters aborted records as the Java client does. kafkajs delivers them when transactions overlap,
//   or after a key of four zero bytes. It also never gets past an empty batch that compaction has left.
// - batches/unpack.ts unpacks four codecs, up to a limit. kafkajs unpacks only gzip, to any size.
// - fetcher.ts reports a position that is out of range, which kafkajs silently resets.
// - writer.ts fences a former writer when it opens, not at the first transaction. It is retired after any error, since
//   kafkajs reuses sequence numbers after a failed send, and the broker then drops the next write.
// - cluster.ts refuses a write to a missing partition, for which kafkajs reports success.
// - sender.ts splits a batch by count and by bytes, and again for a topic with a lower limit. kafkajs never splits one.
// - member.ts sends heartbeats in the background and awaits a handover. kafkajs sends them only between handlers, and
//   has no revoke event.
// - assignor.ts is sticky, not round robin. Every member hands over all its partitions in a rebalance of the classic
//   protocol, and gets back as many of them as balance allows.
// - connection.ts does not count a throttle against a request's time, and leaders.ts passes over stale metadata.
// - bearer-login.ts notices a refused token, which kafkajs takes for a sign-in.
// - An idle connection runs no timer, where kafkajs runs one every millisecond.

const require = createRequire(import.meta.url);

export interface Encoder {
  readonly buffer: Buffer;
  writeInt8(value: number): this;
  writeInt16(value: number): this;
  writeInt32(value: number): this;
  writeString(value: string | null): this;
  writeBytes(value: Buffer): this;
  writeBuffer(value: Buffer): this;
  writeUVarInt(value: number): this;
  writeUVarIntString(value: string): this;
}

export interface Decoder {
  readonly offset: number;
  readInt16(): number;
  readInt32(): number;
  readInt64(): bigint;
  readString(): string;
  readBytes(): Buffer | null;
  readArray<T>(readOne: () => T): T[];
  readUVarInt(): number;
  forward(bytes: number): void;
}

/** A request, and how to read its response. `parse` turns error codes into exceptions. */
export interface Exchange<Response = unknown> {
  request: { apiKey: number; apiVersion: number; apiName: string; encode(): Encoder | Promise<Encoder> };
  response: { decode(payload: Buffer): Response | Promise<Response>; parse(decoded: Response): unknown };
}

export interface RawConnection {
  /** False from shortly before the broker ends a SASL session. */
  isAuthenticated(): boolean;
  readonly requestQueue: {
    /** When the broker's last throttle ends, by `Date.now()`. */
    readonly throttledUntil: number;
    readonly pending: unknown[];
    scheduleCheckPendingRequests(): void;
    destroy(): void;
  };
  /** What it has of a response so far. */
  chunks: Buffer[];
  processData(data: Buffer): void;
  send(exchange: Exchange): Promise<unknown>;
}

interface ConnectionPool {
  readonly pool: readonly [RawConnection, RawConnection];
}

export interface Broker {
  /** Null until it has connected. */
  readonly versions: Record<number, { minVersion: number; maxVersion: number } | undefined> | null;
  connect(): Promise<void>;
  lookupRequest(apiKey: number, definition: unknown): (parameters: object) => Exchange;
}

export const Encoder = require('kafkajs/src/protocol/encoder') as new (size?: number) => Encoder;
export const Decoder = require('kafkajs/src/protocol/decoder') as new (bytes: Buffer) => Decoder;
const protocolErrors = require('kafkajs/src/protocol/error') as {
  createErrorFromCode: (code: number) => Error;
  errorCodes: { code: number; type: string; retriable: boolean; message: string }[];
};
export const { createErrorFromCode } = protocolErrors;

// kafkajs's list ends at 88. These are the later codes that a client can meet.
protocolErrors.errorCodes.push(
  { code: 89, type: 'THROTTLING_QUOTA_EXCEEDED', retriable: true, message: 'a quota is used up for now' },
  { code: 90, type: 'PRODUCER_FENCED', retriable: false, message: 'another member took over' },
  { code: 100, type: 'UNKNOWN_TOPIC_ID', retriable: true, message: 'the broker does not know the topic yet' },
  { code: 103, type: 'INCONSISTENT_TOPIC_ID', retriable: true, message: 'the topic has been made again' },
  { code: 120, type: 'TRANSACTION_ABORTABLE', retriable: false, message: 'the broker gave the transaction up' },
  { code: 129, type: 'REBOOTSTRAP_REQUIRED', retriable: true, message: 'the brokers have changed' },
);

const BrokerClass = require('kafkajs/src/broker') as new (options: object) => Broker;
const PoolClass = require('kafkajs/src/network/connectionPool') as new (options: object) => ConnectionPool;
const apiKeys = require('kafkajs/src/protocol/requests/apiKeys') as Record<string, number>;
const { requests } = require('kafkajs/src/protocol/requests') as { requests: Record<string, unknown> };

/** kafkajs's encoder and decoder for the newest version of a request that both sides know. */
export function exchangeFor(broker: Broker, api: string, parameters: object): Exchange {
  const offered = broker.versions?.[apiKeys[api]!];
  if (!offered) {
    const isTransactional = /Txn|InitProducerId/.test(api);
    const advice = isTransactional ? '; streamcover needs transactions, which some tiers of a service lack' : '';
    throw new Error(`the broker does not offer the request ${api}${advice}`);
  }
  const exchange = broker.lookupRequest(apiKeys[api]!, requests[api])(parameters);
  const { apiVersion } = exchange.request;
  if (apiVersion >= offered.minVersion) return exchange;
  throw new Error(`the broker takes ${api} from version ${offered.minVersion}, and streamcover has ${apiVersion}`);
}

// kafkajs logs errors that are routine here, and at its debug level the bytes of a SASL exchange.
const ignore = (): void => {};
const silent = { debug: ignore, info: ignore, warn: ignore, error: ignore, namespace: (): object => silent };

const SIGN_IN_AHEAD_MS = 1500;

export interface PasswordLogin {
  readonly mechanism: string;
  readonly username: string;
  readonly password: string;
}

/** Sends one SaslAuthenticate request. Both ways, the bytes start with their length. */
export type SaslStep = (exchange: {
  request: { encode(): Buffer };
  response: { decode(bytes: Buffer): Buffer | null; parse(decoded: Buffer | null): string };
}) => Promise<string>;

export interface TokenLogin {
  readonly mechanism: 'oauthbearer';
  authenticationProvider(tools: { saslAuthenticate: SaslStep }): { authenticate(): Promise<void> };
}

interface BrokerSettings {
  host: string;
  port: number;
  clientId: string;
  connectionTimeout: number;
  sasl: PasswordLogin | TokenLogin | undefined;
  socketFactory(hooks: { onConnect: () => void }): Socket;
}

export function createBroker(settings: BrokerSettings): { broker: Broker; raw: RawConnection } {
  // kafkajs enforces its timeout by polling ten times a second. Connection sets a timer for each request instead.
  const connectionPool = new PoolClass({
    ...settings,
    logger: silent,
    enforceRequestTimeout: false,
    reauthenticationThreshold: SIGN_IN_AHEAD_MS,
  });
  const [raw] = connectionPool.pool;

  // Left alone, the queue re-arms a 1 ms timer for ever, even when it is empty.
  const queue = raw.requestQueue;
  const schedule = queue.scheduleCheckPendingRequests.bind(queue);
  queue.scheduleCheckPendingRequests = () => {
    if (queue.pending.length > 0) schedule();
  };

  return { broker: new BrokerClass({ connectionPool, logger: silent }), raw };
}
