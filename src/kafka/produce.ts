import { placeKey } from './apis.js';
import type { Cluster } from './cluster.js';
import type { Connection } from './connection.js';
import { errorFromCode, TransientError } from './errors.js';
import { pause } from './pool.js';
import { type PartitionBatch, produceExchange } from './wire.js';

/** Well within the megabyte that Event Hubs allows. */
const SHARED_REQUEST_BYTES = 768 * 1024;
/** How Event Hubs answers a client that is far over its quota. */
const POLICY_VIOLATION = 44;
const OVER_QUOTA_PAUSE_MS = 1000;

interface Contents {
  /** By `placeKey`, since a request holds one batch for each partition. */
  readonly batches: Map<string, PartitionBatch>;
  /** Of the records, before compression. */
  bytes: number;
}

interface Request {
  readonly contents: Contents;
  readonly errorCodes: Promise<ReadonlyMap<string, number>>;
}

/**
 * Puts the batches that wait for one broker into one request. Each request earns a throttle for all that the client is
 * over its quota, so a second one could hold a transaction open until it times out.
 */
export class ProduceRequests {
  private readonly unsent = new WeakMap<Connection, Request>();

  constructor(
    private readonly cluster: Cluster,
    private readonly signal: AbortSignal,
    private readonly transactionalId: string | undefined,
  ) {}

  /** One attempt. `bytes` is the size of the records before compression. */
  async send(connection: Connection, batch: PartitionBatch, bytes: number): Promise<void> {
    const action = `write to topic ${batch.topic}`;
    const key = placeKey(batch);
    let request = this.unsent.get(connection);
    if (!request || request.contents.batches.has(key) || request.contents.bytes + bytes > SHARED_REQUEST_BYTES) {
      const contents = { batches: new Map<string, PartitionBatch>(), bytes: 0 };
      this.unsent.set(connection, (request = { contents, errorCodes: this.ask(connection, contents, action) }));
    }
    request.contents.batches.set(key, batch);
    request.contents.bytes += bytes;
    const errorCode = (await request.errorCodes).get(key);
    if (errorCode === 0) return;
    if (errorCode === undefined) throw new TransientError(`cannot ${action}: the broker's answer leaves it out`);
    if (errorCode !== POLICY_VIOLATION) throw errorFromCode(errorCode, action);
    this.cluster.throttle.held(OVER_QUOTA_PAUSE_MS);
    await pause(OVER_QUOTA_PAUSE_MS, this.signal);
    throw new TransientError(`cannot ${action}: a quota or a policy of the broker refuses it (POLICY_VIOLATION)`);
  }

  /** Batches may join `contents` until the connection is ready for the request. */
  private async ask(connection: Connection, contents: Contents, action: string): Request['errorCodes'] {
    const { throttle, options } = this.cluster;
    const settings = { transactionalId: this.transactionalId, timeoutMs: options.requestTimeoutMs };
    let sentAt = 0;
    const { topics, clientSideThrottleTime = 0 } = await connection.send(
      (broker) => {
        if (this.unsent.get(connection)?.contents === contents) this.unsent.delete(connection);
        sentAt = performance.now();
        return produceExchange(broker, { ...settings, batches: [...contents.batches.values()] });
      },
      { action, unchecked: true },
    );
    const errorCodes = new Map<string, number>();
    for (const { topicName: topic, partitions } of topics)
      for (const { partition, errorCode } of partitions) errorCodes.set(placeKey({ topic, partition }), errorCode);
    const codes = [...errorCodes.values()];
    const heldMs = Math.max(clientSideThrottleTime, codes.includes(POLICY_VIOLATION) ? OVER_QUOTA_PAUSE_MS : 0);
    throttle.wrote(codes.includes(0) ? contents.bytes : 0, performance.now() - sentAt, heldMs);
    return errorCodes;
  }
}
