import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { guard } from '../../scripts/launcher/guard.js';
import { waitFor } from '../support/wait.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const INSTALLED = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'streamcover', 'bin');

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Looks where the install scripts put things, and then on PATH. */
export function findTool(name) {
  const folders = [INSTALLED, ...process.env.PATH.split(delimiter)];
  const path = folders.map((folder) => join(folder, name)).find(isExecutable);
  if (path === undefined) throw new Error(`${name} is not installed: run this check's .ci/install-*.sh`);
  return path;
}

/** Starts a program that ends with this process at the latest. */
export function start([command, ...args], { input, ...options } = {}) {
  const child = guard(spawn(command, args, { cwd: ROOT, ...options }));
  const program = {
    code: undefined,
    stdout: '',
    output: '',
    ended: once(child, 'close').then(([code]) => Object.assign(program, { code })),
    stop: () => (child.kill('SIGTERM'), program.ended),
    /** Waits until a GET of `url` succeeds, and fails at once if the program ends. */
    serves: (url) =>
      waitFor(`${url} to answer`, async () => {
        if (program.code !== undefined) throw new Error(`${command} ended early:\n${program.output}`);
        return (await fetch(url).catch(() => undefined))?.ok;
      }),
  };
  child.stdout.setEncoding('utf8').on('data', (text) => ((program.stdout += text), (program.output += text)));
  child.stderr.setEncoding('utf8').on('data', (text) => (program.output += text));
  child.stdin.on('error', () => {}).end(input);
  return program;
}

/** Returns a program's stdout, or throws with all that it printed. */
export async function run(command, options) {
  const { code, stdout, output } = await start(command, options).ended;
  if (code !== 0) throw new Error(`${command.join(' ')} ended with ${code}:\n${output}`);
  return stdout;
}

export const runTool = (name, args, options) => run([findTool(name), ...args], options);
