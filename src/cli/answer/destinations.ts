// Where results go. All of it is checked before a run, which may be long.
import { accessSync, constants, fstatSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { UsageError } from '../../core/errors.js';
import { explainFileError } from '../../records/files/file-errors.js';

export type NamedFile = readonly [role: string, path: string];

const WRITING_FLAGS = ['output', 'assign', 'ids', 'report'] as const;

type Destinations = Partial<Record<(typeof WRITING_FLAGS)[number], string>> & { json?: boolean };

/** The regular file behind a path or a descriptor, by whatever link it is reached. */
function identityOf(place: string | number): string | undefined {
  try {
    const stats = typeof place === 'number' ? fstatSync(place, { bigint: true }) : statSync(place, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    // Whatever reads or writes it will say what is wrong.
    return undefined;
  }
}

/** The files that a loaded configuration names. Loading has made their paths absolute. */
export function filesIn(value: unknown, keys: readonly string[] = []): NamedFile[] {
  if (typeof value === 'string') return isAbsolute(value) ? [[`the file of ${keys.join('.')}`, value]] : [];
  return Object.entries(value ?? {}).flatMap(([key, inner]) => filesIn(inner, [...keys, key]));
}

/** Returns what tells this file from others, though it may not exist yet. Undefined for a device or a pipe. */
function checkWritable(path: string): string | undefined {
  if (path === '') throw new UsageError('cannot write a file with no name');
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory() || path.endsWith('/')) throw new UsageError(`cannot write ${path}: it is a folder`);
    accessSync(existing ? path : dirname(path), constants.W_OK);
    return existing ? identityOf(path) : join(realpathSync(dirname(path)), basename(path));
  } catch (error) {
    throw explainFileError(error, 'write', path);
  }
}

/** Throws unless each result can be written, and spoils neither an input nor another result. */
export function checkDestinations(flags: Destinations, inputs: readonly NamedFile[]): void {
  const taken = new Map(flags.json ? [['-', '--json']] : []);
  for (const key of WRITING_FLAGS) {
    const path = flags[key];
    const place = path === undefined || path === '-' ? path : checkWritable(path);
    if (place === undefined) continue;
    const flag = `--${key} ${path}`;
    const lost = inputs.find(([, input]) => identityOf(input === '-' ? 0 : input) === place);
    if (lost) throw new UsageError(`${flag} is ${lost[0]}, which would be lost`);
    const other = taken.get(place);
    if (other) throw new UsageError(`${flag} and ${other} both need ${place === '-' ? 'stdout' : 'the same file'}`);
    taken.set(place, flag);
  }
}

/** The summary makes way for a result that goes to stdout. */
export const streamForSummary = (flags: Destinations): NodeJS.WriteStream =>
  WRITING_FLAGS.some((key) => flags[key] === '-') ? process.stderr : process.stdout;

export async function writeResult(path: string, text: string | Uint8Array): Promise<void> {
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
