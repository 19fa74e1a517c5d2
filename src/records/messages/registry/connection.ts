import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import api, { type SchemaRegistryAPIClient } from '@kafkajs/confluent-schema-registry/dist/api/index.js';
import { UsageError } from '../../../core/errors.js';
import type { RegistryOptions } from '../options.js';
import { RegistryAccessError, RegistryUnavailableError } from './errors.js';

/** The registry's answer to a request that it understood. */
export type Reply<Data> = { readonly data: Data } | { readonly status: 404 | 409 | 422; readonly reason: string };

export type Request = (client: SchemaRegistryAPIClient, common: { signal: AbortSignal }) => unknown;

const CERTIFICATE_FAULT = /certificate|altnames/i;
const MAX_REASON_LENGTH = 300;

function readSetting(options: RegistryOptions, key: 'usernameFile' | 'passwordFile' | 'caFile'): string | undefined {
  const path = options[key];
  if (path === undefined) return undefined;
  try {
    return readFileSync(path, 'utf8').replace(/^\uFEFF|\r?\n$/g, '');
  } catch (error) {
    throw new UsageError(`schemaRegistry.${key} cannot be read: ${(error as Error).message}`, { cause: error });
  }
}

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

  constructor(options: RegistryOptions) {
    const address = new URL(options.url);
    const username = options.username ?? readSetting(options, 'usernameFile') ?? decodeUserInfo(address.username);
    const password = options.password ?? readSetting(options, 'passwordFile') ?? decodeUserInfo(address.password);
    const ca = options.ca ?? readSetting(options, 'caFile');
    this.url = address.origin + address.pathname.replace(/\/+$/, '');
    this.timeoutMs = options.timeoutMs;
    this.hasCredentials = username !== '';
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

  /** Throws a RegistryUnavailableError or a RegistryAccessError unless the registry gives an answer. */
  async send<Data>(request: Request): Promise<Reply<Data>> {
    const controller = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    // Aborting is not enough: the client never settles when a response is cut off half way.
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer in ${this.timeoutMs} ms`)), this.timeoutMs);
    });
    try {
      const response = await Promise.race([request(this.client, { signal: controller.signal }), deadline]);
      const data = (response as { data(): unknown }).data();
      if (typeof data !== 'object' || data === null) throw new Error('its answer is not JSON');
      return { data: data as Data };
    } catch (error) {
      controller.abort();
      return this.sort(error as Error & { status?: number });
    } finally {
      clearTimeout(timer);
    }
  }

  unavailable(reason: string): RegistryUnavailableError {
    return new RegistryUnavailableError(`the schema registry at ${this.url} is unavailable: ${reason}`);
  }

  close(): void {
    this.agent.destroy();
  }

  private sort({ status, message }: Error & { status?: number }): Reply<never> {
    const reason = message
      .replace(/^streamcover - (Error, status 400: )?/, '')
      .replace(/\s+/g, ' ')
      .slice(0, MAX_REASON_LENGTH);
    if (status === 404 || status === 409 || status === 422) return { status, reason };
    const registry = `the schema registry at ${this.url}`;
    if (status === 401) {
      const fault = this.hasCredentials ? 'refused the credentials: check' : 'needs credentials: set';
      throw new RegistryAccessError(`${registry} ${fault} schemaRegistry.username and schemaRegistry.password`);
    }
    if (status === 403) throw new RegistryAccessError(`${registry} denied access: ${reason}`);
    // The client reports every network error as status 400.
    if (status === 400 && CERTIFICATE_FAULT.test(reason)) {
      throw new RegistryAccessError(`${registry} is not trusted: ${reason}; check schemaRegistry.caFile`);
    }
    throw this.unavailable(reason);
  }
}
