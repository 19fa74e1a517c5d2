import net from 'node:net';
import tls from 'node:tls';
import { AccessError } from '../service/topics/log.js';
import type { Apis } from './apis.js';
import { BearerLogin } from './bearer-login.js';
import { refusalOf, socketFailure } from './connection-errors.js';
import type { Credentials } from './credentials.js';
import { closedError, ConnectionError, messageOf, translate } from './errors.js';
import { type Broker, createBroker, type Exchange, exchangeFor, type RawConnection } from './kafkajs.js';
import type { KafkaOptions } from './options.js';
import { ResponseFrames } from './response-frames.js';
import type { Throttle } from './throttle.js';

const KEEP_ALIVE_MS = 60_000;

export interface Call {
  /** Completes "cannot …" in an error. */
  readonly action: string;
  readonly timeoutMs?: number;
  /** Leave the response's error codes to the caller. */
  readonly unchecked?: boolean;
}

/** One socket to one broker, with one request at a time. It never reconnects: after a failure it is replaced. */
export class Connection {
  private readonly broker: Broker;
  private readonly raw: RawConnection;
  private socket?: net.Socket;
  private readonly greeted: Promise<unknown>;
  private queue: Promise<unknown>;
  private waiting = 0;
  private failure?: Error;
  private interrupt?: (error: Error) => void;
  /** How far it got, which tells a broker that is down from one that wants other security settings. */
  stage: 'connecting' | 'reached' | 'greeted' | 'used' = 'connecting';

  constructor(
    readonly address: string,
    private readonly options: KafkaOptions,
    private readonly credentials: Credentials,
    private readonly throttle?: Throttle,
  ) {
    const colon = address.lastIndexOf(':');
    const host = address.slice(0, colon).replace(/^\[|\]$/g, '');
    const port = Number(address.slice(colon + 1));
    const { sasl } = credentials;
    const isBearer = sasl instanceof BearerLogin;
    ({ broker: this.broker, raw: this.raw } = createBroker({
      host,
      port,
      clientId: options.clientId,
      connectionTimeout: 2 * options.connectionTimeoutMs,
      sasl: isBearer ? sasl.at(address, (error) => this.close(this.explain(error, 'sign in'))) : sasl && { ...sasl },
      socketFactory: ({ onConnect }) => this.openSocket(host, port, onConnect),
    }));
    const connect = () => this.within(options.connectionTimeoutMs, () => this.broker.connect());
    // The token comes first, so that a slow identity provider is not taken for a slow broker.
    this.queue = this.greeted = (isBearer ? this.untilClosed(() => sasl.token()).then(connect) : connect()).then(
      () => (this.stage = 'greeted'),
      (error) => this.close(this.explain(error, `connect to broker ${address}`)),
    );
  }

  get closed(): boolean {
    return this.failure !== undefined;
  }

  /** Idle, with its SASL session at an end. kafkajs would sign in again with the old secret, where a new one reads it. */
  get expired(): boolean {
    return (
      this.credentials.sasl !== undefined && this.stage === 'used' && this.waiting === 0 && !this.raw.isAuthenticated()
    );
  }

  /** For how much longer the broker will read nothing from it. */
  get throttledMs(): number {
    return Math.max(0, this.raw.requestQueue.throttledUntil - Date.now());
  }

  async supports({ apiKey, apiVersion }: { apiKey: number; apiVersion: number }): Promise<boolean> {
    await this.greeted;
    const offered = this.broker.versions?.[apiKey];
    return offered !== undefined && offered.minVersion <= apiVersion && apiVersion <= offered.maxVersion;
  }

  /** Sends a request that kafkajs knows. */
  call<Name extends keyof Apis>(
    api: Name,
    request: Apis[Name]['request'],
    call: Call,
  ): Promise<Apis[Name]['response']> {
    return this.send((broker) => exchangeFor(broker, api, request), call);
  }

  send<Response>(build: (broker: Broker) => Exchange<Response>, call: Call): Promise<Response> {
    this.waiting++;
    const result = this.queue.then(async () => {
      try {
        await this.waitOutThrottle();
        const response = await this.within(call.timeoutMs ?? this.options.requestTimeoutMs, () => {
          const { request, response } = build(this.broker);
          const parse = (data: Response) => {
            this.throttle?.held((data as { clientSideThrottleTime?: number }).clientSideThrottleTime ?? 0);
            return call.unchecked ? data : response.parse(data);
          };
          return this.raw.send({ request, response: { decode: (payload) => response.decode(payload), parse } });
        });
        this.stage = 'used';
        return response as Response;
      } catch (error) {
        throw this.explain(error, call.action);
      } finally {
        this.waiting--;
      }
    });
    this.queue = result.then(
      () => {},
      () => {},
    );
    return result;
  }

  /** Fails whatever is waiting. kafkajs's own `disconnect` would wait for a long poll or a stalled broker. */
  close(reason: Error = closedError()): void {
    if (this.failure) return;
    this.failure = reason;
    this.interrupt?.(reason);
    // The error also clears kafkajs's connect timer.
    this.socket?.destroy(reason);
    this.raw.requestQueue.destroy();
  }

  /** The broker reads nothing from a throttled connection, so that time must not count against the next request. */
  private async waitOutThrottle(): Promise<void> {
    const waitMs = this.throttledMs;
    if (waitMs === 0) return;
    let timer: NodeJS.Timeout | undefined;
    const over = () => new Promise((resolve) => (timer = setTimeout(resolve, waitMs + 1)));
    await this.untilClosed(over).finally(() => clearTimeout(timer));
  }

  private within<T>(timeoutMs: number, work: () => Promise<T>): Promise<T> {
    let settled = false;
    const giveUp = () => {
      if (!settled) this.close(new ConnectionError(`broker ${this.address} did not answer within ${timeoutMs} ms`));
    };
    // If this process was the one that stalled, the answer is waiting in the socket, and is read first.
    const timer = setTimeout(() => setImmediate(giveUp), timeoutMs);
    return this.untilClosed(work).finally(() => {
      settled = true;
      clearTimeout(timer);
    });
  }

  private untilClosed<T>(work: () => Promise<T>): Promise<T> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise<T>((resolve, reject) => {
      this.interrupt = reject;
      work().then(resolve, reject);
    }).finally(() => (this.interrupt = undefined));
  }

  private openSocket(host: string, port: number, onConnect: () => void): net.Socket {
    if (this.failure) throw this.failure;
    const security = this.credentials.tls;
    const expectedName = security?.serverName ?? host;
    const onread = new ResponseFrames(
      (size) => this.acceptsSize(size),
      (frame) => this.receive(frame),
    );
    const topicPartition = { host, port, onread };
    const socket = security
      ? tls.connect(
          {
            ...topicPartition,
            secureContext: security.context,
            servername: net.isIP(expectedName) ? undefined : expectedName,
            checkServerIdentity: (_, certificate) => tls.checkServerIdentity(expectedName, certificate),
            rejectUnauthorized: true,
          },
          onConnect,
        )
      : net.connect(topicPartition, onConnect);
    socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);
    socket.once('connect', () => (this.stage = 'reached'));
    socket.on('error', (error: Error) => this.close(socketFailure(this.address, socket, error)));
    socket.on('end', () => this.close(new ConnectionError(`broker ${this.address} closed the connection`)));
    return (this.socket = socket);
  }

  private acceptsSize(size: Buffer): boolean {
    const refusal = this.stage === 'reached' ? refusalOf(this.address, size) : undefined;
    if (refusal) this.close(refusal);
    else if (size.readInt32BE() < 0) this.closeAsMalformed('its size is negative');
    return !this.closed;
  }

  /** kafkajs throws on bytes that are not Kafka's, which from a socket's handler would end the process. */
  private receive(frame: Buffer): void {
    // It would copy the frame to join it to the empty rest of the last.
    this.raw.chunks = [];
    try {
      this.raw.processData(frame);
    } catch (error) {
      this.closeAsMalformed(messageOf(error));
    }
  }

  private closeAsMalformed(reason: string): void {
    this.close(new ConnectionError(`broker ${this.address} sent a malformed response: ${reason}`));
  }

  private explain(error: unknown, action: string): Error {
    // kafkajs blames the credentials for a connection lost while signing in. `close` has reported that case by now.
    if (this.failure) return this.failure;
    const { name, type } = error as { name?: string; type?: string };
    const mechanism = this.options.sasl?.mechanism;
    let refusal: string | undefined;
    if (name === 'KafkaJSSASLAuthenticationError') {
      refusal = `refused the user name or password in kafka.sasl (${mechanism})`;
    } else if (type === 'UNSUPPORTED_SASL_MECHANISM') {
      refusal = `does not offer ${mechanism}; check kafka.sasl.mechanism`;
    } else if (type === 'ILLEGAL_SASL_STATE') {
      refusal = 'does not use SASL on this port; check the port, or remove kafka.sasl';
    }
    if (refusal) this.close(new AccessError(`broker ${this.address} ${refusal}`));
    else if (name?.startsWith('KafkaJSConnection')) {
      this.close(new ConnectionError(`cannot reach broker ${this.address}: ${messageOf(error)}`));
    }
    return this.failure ?? translate(error, action);
  }
}
