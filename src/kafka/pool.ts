import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection } from './connection.js';
import type { Credentials } from './credentials.js';
import { closedError, ConnectionError, TransientError } from './errors.js';
import type { KafkaOptions } from './options.js';
import type { Throttle } from './throttle.js';

const FIRST_PAUSE_MS = 3;
const LONGEST_PAUSE_MS = 500;

/** A connection to each broker, opened on demand. Each job has its own pool, so a long poll holds up nothing else. */
export class Pool {
  private readonly connections = new Map<string, Connection>();
  private readonly closing = new AbortController();
  readonly signal: AbortSignal = this.closing.signal;

  constructor(
    private readonly options: KafkaOptions,
    private readonly credentials: () => Credentials,
    private readonly throttle: Throttle,
  ) {
    setMaxListeners(0, this.signal);
  }

  to(address: string): Connection {
    if (this.signal.aborted) throw closedError();
    let connection = this.connections.get(address);
    if (connection?.expired) connection.close(new ConnectionError(`the session with broker ${address} ended`));
    if (!connection || connection.closed) {
      connection = new Connection(address, this.options, this.credentials(), this.throttle);
      this.connections.set(address, connection);
    }
    return connection;
  }

  /**
   * Repeats `attempt` through transient errors, for up to the request timeout. The first pauses are short because a
   * transaction that follows another at once is routinely told to wait a few milliseconds.
   */
  async retry<T>(attempt: () => Promise<T>): Promise<T> {
    const deadline = performance.now() + this.options.requestTimeoutMs;
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(1.5 * pauseMs, LONGEST_PAUSE_MS)) {
      if (this.signal.aborted) throw closedError();
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof TransientError) || performance.now() + pauseMs > deadline) throw error;
      }
      await pause(pauseMs, this.signal);
    }
  }

  /** Returns when no broker throttles any of the connections. */
  async unthrottled(): Promise<void> {
    const waitMs = Math.max(0, ...[...this.connections.values()].map(({ throttledMs }) => throttledMs));
    if (waitMs > 0) await pause(waitMs, this.signal);
  }

  /** Fails the requests in flight. The pool can still be used. */
  disconnect(address?: string): void {
    for (const connection of this.connections.values()) {
      if (address === undefined || connection.address === address) connection.close();
    }
  }

  close(): void {
    this.closing.abort();
    this.disconnect();
  }
}

/** Waits for the time to pass, or for the signal. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return sleep(Math.ceil(milliseconds), undefined, { signal }).catch(() => {});
}
