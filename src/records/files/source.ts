import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { type FileHandle, open, stat, unlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../../core/errors.js';
import { explainFileError } from './file-errors.js';

const CHUNK_BYTES = 256 * 1024;
/** A pipe that is no longer than this can be read again without a copy on disk. */
export const MAX_KEPT_BYTES = 16 * 1024 * 1024;

/** Where a file's bytes come from. */
export interface Source {
  /** For messages. */
  readonly name: string;
  /** Undefined for a pipe, which can be read again only while it is short. */
  readonly size: number | undefined;
  /** False once a pipe has gone too far to be read again. */
  readonly canRewind?: boolean;
  open(): AsyncIterable<Buffer>;
  /** Present if the source can be read at any place. */
  readonly slice?: (start: number, end: number) => Promise<Buffer>;
}

/** A pipe's chunks as a chain, which any number of readers can follow. Those behind the last reader are freed. */
interface Link {
  readonly chunk?: Buffer;
  next?: Promise<Link | undefined>;
}

class Pipe implements Source {
  readonly size = undefined;
  private first: Link | undefined = {};
  private bytesRead = 0;
  private chunks: AsyncIterator<Buffer> | undefined;

  constructor(
    readonly name: string,
    private readonly connect: () => AsyncIterable<Buffer>,
  ) {}

  get canRewind(): boolean {
    return this.first !== undefined;
  }

  async *open(): AsyncIterable<Buffer> {
    let link = this.first;
    if (!link) throw new UsageError(`${this.name} is too long to be read again; save it to a file`);
    while ((link = await (link.next ??= this.pull()))) yield link.chunk!;
  }

  private async pull(): Promise<Link | undefined> {
    const next = await (this.chunks ??= this.connect()[Symbol.asyncIterator]()).next();
    if (next.done) return undefined;
    if ((this.bytesRead += next.value.length) > MAX_KEPT_BYTES) this.first = undefined;
    return { chunk: next.value };
  }
}

async function readSlice(file: FileHandle, start: number, end: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(end - start), 0, end - start, start);
  return buffer.subarray(0, bytesRead);
}

/** `-` is stdin. */
export async function openSource(path: string, name = path): Promise<Source> {
  if (path === '-') return new Pipe('stdin', () => process.stdin);
  const stats = await stat(path).catch((error: unknown) => {
    throw explainFileError(error, 'read', name);
  });
  const read = (): AsyncIterable<Buffer> => createReadStream(path, { highWaterMark: CHUNK_BYTES });
  if (!stats.isFile()) return new Pipe(name, read);
  const slice = async (start: number, end: number): Promise<Buffer> => {
    const file = await open(path);
    return readSlice(file, start, end).finally(() => file.close());
  };
  return { name, size: stats.size, open: read, slice };
}

async function* readFromStart(file: FileHandle): AsyncIterable<Buffer> {
  for (let position = 0; ;) {
    const chunk = await readSlice(file, position, position + CHUNK_BYTES);
    if (chunk.length === 0) return;
    position += chunk.length;
    yield chunk;
  }
}

/** Runs `use` on a source that can be read many times. A pipe is copied to a temporary file for that long. */
export async function withRereadable<Result>(
  source: Source,
  use: (source: Source) => Promise<Result>,
): Promise<Result> {
  if (source.slice) return use(source);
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
    const { size } = await copy.stat();
    const slice = (start: number, end: number): Promise<Buffer> => readSlice(copy, start, end);
    return await use({ name: source.name, size, open: () => readFromStart(copy), slice });
  } finally {
    await copy.close();
  }
}
