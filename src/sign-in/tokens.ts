import { StreamcoverError } from '../core/errors.js';

/** The share of a token's life after which the next is fetched, in the background. */
const RENEW_AT = 0.7;
/** A token this near its end could expire on the way. */
const LAST_MOMENTS_MS = 5000;
const LEAST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 3_600_000;
/** A server that refuses a token this new would refuse the next too. */
const NEW_FOR_MS = 5000;

/** With `isRefusal` the remedy is to stop and fix a setting. Otherwise it is to wait and try again. */
export class TokenError extends StreamcoverError {
  override readonly name: string = 'TokenError';

  constructor(
    message: string,
    readonly isRefusal: boolean,
  ) {
    super(message);
  }
}

export interface IssuedToken {
  readonly value: string;
  readonly lifetimeMs: number;
}

export interface Token extends IssuedToken {
  /** When it was asked for, by the wall clock, which goes on while a machine is suspended. */
  readonly since: number;
}

export interface TokenIssuer {
  /** Completes "no token came from …". */
  readonly name: string;
  /** Throws a TokenError. */
  issue(signal: AbortSignal): Promise<IssuedToken>;
}

const timeLeft = ({ since, lifetimeMs }: Token): number => since + lifetimeMs - Date.now();

/** Shares one bearer token among all connections, and renews it early enough to ride out an outage of its issuer. */
export class Tokens {
  private current?: Token;
  private fetching?: Promise<Token>;
  private timer?: NodeJS.Timeout;
  private abandon = (): void => {};
  private closed = false;

  constructor(
    private readonly issuer: TokenIssuer,
    private readonly timeoutMs: number,
  ) {}

  /** Throws a TokenError. */
  get(): Promise<Token> {
    const { current } = this;
    const isUsable = current && timeLeft(current) > Math.min(LAST_MOMENTS_MS, current.lifetimeMs / 5);
    return isUsable ? Promise.resolve(current) : this.renew();
  }

  /** Drops a token that a server has refused. True if another may do better, as after a revocation. */
  discard(token: Token): boolean {
    if (this.current === token) this.current = undefined;
    return Date.now() - token.since > Math.min(NEW_FOR_MS, token.lifetimeMs / 2);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
    this.abandon();
  }

  private renew(): Promise<Token> {
    return (this.fetching ??= this.fetch().finally(() => (this.fetching = undefined)));
  }

  private async fetch(): Promise<Token> {
    const since = Date.now();
    const request = new AbortController();
    let deadline: NodeJS.Timeout | undefined;
    const givenUp = new Promise<never>((_, reject) => {
      const giveUp = (when: string) => reject(new TokenError(`no token came from ${this.issuer.name} ${when}`, false));
      deadline = setTimeout(giveUp, this.timeoutMs, `within ${this.timeoutMs} ms`);
      this.abandon = () => giveUp('before the client was closed');
    });
    try {
      const issued = await Promise.race([this.issuer.issue(request.signal), givenUp]);
      this.renewIn(RENEW_AT * issued.lifetimeMs);
      return (this.current = { ...issued, since });
    } catch (error) {
      // Once the token has run out, whoever needs one asks again, and hears why there is none.
      if (this.current && timeLeft(this.current) > 0) this.renewIn(timeLeft(this.current) / 4);
      throw error;
    } finally {
      clearTimeout(deadline);
      request.abort();
    }
  }

  private renewIn(delayMs: number): void {
    clearTimeout(this.timer);
    if (this.closed) return;
    const pauseMs = Math.min(Math.max(delayMs, LEAST_PAUSE_MS), LONGEST_PAUSE_MS);
    this.timer = setTimeout(() => void this.renew().catch(() => {}), pauseMs).unref();
  }
}
