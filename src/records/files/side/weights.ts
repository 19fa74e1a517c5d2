import { openBytes } from '../bytes.js';
import type { Weights } from '../reading.js';
import { openSource } from '../source.js';
import { textOf } from '../text.js';
import { readItemValues } from './items.js';
import type { SideOptions } from './open.js';

/** Elements' weights, from a JUnit report or from a table like that of items' values. */
export async function readWeights(path: string, options: SideOptions): Promise<Weights> {
  const bytes = await openBytes(await openSource(path));
  try {
    const text = bytes.format ? undefined : await textOf(bytes, options);
    if (text && /^\s*<(\?xml|!--|!DOCTYPE|testsuite)/.test(text.sample))
      return await (await import('../reports/junit.js')).readDurations(text);
  } finally {
    bytes.close();
  }
  const weights = await readItemValues(path, options);
  return { origin: path, of: (id) => weights.get(id) };
}
