import { getSystemErrorMap } from 'node:util';
import { StreamcoverError, UsageError } from '../../core/errors.js';

/** Puts a failed read or write of a user's file into plain words. Any other error is returned as it is. */
export function explainFileError(error: unknown, action: 'read' | 'write', path: string): unknown {
  const { code, errno, syscall } = error as NodeJS.ErrnoException;
  let reason: string | undefined;
  if (code === 'EISDIR') reason = 'it is a folder';
  else if (code?.startsWith('Z_')) reason = 'its gzip data is damaged or cut short';
  else if (syscall !== undefined && errno !== undefined) reason = getSystemErrorMap().get(errno)?.[1] ?? code;
  return reason === undefined ? error : new UsageError(`cannot ${action} ${path}: ${reason}`, { cause: error });
}

/** Whatever a library throws while it reads a user's file is put down to the file. */
export async function blamingFile<Result>(fault: string, read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof StreamcoverError) throw error;
    throw new UsageError(`${fault}: ${(error as Error).message}`, { cause: error });
  }
}
