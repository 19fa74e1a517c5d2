import { expect } from 'vitest';
import { environmentOf, recipesIn, shell } from '../docs/pages.js';
import { it, waitFor } from '../support/service.js';

it('the recipe for a live sample prints what the page shows, as solve does for its topic', async ({
  createApp,
  onTestFinished,
}) => {
  const { setUp, script, output } = recipesIn('docs/recipes.md').find(({ title }) => title.startsWith('A live sample'));
  const app = await createApp({}, { partitions: 0 });
  const env = environmentOf(app);
  const [produce, run] = setUp.join('').trim().split('\n');
  expect(await shell(produce, env).exited).toMatchObject({ code: 0 });
  expect(await shell('streamcover doctor --config tickets.yaml', env).exited).toMatchObject({ code: 0 });
  expect(await shell(script.replace('solution', 'solve'), env).exited).toMatchObject({ stdout: output });

  const member = shell(run, env);
  onTestFinished(() => void member.child.kill('SIGKILL'));
  await waitFor(output, async () => (await shell(script, env).exited).stdout === output, {
    explain: () => member.printed.stderr,
  });
  await app.send([{ id: 'cut-short', vector: [1, 0] }]);
  expect((await shell('streamcover doctor --config tickets.yaml', env).exited).stdout).toMatch(
    /1 of 12 sampled records would be dead letters/,
  );

  // The member must be gone before its topics are deleted.
  member.child.kill('SIGTERM');
  expect(await member.exited).toMatchObject({ code: 0 });
});
