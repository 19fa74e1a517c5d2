import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { it } from '../../support/service.js';

it('stops at once while it waits for a broker that does not answer', async ({ createApp }) => {
  const silent = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  onTestFinished(() => void silent.close());
  await once(silent, 'listening');
  const app = await createApp();
  await app.configure({ kafka: { brokers: [`127.0.0.1:${(silent.address() as AddressInfo).port}`] } });
  const [member] = await Promise.all([app.spawn(), once(silent, 'connection')]);
  expect([await member.status('/healthz'), await member.status('/readyz')]).toEqual([200, 503]);
  expect((await member.stop()).code).toBe(0);
});

it('gives up a stop at its deadline, and says so', async ({ createApp }) => {
  // Leaving the group takes several round trips.
  const app = await createApp({ service: { shutdownTimeoutMs: 1 } });
  const { code, stderr } = await (await app.start()).stop();
  expect(stderr).toContain('cut short by service.shutdownTimeoutMs');
  expect(code).toBe(1);
});
