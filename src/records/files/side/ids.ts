import { UsageError } from '../../../core/errors.js';
import { withBytes } from '../bytes.js';
import { EmptyFileError } from '../errors.js';
import { eachLine, type Lines } from '../lines.js';
import { faultAt } from '../reading.js';
import { openSource } from '../source.js';
import { textOf, type TextOptions } from '../text.js';
import { idOfLine } from './id-lines.js';

/** A list with one id on each line. It may be empty, as when a script has found nothing to list. */
export async function readIds(path: string, options: TextOptions): Promise<string[]> {
  const source = await openSource(path);
  const { name } = source;
  const ids: string[] = [];
  const refuse: Lines['refuse'] = (line, error) => {
    throw faultAt(source, line, error.message);
  };
  await withBytes(source, async (bytes) => {
    if (bytes.format) throw new UsageError(`${name} is in the ${bytes.format} format; give one id on each line`);
    const text = await textOf(bytes, options);
    await eachLine({ text, options: {}, note: () => undefined, refuse }, 0, (line) => ids.push(idOfLine(line, path)));
  }).catch((error: unknown) => {
    if (!(error instanceof EmptyFileError)) throw error;
  });
  if (ids.length === 0) options.note?.(`${name} lists no ids`);
  return ids;
}
