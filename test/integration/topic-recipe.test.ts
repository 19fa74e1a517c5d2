import { expect } from 'vitest';
import { environmentOf, recipesIn, shell } from '../docs/pages.js';
import { it, waitFor } from '../support/service.js';

it('the recipe on a topic prints what the page shows', async ({ createApp, onTestFinished }) => {
  const { setUp, script, output } = recipesIn('docs/recipes.md').find(({ title }) => title.startsWith('Acting on'));
  const app = await createApp({}, { partitions: 0 });
  const env = environmentOf(app);
  const start = (line) => {
    const started = shell(line, env);
    onTestFinished(() => void started.child.kill('SIGKILL'));
    return started;
  };

  const lines = setUp.join('').trim().split('\n');
  for (const line of lines.slice(0, -1)) expect(await start(line).exited).toMatchObject({ code: 0 });
  const member = start(lines.at(-1));
  await waitFor('the solutions topic', () => app.log.describeTopic(app.topics.solutions), {
    explain: () => member.printed.stderr,
  });

  // The pipe is joined here, so that each side can be ended by its process id.
  const [follower, program] = script.split(' | ').map(start);
  follower.child.stdout.pipe(program.child.stdin);
  const explain = () => JSON.stringify([member, follower, program].map(({ printed }) => printed));
  const prints = (text) => waitFor(text, () => program.printed.stdout.endsWith(text), { explain });
  await prints(output);
  await app.send([{ site: 'canal', rent: 100, serves: ['docks', 'old-town'] }]);
  await prints('Open canal and ring-road, for a rent of 500.\n');

  // The member must be gone before its topics are deleted.
  member.child.kill('SIGTERM');
  expect(await member.exited).toMatchObject({ code: 0 });
});
