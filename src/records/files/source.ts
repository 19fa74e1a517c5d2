import { createReadStream, createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { explainFileError } from './file-errors.js';

const CHUNK_BYTES = 256 * 1024;

/** Where a file's bytes come from. */
export interface Source {
  /** For messages. */
  readonly name: string;
  /** Undefined for a pipe, which can be read only once. */
  readonly size: number | undefined;
  open(): AsyncIterable<Buffer>;
}

/** `-` is stdin. */
export async function openSource(path: string, name = path): Promise<Source> {
  if (path === '-') return { name: 'stdin', size: undefined, open: () => process.stdin };
  const stats = await stat(path).catch((error: unknown) => {
    throw explainFileError(error, 'read', name);
  });
  const open = (): AsyncIterable<Buffer> => createReadStream(path, { highWaterMark: CHUNK_BYTES });
  return { name, size: stats.isFile() ? stats.size : undefined, open };
}

/** Runs `use` on a source that can be read many times. A pipe is copied to a temporary file for that long. */
export async function withRereadable<Result>(
  source: Source,
  use: (source: Source) => Promise<Result>,
): Promise<Result> {
  if (source.size !== undefined) return use(source);
  const folder = mkdtempSync(join(tmpdir(), 'streamcover-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const removeAndEnd = (signal: NodeJS.Signals): void => {
    remove();
    process.kill(process.pid, signal);
  };
  process.once('SIGINT', removeAndEnd).once('SIGTERM', removeAndEnd);
  try {
    const copy = join(folder, 'input');
    await pipeline(source.open(), createWriteStream(copy)).catch((error: unknown) => {
      const isWrite = (error as NodeJS.ErrnoException).syscall !== 'read';
      throw isWrite ? explainFileError(error, 'write', copy) : explainFileError(error, 'read', source.name);
    });
    return await use(await openSource(copy, source.name));
  } finally {
    process.off('SIGINT', removeAndEnd).off('SIGTERM', removeAndEnd);
    remove();
  }
}
