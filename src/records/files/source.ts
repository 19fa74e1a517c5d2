import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { type FileHandle, open, stat, unlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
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
  const read = (): AsyncIterable<Buffer> => createReadStream(path, { highWaterMark: CHUNK_BYTES });
  return { name, size: stats.isFile() ? stats.size : undefined, open: read };
}

async function* readFromStart(file: FileHandle): AsyncIterable<Buffer> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** Runs `use` on a source that can be read many times. A pipe is copied to a temporary file for that long. */
export async function withRereadable<Result>(
  source: Source,
  use: (source: Source) => Promise<Result>,
): Promise<Result> {
  if (source.size !== undefined) return use(source);
  const path = join(tmpdir(), `streamcover-${randomUUID()}`);
  const explain = (error: unknown): never => {
    const isRead = (error as NodeJS.ErrnoException).syscall === 'read';
    throw isRead ? explainFileError(error, 'read', source.name) : explainFileError(error, 'write', path);
  };
  const copy = await open(path, 'wx+', 0o600).catch(explain);
  try {
    // With no name, it goes when it is closed, however the process ends.
    await unlink(path);
    await writeFile(copy, source.open()).catch(explain);
    return await use({ name: source.name, size: (await copy.stat()).size, open: () => readFromStart(copy) });
  } finally {
    await copy.close();
  }
}
