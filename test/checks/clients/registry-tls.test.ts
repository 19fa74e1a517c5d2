import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { temporaryFolder } from '../../../scripts/launcher/index.js';
import { registryOptionsSchema } from '../../../src/records/messages/registry/options.js';
import { Registry } from '../../../src/records/messages/registry/client.js';
import { runTool } from '../tools.js';

it("trusts a registry's own authority only when told to", async () => {
  const folder = temporaryFolder('registry-tls');
  onTestFinished(() => folder.remove());
  const [keyFile, caFile] = [join(folder.path, 'key.pem'), join(folder.path, 'ca.pem')];
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=registry -addext subjectAltName=IP:127.0.0.1';
  await runTool('openssl', [...request.split(' '), '-keyout', keyFile, '-out', caFile]);
  const ca = readFileSync(caFile, 'utf8');

  const server = createServer({ key: readFileSync(keyFile), cert: ca }, (_, response) =>
    response.writeHead(200, { 'content-type': 'application/json' }).end('[]'),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const check = (options) => new Registry(registryOptionsSchema.parse({ url, ...options })).check();

  await expect(check({ caFile })).resolves.toBeUndefined();
  await expect(check({ ca })).resolves.toBeUndefined();
  await expect(check({})).rejects.toMatchObject({
    name: 'RegistryAccessError',
    message: expect.stringMatching(/is not trusted: .*certificate.*schemaRegistry\.caFile/),
  });
});
