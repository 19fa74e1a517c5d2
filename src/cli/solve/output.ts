import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { UsageError } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import type { Solution } from '../../core/solution.js';
import { explainFileError } from '../../records/files/file-errors.js';
import type { Render } from '../../records/files/index.js';
import { amount } from '../summary.js';
import type { Outcome } from './algorithms.js';
import { identityOf } from './overwrite.js';
import type { SolveOptions } from './settings.js';

/** Finds out before a long run what would stop its result from being written. */
export function checkOutput({ output, file, json }: SolveOptions): void {
  if (output === undefined) return;
  if (file === undefined) throw new UsageError('--output needs a file as the input');
  if (output === '-' && json) throw new UsageError('--output - and --json both need stdout');
  if (output === '-') return;
  try {
    const existing = statSync(output, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new UsageError(`cannot write ${output}: it is a folder`);
    accessSync(existing ? output : dirname(output), constants.W_OK);
  } catch (error) {
    throw explainFileError(error, 'write', output);
  }
}

export async function writeChosen(path: string, outcomes: readonly Outcome[], render: Render): Promise<void> {
  const texts = outcomes.flatMap((outcome) => outcome.texts).sort((a, b) => a.order - b.order);
  const text = await render(
    texts.map((original) => original.text),
    path,
  );
  const content = /\.gz$/i.test(path) ? gzipSync(text) : text;
  // If stdout is that same file, a second writer would be written over by the summary.
  const isStdout = path === '-' || (path.startsWith('/dev/') && (identityOf(path) ?? path) === identityOf(1));
  if (isStdout) return void process.stdout.write(content);
  try {
    await (await import('./write-file.js')).replaceFile(path, content);
  } catch (error) {
    throw explainFileError(error, 'write', path);
  }
}

/** Adds what was within reach to a solution that misses its target. */
export function withReach(solution: Solution, { objective, mode, bound }: Problem): Solution {
  const { status, value, limited } = solution;
  if (status === 'met' || (mode === 'bicriteria' && status !== 'short')) return solution;
  const isMost = objective.monotone && mode === 'target' && bound === undefined && !limited;
  const reach = isMost
    ? `The whole input reaches only ${amount(value)}`
    : `The most that was reached is ${amount(value)}`;
  const advice = value > 0 ? '; lower the target to get the cheapest subset for it.' : '.';
  return { ...solution, notes: [...solution.notes, reach + advice] };
}
