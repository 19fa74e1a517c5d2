import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createGate } from '../../src/http/access.js';
import { httpOptionsSchema } from '../../src/http/options.js';
import { startScriptedMember, TOKEN } from './member.js';

const DATA_PATHS = [
  '/solutions',
  '/page/state',
  '/page/groups',
  '/page/overview',
  ...['answer', 'changes', 'elements.csv'].map((name) => `/page/${name}?group=default`),
];
const OPEN_PATHS = ['/metrics', '/healthz', '/readyz'];

/** The distinct statuses of some paths. This uses node:http, since fetch will not send another Host. */
async function statuses(member, paths, headers = {}) {
  const found = new Set();
  for (const path of paths) {
    const [response] = await once(get(member.url + path, { headers }), 'response');
    found.add(response.resume().statusCode);
  }
  return [...found];
}

async function memberWith(options) {
  const member = await startScriptedMember(options);
  member.publish();
  return member;
}

test('with the page off, no route shows ids', async () => {
  const member = await memberWith({ page: false });
  expect(await statuses(member, ['/', ...DATA_PATHS])).toEqual([404]);
  expect(await statuses(member, OPEN_PATHS)).toEqual([200]);
});

test('a token is asked of local clients too, but not of probes or scrapes', async () => {
  const member = await memberWith({ token: TOKEN });
  expect(await statuses(member, DATA_PATHS)).toEqual([401]);
  expect(await statuses(member, DATA_PATHS, { authorization: `Bearer ${TOKEN}x` })).toEqual([401]);
  expect(await statuses(member, DATA_PATHS, { authorization: `Bearer ${TOKEN}`, host: 'a.example' })).toEqual([200]);
  expect(await statuses(member, ['/', ...OPEN_PATHS])).toEqual([200]);
});

test("with no token, a name that is not this machine's is refused", async () => {
  const member = await memberWith({ allowedHosts: ['Cover.Example'] });
  for (const host of ['other.example', 'localhost.example:9464', '127.0.0.1.example']) {
    expect(await statuses(member, ['/', ...DATA_PATHS], { host })).toEqual([403]);
    expect(await statuses(member, OPEN_PATHS, { host })).toEqual([200]);
  }
  for (const host of ['localhost:1', 'LOCALHOST.', '[::1]:9464', 'cover.example:443']) {
    expect(await statuses(member, ['/', ...DATA_PATHS], { host })).toEqual([200]);
  }
});

test.each([
  [{}, '127.0.0.1', undefined],
  [{}, '::1', undefined],
  [{}, '::ffff:127.0.0.1', undefined],
  [{}, '192.0.2.7', 403],
  [{}, '::ffff:192.0.2.127', 403],
  [{}, undefined, 403],
  [{ allowRemote: true }, '192.0.2.7', undefined],
  [{ allowRemote: true, token: TOKEN }, '192.0.2.7', 401],
])('with %j on every interface, a client at %s gets the refusal %s', async (options, address, status) => {
  const gate = await createGate(httpOptionsSchema.parse({ host: '0.0.0.0', ...options }));
  const client = { address, headers: { host: 'localhost' } };
  expect(gate('data', client)?.status).toBe(status);
  expect(gate('open', client)).toBeUndefined();
});

test('a token file may end in a line break, and one that is missing or empty stops the start', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'streamcover-token-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const tokenFile = join(folder, 'token');
  await expect(memberWith({ tokenFile })).rejects.toThrow('cannot read http.tokenFile');
  writeFileSync(tokenFile, '\n');
  await expect(memberWith({ tokenFile })).rejects.toThrow('at least 16 characters');
  writeFileSync(tokenFile, `${TOKEN}\r\n`);
  const member = await memberWith({ tokenFile });
  expect(await statuses(member, DATA_PATHS, { authorization: `Bearer ${TOKEN}` })).toEqual([200]);
});
