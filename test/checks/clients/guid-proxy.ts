import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

const GUID_PREFIX = '01234567-89ab-cdef-0123-';

/** The launcher's registry predates schema GUIDs, so this gives each of its ids one, as Confluent's API does. */
export async function startGuidProxy(registryUrl: string) {
  const server = createServer(async (request, response) => {
    const path = request.url!.replace(new RegExp(`/guids/${GUID_PREFIX}0*`), '/ids/');
    const answer = await fetch(registryUrl + path, {
      method: request.method,
      headers: { 'content-type': 'application/vnd.schemaregistry.v1+json' },
      body: (await text(request)) || undefined,
    });
    const body = JSON.parse((await answer.text()) || '{}');
    if (body.id) body.guid = GUID_PREFIX + String(body.id).padStart(12, '0');
    response.writeHead(answer.status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
