import { writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../cli/folder.js';
import { read } from '../../docs/pages.js';
import { ROOT, runTool } from '../tools.js';

const command = scratchFolder()('streamcover');

it('the recipe for pandas is the example, which prints the three tickets', async () => {
  const [, recipe] = /^```python\n(.*?)^```/ms.exec(read('docs/recipes.md'))!;
  expect(read('examples/from_pandas.py')).toContain(recipe);

  writeFileSync(command, `#!/bin/sh\nexec node "${join(ROOT, 'dist/cli/main.js')}" "$@"\n`, { mode: 0o755 });
  const env = { ...process.env, PATH: dirname(command) + delimiter + process.env.PATH };
  const printed = await runTool('pandas-python', ['examples/from_pandas.py', 'examples/data/tickets.jsonl'], { env });
  expect(printed).toBe('wrong-invoice\nforgot-password\nparcel-late\n');
});
