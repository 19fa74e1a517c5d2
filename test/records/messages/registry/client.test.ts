// The faults that a real registry cannot be made to show. Its everyday answers are in test/integration/records.
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { registryOptionsSchema } from '../../../../src/records/messages/registry/options.js';
import { Registry } from '../../../../src/records/messages/registry/client.js';
import { RegistryAccessError, RegistryUnavailableError } from '../../../../src/records/messages/registry/errors.js';
import { startTokenServer } from '../../../support/token-server.js';

function reply(response: ServerResponse, status: number, body: unknown) {
  response.writeHead(status, { 'content-type': 'application/vnd.schemaregistry.v1+json' }).end(JSON.stringify(body));
}

async function serve(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

function connect(options) {
  const registry = new Registry(registryOptionsSchema.parse(options));
  onTestFinished(() => registry.close());
  return registry;
}

describe('an outage is never an unknown schema', () => {
  it.each<[string, RequestListener, number?]>([
    ['a reset connection', (request) => request.socket.destroy()],
    ['silence', () => {}, 100],
    ['half an answer', (_, response) => response.writeHead(200).write('{"sch', () => response.destroy()), 100],
    ['a server error', (_, response) => reply(response, 500, { error_code: 50001, message: 'store' })],
    ['a rate limit', (_, response) => reply(response, 429, { message: 'slow down' })],
    ['a proxy with no backend', (_, response) => response.writeHead(404).end('404 page not found')],
    ['a sign-in page', (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end('<html>')],
    ['a redirect', (_, response) => response.writeHead(302, { location: '/login' }).end()],
  ])('%s', async (_, listener, timeoutMs) => {
    const registry = connect({ url: await serve(listener), timeoutMs });
    await expect(registry.fetchSchema(1)).rejects.toThrow(RegistryUnavailableError);
    await expect(registry.register('subject', { type: 'int' })).rejects.toThrow(RegistryUnavailableError);
  });

  it('a proxy whose backend has just come back', async () => {
    let requests = 0;
    const url = await serve((request, response) => {
      if (requests++ === 0) response.writeHead(404).end();
      else reply(response, 200, request.url!.startsWith('/subjects') ? [] : { schema: '"int"' });
    });
    expect(await connect({ url }).fetchSchema(1)).toMatchObject({ text: '"int"' });
  });
});

describe('basic auth', () => {
  const guarded: RequestListener = (request, response) => {
    const isKnown = request.headers.authorization === `Basic ${Buffer.from('ann:s3:cr@t').toString('base64')}`;
    reply(response, isKnown ? 200 : 401, isKnown ? { schema: '"int"' } : { error_code: 401, message: 'Unauthorized' });
  };

  it('comes from values, files or the address', async () => {
    const url = await serve(guarded);
    const folder = mkdtempSync(join(tmpdir(), 'streamcover-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'password'), 's3:cr@t\r\n');
    for (const options of [
      { url, username: 'ann', password: 's3:cr@t' },
      { url, username: 'ann', passwordFile: join(folder, 'password') },
      { url: url.replace('//', '//ann:s3%3Acr%40t@') },
    ]) {
      expect(await connect(options).fetchSchema(1)).toMatchObject({ format: 'AVRO' });
    }
    expect(() => connect({ url, username: 'ann', passwordFile: join(folder, 'gone') })).toThrow('passwordFile');
  });

  it('fails in one line that holds no secret', async () => {
    const url = await serve(guarded);
    const error = await connect({ url: url.replace('//', '//ann:hunter2@') })
      .fetchSchema(1)
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RegistryAccessError);
    expect(error.message).toMatch(/^the schema registry at http:\/\/127\S+ refused the credentials.*$/);
    await expect(connect({ url }).check()).rejects.toThrow('needs credentials');
  });

  it('needs both halves', () => {
    const { error } = registryOptionsSchema.safeParse({ url: 'http://localhost', username: 'ann' });
    expect(error?.issues).toMatchObject([{ path: ['password'] }]);
  });
});

it("signs in with OAuth and Confluent Cloud's headers, and replaces a token that is revoked", async () => {
  const provider = await startTokenServer();
  onTestFinished(provider.close);
  let valid = 0;
  const url = await serve(({ headers }, response) => {
    const isKnown =
      headers.authorization === `Bearer ${provider.issued[valid]}` && headers['target-sr-cluster'] === 'a';
    reply(response, isKnown ? 200 : 401, isKnown ? { schema: '"int"' } : { message: `not ${headers.authorization}` });
  });
  const registry = connect({ url, oauth: provider.settings({ extensions: { logicalCluster: 'a' } }) });
  await registry.fetchSchema(1);
  await registry.fetchSchema(2);
  expect(provider.issued).toHaveLength(1);

  valid++;
  vi.setSystemTime(Date.now() + 60_000);
  onTestFinished(() => void vi.useRealTimers());
  expect(await registry.fetchSchema(3)).toMatchObject({ text: '"int"' });
  await expect(connect({ url, oauth: provider.settings() }).check()).rejects.toThrow(
    'refused the token (not Bearer …)',
  );
  provider.fault = 503;
  await expect(connect({ url, oauth: provider.settings() }).check()).rejects.toThrow(RegistryUnavailableError);
});

it('fetches a schema by its GUID, under the path of the address', async () => {
  const paths: unknown[] = [];
  const url = await serve((request, response) => {
    paths.push(request.url);
    reply(response, 200, { schema: '"int"' });
  });
  await connect({ url: `${url}/registry/` }).fetchSchema('00112233-4455-6677-8899-aabbccddeeff');
  expect(paths).toEqual(['/registry/schemas/guids/00112233-4455-6677-8899-aabbccddeeff']);
});

it('finds a registered schema with credentials that may not write', async () => {
  const url = await serve((request, response) =>
    request.url === '/subjects/known'
      ? reply(response, 200, { id: 4 })
      : reply(response, 403, { message: 'read only' }),
  );
  expect(await connect({ url }).register('known', { type: 'int' })).toBe(4);
  await expect(connect({ url }).register('other', { type: 'int' })).rejects.toThrow(/denied access: read only/);
});
