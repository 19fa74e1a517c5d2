import { RecordError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { readElements } from './index.js';
import type { SideOptions } from './side/open.js';

// The files that an objective takes beside its input.

export { readItemValues, readNeeds } from './side/items.js';
export { readPlaces } from './side/places.js';
export { readReferenceVectors } from './side/vectors.js';
export type { SideOptions };

/** The points in a file of vectors. They are looked for under the input's own field first, and then under `vector`. */
export async function readPoints(path: string, vectors: Objective, options: SideOptions = {}): Promise<number[][]> {
  let length: number | undefined;
  const parse = (raw: unknown, id: string): unknown => {
    const point = vectors.parse(raw, id) as number[];
    if (point.length === (length ??= point.length)) return point;
    throw new RecordError('invalid-payload', `this point has ${point.length} numbers, and the first has ${length}`);
  };
  const read = async (payload?: string): Promise<number[][]> => {
    const settings = { ...options, objective: { ...vectors, parse }, numberRows: true, isBarePayload: true };
    return (await readElements(path, { ...settings, fields: { payload } })).map((point) => point.payload as number[]);
  };
  return read(options.payload).catch((error: unknown) => {
    if (options.payload === undefined || length !== undefined) throw error;
    return read();
  });
}
