import { lstatSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import writeFileAtomic from 'write-file-atomic';

/** The file may be writable though its folder takes no new one, or it is a mount of its own. */
const CANNOT_REPLACE = ['EACCES', 'EPERM', 'EROFS', 'EBUSY', 'ENAMETOOLONG'];

// Past a quota on a file's size, the library would end the process by this signal, and not say why.
process.on('SIGXFSZ', () => undefined);

/** False for a device, a pipe, an open descriptor, and a link that leads nowhere yet. A rename would cut those off. */
function isReplaceable(path: string): boolean {
  if (/^\/(dev\/(std|fd\/)|proc\/)/.test(path)) return false;
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? !lstatSync(path, { throwIfNoEntry: false });
}

/** Keeps the former file until the new one is whole, wherever that can be done. */
export async function replaceFile(path: string, content: string | Uint8Array): Promise<void> {
  if (!isReplaceable(path)) return writeFile(path, content);
  // The library awaits this hook. Its own write would not notice that a full disk took only a part.
  const tmpfileCreated = ((beside: string) => writeFile(beside, content)) as (beside: string) => void;
  await writeFileAtomic(path, '', { tmpfileCreated }).catch((error: unknown) => {
    if (!CANNOT_REPLACE.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return writeFile(path, content);
  });
}
