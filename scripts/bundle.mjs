// Joins the compiled modules into a few files, since Node takes longer to find and link them than to run a small job.
// The command and the library share theirs, so that a user's objective meets the same classes as the command.
import { writeFileSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { build } from 'rolldown';

const FOLDER = 'dist/bundle';

/** A module finds its files from where the compiler put it. */
const keepOwnUrl = {
  name: 'keep-own-url',
  transform: {
    filter: { code: 'import.meta.url' },
    handler(code, id) {
      const path = JSON.stringify(relative(FOLDER, id).replaceAll(sep, '/'));
      return code.replaceAll('import.meta.url', `new URL(${path}, import.meta.url).href`);
    },
  },
};

export async function bundle() {
  await build({
    input: { main: 'dist/cli/main.js', index: 'dist/index.js' },
    platform: 'node',
    external: (name) => !name.startsWith('.') && !name.startsWith('dist/') && !isAbsolute(name),
    plugins: [keepOwnUrl],
    // V8 folds a module's constants into hot code, but not its variables.
    output: { dir: FOLDER, topLevelVar: false, minify: false },
  });
  writeFileSync('dist/cli/main.js', "#!/usr/bin/env node\nimport '../bundle/main.js';\n");
  writeFileSync('dist/index.js', "export * from './bundle/index.js';\n");
}
