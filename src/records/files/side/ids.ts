import { UsageError } from '../../../core/errors.js';
import { openBytes } from '../bytes.js';
import { eachLine, type Lines } from '../lines.js';
import { faultAt } from '../reading.js';
import { openSource } from '../source.js';
import { textOf, type TextOptions } from '../text.js';

/** A list with one id on each line. It may be empty, as when a script has found nothing to list. */
export async function readIds(path: string, options: TextOptions): Promise<string[]> {
  const bytes = await openBytes(await openSource(path));
  const ids: string[] = [];
  const refuse: Lines['refuse'] = (line, error) => {
    throw faultAt(bytes, line, error.message);
  };
  try {
    if (bytes.format) throw new UsageError(`${bytes.name} is in the ${bytes.format} format; give one id on each line`);
    const text = await textOf(bytes, options);
    await eachLine({ text, options: {}, note: () => undefined, refuse }, 0, (id) => ids.push(id));
  } catch (error) {
    if ((error as Error).message !== `${bytes.name} is empty`) throw error;
  } finally {
    bytes.close();
  }
  if (ids.length === 0) options.note?.(`${bytes.name} lists no ids`);
  return ids;
}
