import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { cached } from '../scripts/launcher/artifacts.js';

const run = promisify(execFile);

/** An environment in which NumPy has one thread, and the quickest routines that the processor can run. */
export const ONE_THREAD = {
  ...process.env,
  OPENBLAS_NUM_THREADS: '1',
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
};

const pythonIn = (environment: string): string =>
  join(environment, process.platform === 'win32' ? 'Scripts' : 'bin', 'python');

/** The interpreter of a cached environment with these packages. */
export async function pythonWith(name: string, packages: readonly string[]): Promise<string> {
  const digest = createHash('sha256').update(packages.join()).digest('hex').slice(0, 8);
  const environment = await cached(`${name}-${digest}`, async (folder) => {
    console.error(`Installing ${name} in a Python environment of its own, once`);
    await run('python3', ['-m', 'venv', folder]);
    await run(pythonIn(folder), ['-m', 'pip', 'install', '--quiet', ...packages]);
  });
  return pythonIn(environment);
}
