import { createHash, timingSafeEqual } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { UsageError } from '../core/errors.js';
import { type HttpOptions, tokenSchema } from './options.js';
import { type Reply, type Route, text } from './reply.js';

export interface Client {
  readonly address: string | undefined;
  readonly headers: IncomingHttpHeaders;
}

/** Returns the refusal, or undefined if the client may go on. */
export type Gate = (kind: Route['kind'], client: Client) => Reply | undefined;

export function isLoopback(host: string): boolean {
  if (isIP(host) !== 0) return /^(::ffff:)?127\./.test(host) || host === '::1';
  return host === 'localhost' || host.endsWith('.localhost');
}

function hostNameOf(header = ''): string {
  const [, inBrackets, plain] = /^(?:\[(.+)\]|([^:]+?)\.?)(?::\d+)?$/.exec(header.toLowerCase()) ?? [];
  return inBrackets ?? plain ?? '';
}

async function readToken({ token, tokenFile }: HttpOptions): Promise<string | undefined> {
  if (tokenFile === undefined) return token;
  const content = await readFile(tokenFile, 'utf8').catch((cause: NodeJS.ErrnoException) => {
    throw new UsageError(`cannot read http.tokenFile ${tokenFile} (${cause.code})`, { cause });
  });
  const parsed = tokenSchema.safeParse(content.trim());
  if (!parsed.success) throw new UsageError(`http.tokenFile ${tokenFile}: ${parsed.error.issues[0]?.message}`);
  return parsed.data;
}

function tokenGate(token: string): Gate {
  // Digests have one length, so the comparison's time tells nothing about the token.
  const digest = (value: string): Buffer => createHash('sha256').update(value).digest();
  const expected = digest(token);
  return (kind, { headers }) => {
    const [, given = ''] = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
    if (kind !== 'data' || timingSafeEqual(digest(given), expected)) return undefined;
    return text(401, 'This needs the header "Authorization: Bearer TOKEN".', { 'www-authenticate': 'Bearer' });
  };
}

function placeGate({ allowRemote, allowedHosts }: HttpOptions): Gate {
  const names = new Set(allowedHosts.map((name) => name.toLowerCase()));
  return (kind, { address = '', headers }) => {
    if (kind === 'open') return undefined;
    if (!allowRemote && !isLoopback(address)) {
      return text(403, 'Only clients on the same machine may see this. Set http.token to reach it from others.');
    }
    // Any web site can point its own name at 127.0.0.1 and have a visitor's browser read from there (DNS rebinding).
    const name = hostNameOf(headers.host);
    if (isLoopback(name) || names.has(name) || isIP(name) !== 0) return undefined;
    return text(403, 'This is not served under that host name. Use localhost, or add the name to http.allowedHosts.');
  };
}

/** Decides who may see users' ids: whoever has the token, or without one, clients on this machine. */
export async function createGate(options: HttpOptions): Promise<Gate> {
  const token = await readToken(options);
  return token === undefined ? placeGate(options) : tokenGate(token);
}
