import type { Element } from '../element.js';
import type { Problem } from '../problem.js';

const SAMPLED = 500;

/** About how many pairs of an element and an item the pool has. Undefined for an objective that has no items. */
export function entriesOf<Payload>(
  { objective, parts }: Problem<Payload>,
  pool: readonly Element<Payload>[],
): number | undefined {
  const plain = parts?.plain ?? objective;
  const stride = Math.ceil(pool.length / SAMPLED);
  const sample = pool.filter((_, index) => index % stride === 0);
  const matrix = (plain.incidence ?? plain.demands)?.(sample);
  return matrix && (matrix.items.length * pool.length) / Math.max(1, sample.length);
}
