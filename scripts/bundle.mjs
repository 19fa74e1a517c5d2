// Joins the compiled modules into a few files, since Node takes longer to find and link them than to run a small job.
// The command and the library share theirs, so that a user's objective meets the same classes as the command.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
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

const ENTRIES = { main: 'dist/cli/main.js', index: 'dist/index.js' };
/** What a usual run of `solve` loads, one after the other. */
const USUAL = {
  solve: 'dist/cli/solve.js',
  coverage: 'dist/objectives/coverage.js',
  table: 'dist/records/files/tables/index.js',
  json: 'dist/records/files/json/index.js',
};

/** Names a module's file after those of the above that need it. Left alone, each rarer import would split off another. */
function usualFiles() {
  let needs;
  return (id, graph) => {
    needs ??= Object.entries({ ...ENTRIES, ...USUAL }).map(([name, path]) => {
      const ids = new Set([resolve(path)]);
      for (const one of ids) graph.getModuleInfo(one)?.importedIds.forEach((other) => ids.add(other));
      return { name, ids };
    });
    const names = needs.filter(({ ids }) => ids.has(id)).map(({ name }) => name);
    return names.some((name) => name in USUAL) ? names.join('-') : null;
  };
}

export async function bundle() {
  const codeSplitting = { groups: [{ name: usualFiles(), debugName: 'usual', includeDependenciesRecursively: false }] };
  await build({
    input: ENTRIES,
    preserveEntrySignatures: 'allow-extension',
    platform: 'node',
    external: (name) => !name.startsWith('.') && !name.startsWith('dist/') && !isAbsolute(name),
    plugins: [keepOwnUrl],
    // V8 folds a module's constants into hot code, but not its variables.
    output: { dir: FOLDER, topLevelVar: false, minify: false, codeSplitting },
  });
  writeFileSync('dist/cli/main.js', "#!/usr/bin/env node\nimport '../bundle/main.js';\n");
  writeFileSync('dist/index.js', "export * from './bundle/index.js';\n");
}

/** The licences of the packages in a chunk, which ask to go with every copy. */
function licencesOf({ moduleIds }) {
  const folders = moduleIds.flatMap((id) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []);
  const texts = [...new Set(folders)].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return readFileSync(join(folder, file), 'utf8').replaceAll('\r', '').trim();
  });
  return `/*! This file includes Observable Plot, D3, TopoJSON and Natural Earth's outlines.\n\n${[...new Set(texts)].join('\n\n')}\n*/`;
}

/** One script and one style sheet, which the live page loads and a report holds. Their packages need no installing. */
export async function bundlePage() {
  const [source, folder] = ['src/http/page', 'dist/http/page'];
  await build({
    input: `${source}/main.js`,
    platform: 'browser',
    output: { file: `${folder}/page.js`, minify: true, postFooter: licencesOf },
  });
  const sheets = readdirSync(source).filter((name) => name.endsWith('.css'));
  // A browser reads every line end as \n before it checks a report's hashes.
  const style = sheets.map((name) => readFileSync(join(source, name), 'utf8').replaceAll('\r', ''));
  writeFileSync(`${folder}/page.css`, style.join('\n'));
}
