import { openBytes } from '../bytes.js';
import type { Weights } from '../reading.js';
import { openSource, withRereadable, type Source } from '../source.js';
import { textOf } from '../text.js';
import { readItemValues } from './items.js';
import type { SideOptions } from './open.js';

/** Elements' weights, from a JUnit report or from a table like that of items' values. */
export async function readWeights(path: string, options: SideOptions): Promise<Weights> {
  // Its start is read twice, which a pipe does not allow.
  return withRereadable(await openSource(path), (source) => weightsIn(source, options));
}

async function weightsIn(source: Source, options: SideOptions): Promise<Weights> {
  const bytes = await openBytes(source);
  try {
    const text = bytes.format ? undefined : await textOf(bytes, options);
    if (text && /^\s*<(\?xml|!--|!DOCTYPE|testsuite)/.test(text.sample))
      return await (await import('../reports/junit.js')).readDurations(text);
  } finally {
    bytes.close();
  }
  const weights = await readItemValues(source, options);
  return { origin: source.name, of: (id) => weights.get(id) };
}
