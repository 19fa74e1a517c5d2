import { vi } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { UsageError } from '../../src/core/errors.js';

/** Runs the command in this process, which is many times quicker than starting it. One run at a time. */
export async function run(...args: string[]) {
  const result = { code: 0, stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((result[name] += String(text)))),
  );
  try {
    await createProgram((code) => (result.code = code)).parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    result.code = 2;
    result.stderr += `error: ${error.message}\n`;
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return result;
}

/** Covers all of a file's items, unless the flags give an objective or a goal of their own. */
export function cover(path: string, flags = '') {
  const objective = flags.includes('--objective') ? [] : ['--objective', 'coverage'];
  const goal = /--target|--budget/.test(flags) ? [] : ['--target', '100%'];
  return run('solve', path, ...objective, ...goal, '--effort', '0.01', ...flags.split(' ').filter(Boolean));
}

export async function solutionOf(path: string, flags = '') {
  const { stdout, stderr } = await cover(path, `${flags} --json`);
  if (stdout === '') throw new Error(stderr);
  return JSON.parse(stdout);
}
