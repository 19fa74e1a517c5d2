import type { Row } from '../report.js';
import { DIMENSIONS, REFERENCES } from './embeddings.js';
import { besideNumpy, type Setup } from './library.js';

const LARGE = { rows: 10_000, budget: 2000 };
const SORTED = { rows: 30_000, classes: 20 };

/** A fifth of the rows, all of which are references. */
export function largePick({ embeddings, ...setup }: Setup): Promise<Row[]> {
  const rows = [...embeddings.references, ...embeddings.vectors].slice(0, LARGE.rows);
  const table = embeddings.table.subarray(0, rows.length * DIMENSIONS);
  return besideNumpy({ ...setup, embeddings: { table, references: rows, vectors: rows } }, LARGE.budget);
}

/** The rows come class by class. A row's class is the one of the first few references that it is most like. */
export function sortedPick({ embeddings: { references, vectors }, ...setup }: Setup): Promise<Row[]> {
  const classOf = (vector: Float32Array): number => {
    const productWith = (centre: Float32Array): number => centre.reduce((sum, one, at) => sum + one * vector[at]!, 0);
    const products = references.slice(0, SORTED.classes).map(productWith);
    return products.indexOf(Math.max(...products));
  };
  const labelled = vectors.slice(0, SORTED.rows).map((vector) => ({ vector, label: classOf(vector) }));
  const sorted = labelled.sort((a, b) => a.label - b.label).map(({ vector }) => vector);
  const table = new Float32Array((REFERENCES + sorted.length) * DIMENSIONS);
  [...references, ...sorted].forEach((row, at) => table.set(row, at * DIMENSIONS));
  return besideNumpy({ ...setup, embeddings: { table, references, vectors: sorted } });
}
