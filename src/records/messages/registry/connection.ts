import http from 'node:http';
import https from 'node:https';
import api, { type SchemaRegistryAPIClient } from '@kafkajs/confluent-schema-registry/dist/api/index.js';
import { ClientCredentials } from '../../../sign-in/oauth.js';
import { Secrets, withoutSecrets } from '../../../sign-in/secrets.js';
import { type Token, TokenError, Tokens } from '../../../sign-in/tokens.js';
import { RegistryAccessError, RegistryUnavailableError } from './errors.js';
import type { RegistryOptions } from './options.js';

export interface Refusal {
  readonly status: 403 | 404 | 409 | 422;
  readonly reason: string;
}

/** The registry's answer to a request that it understood. */
export type Reply<Data> = { readonly data: Data } | Refusal;

export type Request = (
  client: SchemaRegistryAPIClient,
  common: { signal: AbortSignal; headers: Record<string, string> },
) => unknown;

const CERTIFICATE_FAULT = /certificate|altnames/i;

/** Confluent Cloud takes as headers what its brokers take as SASL extensions. Any other keeps its name. */
const EXTENSION_HEADERS = new Map([
  ['logicalCluster', 'target-sr-cluster'],
  ['identityPoolId', 'confluent-identity-pool-id'],
]);

function decodeUserInfo(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * Requests through the HTTP client of @kafkajs/confluent-schema-registry, with a deadline and with errors sorted by
 * their remedy. The SchemaRegistry class above that client changes a subject's compatibility as it registers, and
 * compiles every schema it fetches, so it cannot report a format that it fails on.
 */
export class RegistryConnection {
  /** Without credentials, so it can be logged. */
  readonly url: string;
  private readonly client: SchemaRegistryAPIClient;
  private readonly agent: http.Agent;
  private readonly timeoutMs: number;
  private readonly hasCredentials: boolean;
  private readonly tokens?: Tokens;
  private readonly extensions: Record<string, string>;

  constructor(options: RegistryOptions) {
    const address = new URL(options.url);
    const secrets = new Secrets('schemaRegistry', options);
    const username = secrets.text('username') ?? decodeUserInfo(address.username);
    const password = secrets.text('password', { mayBeEmpty: true }) ?? decodeUserInfo(address.password);
    const ca = secrets.certificate('ca');
    const { oauth } = options;
    this.tokens = oauth && new Tokens(new ClientCredentials(oauth, 'schemaRegistry.oauth'), options.timeoutMs);
    this.extensions = Object.fromEntries(
      Object.entries(oauth?.extensions ?? {}).map(([name, value]) => [EXTENSION_HEADERS.get(name) ?? name, value]),
    );
    this.url = address.origin + address.pathname.replace(/\/+$/, '');
    this.timeoutMs = options.timeoutMs;
    this.hasCredentials = username !== '' && !oauth;
    this.agent = address.protocol === 'https:' ? new https.Agent({ ca }) : new http.Agent();
    // The module is CommonJS: Node gives its exports as the default, and bundlers give the function itself.
    const createClient = api.default ?? api;
    this.client = createClient({
      host: this.url,
      clientId: 'streamcover',
      agent: this.agent,
      auth: this.hasCredentials ? { username, password } : undefined,
      retry: { retries: 0 },
    });
  }

  get signsIn(): boolean {
    return this.hasCredentials || this.tokens !== undefined;
  }

  /** Throws a RegistryUnavailableError or a RegistryAccessError unless the registry gives an answer. */
  async send<Data>(request: Request, isRetry = false): Promise<Reply<Data>> {
    const token = await this.token();
    const headers: Record<string, string> = token ? { ...this.extensions, authorization: `Bearer ${token.value}` } : {};
    const controller = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    // Aborting is not enough: the client never settles when a response is cut off half way.
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer in ${this.timeoutMs} ms`)), this.timeoutMs);
    });
    try {
      const response = await Promise.race([request(this.client, { signal: controller.signal, headers }), deadline]);
      const data = (response as { data(): unknown }).data();
      if (typeof data !== 'object' || data === null) throw new Error('its answer is not JSON');
      return { data: data as Data };
    } catch (error) {
      controller.abort();
      const failure = error as Error & { status?: number };
      if (failure.status === 401 && token && this.tokens!.discard(token) && !isRetry) return this.send(request, true);
      return this.sort(failure, token);
    } finally {
      clearTimeout(timer);
    }
  }

  unavailable(reason: string): RegistryUnavailableError {
    return new RegistryUnavailableError(`the schema registry at ${this.url} is unavailable: ${reason}`);
  }

  denied(reason: string): RegistryAccessError {
    return new RegistryAccessError(`the schema registry at ${this.url} denied access: ${reason}`);
  }

  close(): void {
    this.agent.destroy();
    this.tokens?.close();
  }

  private async token(): Promise<Token | undefined> {
    try {
      return await this.tokens?.get();
    } catch (error) {
      if (!(error instanceof TokenError)) throw error;
      throw error.isRefusal ? new RegistryAccessError(error.message) : this.unavailable(error.message);
    }
  }

  private sort({ status, message }: Error & { status?: number }, token: Token | undefined): Refusal {
    const reason = withoutSecrets(
      message.replace(/^streamcover - (Error, status 400: )?/, ''),
      token ? [token.value] : [],
    );
    if (status === 403 || status === 404 || status === 409 || status === 422) return { status, reason };
    const registry = `the schema registry at ${this.url}`;
    if (status === 401 && token) {
      const advice = 'check scope, audience and extensions in schemaRegistry.oauth';
      throw new RegistryAccessError(`${registry} refused the token (${reason}); ${advice}`);
    }
    if (status === 401) {
      const fault = this.hasCredentials ? 'refused the credentials: check' : 'needs credentials: set';
      throw new RegistryAccessError(`${registry} ${fault} schemaRegistry.username and schemaRegistry.password`);
    }
    // The client reports every network error as status 400.
    if (status === 400 && CERTIFICATE_FAULT.test(reason)) {
      throw new RegistryAccessError(`${registry} is not trusted: ${reason}; check schemaRegistry.caFile`);
    }
    throw this.unavailable(reason);
  }
}
