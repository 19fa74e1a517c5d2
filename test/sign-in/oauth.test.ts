import { expect, it, onTestFinished } from 'vitest';
import { ClientCredentials } from '../../src/sign-in/oauth.js';
import { startTokenServer } from '../support/token-server.js';

async function signIn(server = {}, settings = {}) {
  const provider = await startTokenServer(server);
  onTestFinished(provider.close);
  const issuer = new ClientCredentials(provider.settings(settings), 'kafka.sasl');
  return { provider, issue: () => issuer.issue(new AbortController().signal) };
}

it.each(['basic', 'form', 'escaped'])('finds, and keeps to, a provider that takes the secret as %s', async (takes) => {
  const { provider, issue } = await signIn({ takes }, { scope: 'a b', audience: 'kafka' });
  expect((await issue()).value).toBe(provider.issued[0]);
  provider.requests.length = 0;
  await issue();
  expect(provider.requests).toMatchObject([{ scope: 'a b', audience: 'kafka' }]);
});

it("goes by a JWT's own end, if that comes first", async () => {
  const { issue } = await signIn({ lifetimeS: 60.1 });
  expect((await issue()).lifetimeMs).toBeLessThanOrEqual(60_100);
});

it('names a refusal, without the secret that the provider echoes', async () => {
  const { issue } = await signIn({}, { clientSecret: 'hunter2' });
  const error = await issue().catch((thrown) => thrown);
  expect(error).toMatchObject({ isRefusal: true, message: expect.stringContaining('401, invalid_client, not …') });
  expect(error.message).not.toContain('hunter2');
});

it.each(['basic', 'form'])('blames the scope, not the client, with a provider that takes %s', async (takes) => {
  await expect((await signIn({ takes }, { scope: 'unknown' })).issue()).rejects.toThrow('invalid_scope');
});

it.each([200, 302, 404, 429, 503])('takes status %i with no token for an outage', async (fault) => {
  const { provider, issue } = await signIn();
  provider.fault = fault;
  await expect(issue()).rejects.toMatchObject({ isRefusal: false });
  expect(provider.requests).toHaveLength(1);
});
