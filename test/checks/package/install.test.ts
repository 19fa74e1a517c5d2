// Installs the package outside the checkout in both ways, and uses it there as a new user would.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, inject } from 'vitest';
import { freePort, guard, temporaryFolder } from '../../../scripts/launcher/index.js';
import { it } from '../../support/service.js';

const ROOT = resolve(import.meta.dirname, '../../..');
const SITES = 'id,weight,items\na,9,1|2|3|4\nb,2,1|2\nc,3,3|4\n';
const PROGRAM = `
import { coverage, Engine, type Solution } from 'streamcover';
declare const console: { log(...values: unknown[]): void };
const engine = new Engine({ objective: coverage(), target: 2 });
engine.offer({ id: 'a', weight: 3, items: ['x', 'y'] });
const solution: Solution = engine.finish();
// @ts-expect-error This would pass if the types were missing.
const wrong: string = solution.weight;
console.log(solution.status, wrong);
`;

const folder = temporaryFolder('package');
afterAll(() => folder.remove());

// What `npm run` says about this checkout must not reach the new project.
const OF_THIS_RUN = /^(NODE_ENV|npm_(package_.*|lifecycle_.*|command|config_(local_prefix|loglevel)))$/;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OF_THIS_RUN.test(name)));

async function run(cwd: string, command: string, ...args: string[]) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

/** Packs what is built already: other checks may be running it, and the git install tries the build. */
async function tarball() {
  const name = await run(ROOT, 'npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', folder.path);
  return join(folder.path, name.trim());
}

/** A repository of the files as they are now, committed or not, with nothing built. */
async function gitUrl() {
  const repository = join(folder.path, 'repository');
  const filter = (path) => !['.git', 'dist', 'node_modules'].includes(relative(ROOT, path));
  cpSync(ROOT, repository, { recursive: true, filter });
  const settings = ['user.name=test', 'user.email=test@localhost', 'commit.gpgsign=false'].flatMap((pair) => [
    '-c',
    pair,
  ]);
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Snapshot']])
    await run(repository, 'git', ...settings, ...args);
  return `git+${pathToFileURL(repository)}`;
}

async function install(name: string, locate: () => Promise<string>) {
  const project = join(folder.path, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  writeFileSync(join(project, 'sites.csv'), SITES);
  await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--engine-strict', await locate());
}

beforeAll(async () => void (await Promise.all([install('tarball', tarball), install('git-url', gitUrl)])));

describe.each(['tarball', 'git-url'])('installed from a %s', (name) => {
  const project = join(folder.path, name);
  const streamcover = join(project, 'node_modules/.bin/streamcover');

  it('has its schemas, and no development dependency', () => {
    expect(existsSync(join(project, 'node_modules/streamcover/schemas/config.schema.json'))).toBe(true);
    expect(existsSync(join(project, 'node_modules/typescript'))).toBe(false);
  });

  it('solves a file', async () => {
    const stdout = await run(
      project,
      streamcover,
      'solve',
      'sites.csv',
      '--objective',
      'coverage',
      '--target',
      '4',
      '--json',
    );
    expect(JSON.parse(stdout)).toMatchObject({ status: 'met', elements: ['b', 'c'] });
  });

  it('has a typed import', async () => {
    writeFileSync(join(project, 'main.ts'), PROGRAM);
    const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
    await run(
      project,
      process.execPath,
      compiler,
      '--strict',
      '--module',
      'nodenext',
      '--lib',
      'es2022',
      '--skipDefaultLibCheck',
      'main.ts',
    );
    expect(await run(project, process.execPath, 'main.js')).toBe('met 3\n');
  });

  it('runs the service', async ({ createApp }) => {
    const schemaRegistry = { url: inject('registryUrl') };
    const app = await createApp({
      problem: { objective: 'coverage', target: 4 },
      schemaRegistry,
      log: { level: 'error' },
      http: { port: await freePort() },
    });
    await run(project, streamcover, 'produce', 'sites.csv', '--config', app.configPath);
    const member = guard(
      spawn(streamcover, ['run', '--config', app.configPath], {
        cwd: project,
        env,
        stdio: ['ignore', 'ignore', 'inherit'],
      }),
    );
    const exited = once(member, 'exit');
    try {
      const answer = app.drained().then(() => app.solution(({ weight }) => weight === 5));
      const ended = exited.then(([code]) => `the service ended with ${code}`);
      expect(await Promise.race([answer, ended])).toMatchObject({ status: 'met' });
    } finally {
      member.kill('SIGTERM');
    }
    expect(await exited).toEqual([0, null]);
  });
});
