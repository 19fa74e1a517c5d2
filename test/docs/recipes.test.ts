import { expect, it } from 'vitest';
import { recipesIn, shell } from './pages.js';

// The recipe on a topic needs a broker, so it is in test/integration.
const recipes = ['README.md', 'docs/recipes.md', 'docs/files.md', 'docs/answers.md', 'docs/rules.md']
  .flatMap(recipesIn)
  .filter(({ script }) => !script.includes('streamcover solution'));

it.concurrent.each(recipes)('the recipe $title prints what the page shows', async ({ script, output }) => {
  expect(await shell(script).exited).toMatchObject({ code: 0, stdout: output });
});
