import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { guard } from '../../scripts/launcher/index.js';
import { isAlive } from '../support/processes.js';
import { waitFor } from '../support/wait.js';

// Its server ignores Ctrl-C, so only the guard can end it.
const PARENT = `
  import { spawn } from 'node:child_process';
  import { guard, temporaryFolder } from '${new URL('../../scripts/launcher/guard.ts', import.meta.url)}';
  const script = 'process.on("SIGINT", () => {}); setInterval(() => {}, 1e6); console.log("up")';
  const server = guard(spawn(process.execPath, ['-e', script]));
  server.stdout.once('data', () => console.log(JSON.stringify({ pid: server.pid, folder: temporaryFolder('guard-test').path })));
  process.stdin.once('data', () => { throw new Error('a test failed'); });
`;

it.each([
  ['kill -9', (parent) => parent.kill('SIGKILL')],
  ['Ctrl-C', (parent) => process.kill(-parent.pid, 'SIGINT')],
  ['an uncaught error', (parent) => parent.stdin.write('\n')],
])('leaves no server and no folder after %s', async (_, end) => {
  const args = ['--import', 'tsx', '--input-type=module', '-e', PARENT];
  const parent = guard(spawn(process.execPath, args, { detached: true }));
  const { pid, folder } = JSON.parse(String(await once(parent.stdout, 'data')));
  expect([isAlive(pid), existsSync(folder)]).toEqual([true, true]);

  end(parent);
  await waitFor('the server and its folder to go', () => !isAlive(pid) && !existsSync(folder), { timeoutMs: 30_000 });
});
