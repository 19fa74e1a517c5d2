import { readFileSync } from 'node:fs';
import { createRandom } from '../../src/core/search/random.js';

export const DIMENSIONS = 384;
export const REFERENCES = 2000;
export const BUDGET = 100;
const GENERATED = { rows: 50_000, topics: 400 };

/** Unit vectors that lean one way, and gather round topics of which a few are common, as texts' embeddings do. */
function generate(): Float32Array {
  const random = createRandom(1);
  const direction = (): number[] => Array.from({ length: DIMENSIONS }, () => random() - 0.5);
  const [shared, topics] = [direction(), Array.from({ length: GENERATED.topics }, direction)];
  const anyTopic = (): number[] => topics[Math.floor(GENERATED.topics * random() ** 3)]!;
  const table = new Float32Array(GENERATED.rows * DIMENSIONS);
  for (let row = 0; row < GENERATED.rows; row++) {
    const [main, other, noise] = [anyTopic(), anyTopic(), 0.7 + random()];
    const vector = shared.map((lean, axis) => 0.6 * lean + main[axis]! + 0.5 * other[axis]! + noise * (random() - 0.5));
    const length = Math.hypot(...vector);
    vector.forEach((entry, axis) => (table[row * DIMENSIONS + axis] = entry / length));
  }
  return table;
}

export interface Embeddings {
  readonly table: Float32Array;
  /** Its first rows. */
  readonly references: Float32Array[];
  /** All the others. */
  readonly vectors: Float32Array[];
}

/** From a file of float32 rows, or else generated. */
export function loadEmbeddings(path: string | undefined): Embeddings {
  const bytes = path === undefined ? undefined : new Uint8Array(readFileSync(path));
  if (bytes && (bytes.length % (4 * DIMENSIONS) > 0 || bytes.length < 4 * DIMENSIONS * (REFERENCES + BUDGET))) {
    throw new Error(`${path} must hold at least ${REFERENCES + BUDGET} rows of ${DIMENSIONS} float32 numbers`);
  }
  const table = bytes ? new Float32Array(bytes.buffer) : generate();
  const rowAt = (_: unknown, row: number) => table.subarray(row * DIMENSIONS, (row + 1) * DIMENSIONS);
  const rows = Array.from({ length: table.length / DIMENSIONS }, rowAt);
  return { table, references: rows.slice(0, REFERENCES), vectors: rows.slice(REFERENCES) };
}
