// npm run record:release -- COMMIT
// Keeps what that commit offers and writes in test/fixtures/<version>-<commit>, where the tests hold every later one to it.
import { existsSync, readdirSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format } from 'prettier';
import { launch } from '../../../scripts/launcher/index.js';
import { describePackage } from '../surface/package.js';
import { buildCommit, commandOf, resolveCommit } from './build.js';
import { FIXTURES, readJson, readSchemas } from './fixtures.js';
import { LIBRARY_CASES, problemIn, SERVICE_CASES } from './inputs.js';
import { recordRun } from './record-topics.js';

async function mapValues(object: object, change) {
  const changed = {};
  for (const [key, value] of Object.entries(object)) changed[key] = await change(value);
  return changed;
}

const schemaNames = (root: string) =>
  readdirSync(join(root, 'schemas')).flatMap((file) => /^(.*)\.avsc$/.exec(file)?.[1] ?? []);

async function recordSavedStates(root: string) {
  const library = await import(pathToFileURL(join(root, 'dist/index.js')).href);
  return mapValues(LIBRARY_CASES, (example) => {
    const engine = new library.Engine(problemIn(library, example));
    for (const record of example.before) engine.offer(record);
    const solution = engine.solution();
    const sets = engine.guesses().map(({ from }) => [from, engine.setsAt(from)]);
    return { ...example, saved: engine.save(), solution, sets };
  });
}

async function recordTopics(root: string) {
  const servers = await launch({ progress: console.error });
  try {
    return await mapValues(SERVICE_CASES, (example) => recordRun(commandOf(root), servers, example));
  } finally {
    await servers.stop();
  }
}

async function record(name: string | undefined) {
  if (!name) throw new Error('name the commit to record: npm run record:release -- COMMIT');
  const commit = await resolveCommit(name);
  const root = await buildCommit(commit);
  const { version } = readJson(root, 'package.json');
  // Several releases may have one version.
  const folder = join(FIXTURES, `${version}-${commit.slice(0, 7)}`);
  if (existsSync(folder)) throw new Error(`${name} is recorded already, in ${folder}. A release is recorded once.`);

  const files = {
    release: { commit },
    surface: await describePackage(root),
    schemas: readSchemas(root, schemaNames(root)),
    'saved-states': await recordSavedStates(root),
    topics: await recordTopics(root),
  };
  await mkdir(folder);
  for (const [file, content] of Object.entries(files)) {
    const text = await format(JSON.stringify(content), { parser: 'json', printWidth: 1000 });
    await writeFile(join(folder, `${file}.json`), text);
  }
  console.log(`Recorded ${commit.slice(0, 7)} in ${folder}`);
}

await record(process.argv[2]).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
