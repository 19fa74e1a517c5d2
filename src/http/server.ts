import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { pipeline } from 'node:stream/promises';
import type { Logger } from 'pino';
import { StreamcoverError } from '../core/errors.js';
import type { Gate } from './access.js';
import { STRICT_POLICY } from './assets.js';
import type { HttpOptions } from './options.js';
import { type Reply, type Routes, text } from './reply.js';

const IDLE_TIMEOUT_MS = 60_000;

const SAFETY_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': [
    ...STRICT_POLICY,
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "frame-ancestors 'none'",
  ].join('; '),
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

const NOT_THIS_MACHINE = 'http.host is not an address of this machine';
const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Give each member its own http.port (STREAMCOVER_HTTP_PORT), or 0 for a free one',
  EACCES: 'this user may not use that port. Choose an http.port above 1023',
  EADDRNOTAVAIL: NOT_THIS_MACHINE,
  ENOTFOUND: NOT_THIS_MACHINE,
  EAI_AGAIN: NOT_THIS_MACHINE,
};

export interface HttpServer {
  /** With the port that it got, and no slash at the end. */
  readonly url: string;
  close(): Promise<void>;
}

async function answer(request: IncomingMessage, routes: Routes, gate: Gate): Promise<Reply> {
  const [, path = '', query] = /^([^?]*)\??(.*)$/s.exec(request.url ?? '') ?? [];
  const route = Object.hasOwn(routes, path) ? routes[path] : undefined;
  if (route === undefined) {
    const listed = Object.keys(routes).filter((known) => !known.startsWith('/page/'));
    return text(404, `Not found. This member serves ${listed.join(', ')}.`);
  }
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return text(405, 'Everything here is read-only.', { allow: 'GET, HEAD' });
  }
  const refusal = gate(route.kind, { address: request.socket.remoteAddress, headers: request.headers });
  return refusal ?? route.answer(new URLSearchParams(query));
}

async function send(response: ServerResponse, { status, type, body, headers }: Reply): Promise<void> {
  response.writeHead(status, { ...SAFETY_HEADERS, 'content-type': type, ...headers });
  if (typeof body === 'string' || Buffer.isBuffer(body)) response.end(body);
  else await pipeline(body, response);
}

export async function serve(options: HttpOptions, routes: Routes, gate: Gate, logger: Logger): Promise<HttpServer> {
  const server = createServer((request, response) => {
    answer(request, routes, gate)
      .catch((error: unknown) => {
        logger.error({ err: error }, 'An HTTP request failed');
        return text(500, "The request failed. The member's log says why.");
      })
      .then((reply) => send(response, reply))
      .catch((error: unknown) => logger.debug({ err: error }, 'An HTTP client left before its reply ended'));
  });
  server.timeout = IDLE_TIMEOUT_MS;

  const host = isIPv6(options.host) ? `[${options.host}]` : options.host;
  await once(server.listen(options.port, options.host), 'listening').catch((cause: NodeJS.ErrnoException) => {
    const reason = LISTEN_FAULTS[cause.code ?? ''] ?? cause.message;
    throw new StreamcoverError(`cannot listen on ${host}:${options.port}: ${reason}`, { cause });
  });
  server.on('error', (error) => logger.warn({ err: error }, 'The HTTP server could not take a connection'));

  return {
    url: `http://${host}:${(server.address() as AddressInfo).port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
