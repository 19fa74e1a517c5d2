import type { Weights } from '../reading.js';
import type { Text } from '../text.js';
import { itemValuesIn } from './items.js';
import { type SideFile, type SideOptions, withSideFile } from './open.js';

/** Elements' weights, from a JUnit report or from a table like that of items' values. */
export function readWeights(path: string, options: SideOptions): Promise<Weights> {
  const fromTable = async (file: SideFile): Promise<Weights> => {
    const weights = await itemValuesIn(file, options);
    return { origin: file.name, of: (id) => weights.get(id) };
  };
  const fromReport = async (text: Text): Promise<Weights> => (await import('../reports/junit.js')).readDurations(text);
  return withSideFile(path, options, fromTable, fromReport);
}
