import { expect } from 'vitest';
import { readDeadLetters, readTopic } from '../../support/checker.js';
import { SITES_PROBLEM, siteStream } from '../../support/service-input.js';
import { it } from '../../support/service.js';

it('refuses while a member lives, shows and asks, then lets another problem start afresh', async ({ createApp }) => {
  const app = await createApp({ problem: SITES_PROBLEM });
  const { input, candidates, changelog, solutions, dlq } = app.topics;
  const remaining = async () => {
    const found = await Promise.all([candidates, changelog, solutions].map((name) => app.log.describeTopic(name)));
    return found.filter(Boolean).length + (await app.log.committed(app.id, input)).length;
  };
  const answering = (text) => {
    const command = app.command('reset');
    command.child.stdin.end(text);
    return command.exited;
  };
  await app.send([...siteStream()(300), 'not JSON']);
  const member = await app.start();
  await app.drained();

  expect(await app.run('reset', '--yes')).toMatchObject({ code: 1, stderr: expect.stringContaining('1 live member') });
  await member.stop();
  for (const { code, stdout, stderr } of await Promise.all([answering('n\n'), answering('')])) {
    expect(code).toBe(1);
    for (const name of [candidates, changelog, solutions, `consumer group ${app.id}`]) expect(stdout).toContain(name);
    expect(stderr).toContain('Nothing was deleted');
  }
  expect(await remaining()).toBe(4);

  expect((await answering('y\n')).code).toBe(0);
  expect(await remaining()).toBe(0);
  expect(await readTopic(app.log, input)).toHaveLength(301);
  expect(await readDeadLetters(app.log, dlq)).toHaveLength(1);

  await app.configure({ problem: { ...SITES_PROBLEM, target: 100 } });
  await app.start();
  expect((await app.verify()).solutions.get('default')).toMatchObject({ status: 'met', target: 100 });
});
