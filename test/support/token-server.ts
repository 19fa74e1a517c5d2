import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export const CLIENT_SECRET = 'a+client/secret=';

const encode = (part: object) => Buffer.from(JSON.stringify(part)).toString('base64url');

/** An identity provider on loopback. Its tokens are unsigned JWTs, which a broker's built-in validator takes. */
export async function startTokenServer({ lifetimeS = 600, takes = 'basic' } = {}) {
  const provider = {
    url: '',
    secret: CLIENT_SECRET,
    /** The form of each request. */
    requests: [] as Record<string, string>[],
    issued: [] as string[],
    /** A status to answer with in place of a token, or 0 for silence. */
    fault: undefined as number | undefined,
    /** The keys of a configuration that signs in here. */
    settings: (more = {}) => ({ tokenUrl: provider.url, clientId: 'admin', clientSecret: CLIENT_SECRET, ...more }),
    close: () => void server.close().closeAllConnections(),
  };

  const server = createServer(async (request, response) => {
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    const reply = (status: number, body: object) => void response.writeHead(status).end(JSON.stringify(body));
    provider.requests.push(form);
    if (provider.fault !== undefined) return provider.fault && reply(provider.fault, {});

    const basic = Buffer.from(request.headers.authorization?.slice('Basic '.length) ?? '', 'base64').toString();
    const [sub, secret] = {
      basic: basic.split(':'),
      escaped: basic.split(':').map((part) => decodeURIComponent(part.replaceAll('+', ' '))),
      form: [form.client_id, form.client_secret],
    }[takes]!;
    if (secret !== provider.secret) return reply(401, { error: 'invalid_client', error_description: `not ${secret}` });
    if (form.grant_type !== 'client_credentials') return reply(400, { error: 'unsupported_grant_type' });
    if (form.scope === 'unknown') return reply(400, { error: 'invalid_scope' });

    const iat = Date.now() / 1000;
    const claims = { sub, scope: form.scope, iat, exp: iat + lifetimeS, jti: provider.issued.length };
    provider.issued.push(`${encode({ alg: 'none' })}.${encode(claims)}.`);
    reply(200, { access_token: provider.issued.at(-1), token_type: 'Bearer', expires_in: Math.ceil(lifetimeS) });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  provider.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/token`;
  return provider;
}
