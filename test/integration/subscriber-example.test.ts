import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, inject } from 'vitest';
import { guard } from '../../scripts/launcher/guard.js';
import { it } from '../support/service.js';
import { waitFor } from '../support/wait.js';

it.concurrent.for(['JSON', 'Avro'])('the subscriber example follows solutions in %s', async (format, { createApp }) => {
  const registry = format === 'Avro' ? [inject('registryUrl')] : [];
  const schemaRegistry = registry[0] === undefined ? undefined : { url: registry[0] };
  const app = await createApp({ problem: { objective: 'coverage', target: 2 }, schemaRegistry });
  await app.send([{ id: 'costly', weight: 9, items: ['a', 'b'] }]);
  await app.start();
  await app.solution(({ status }) => status === 'met');

  const example = ['examples/subscriber.ts', app.brokers[0], app.topics.solutions, ...registry];
  const child = guard(spawn(process.execPath, ['--import', 'tsx', ...example]));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const printed = (line: string) => waitFor(line, () => output.includes(line), { explain: () => output });
  try {
    await printed('default #1: met, value 2, weight 9 +costly\n');
    await app.send([{ id: 'cheap', weight: 4, items: ['b', 'c'] }]);
    await printed('met, value 2, weight 4 +cheap -costly\n');
    expect(child.exitCode).toBeNull();
  } finally {
    if (child.kill('SIGKILL')) await once(child, 'close');
  }
});
